// Asking the server, and noticing when it has come back.

const RETRY_MS = 1000;

export class Unreachable extends Error {
  message = "The server does not answer. Your text is kept, and this page goes on when the server is back.";
}

/** The answer's JSON. With a `body`, an object or a form, it is a POST. */
export async function ask(route, body) {
  const options = body && { method: "POST", body: body instanceof FormData ? body : JSON.stringify(body) };
  let response, answer;
  try {
    response = await fetch(route, options);
    answer = await response.json();
  } catch {
    throw new Unreachable();
  }
  if (response.status === 503) throw new Unreachable();
  if (!response.ok) throw new Error(answer.error);
  return answer;
}

export async function untilBack() {
  for (;;) {
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    if (await ask("health").catch(() => null)) return;
  }
}
