// Asking the server, and noticing when it has come back.

const RETRY_MS = 1000;
// The statuses by which the server, or a proxy before it, says that it cannot answer now.
const AWAY_STATUSES = [502, 503, 504];
const FAULT = "The server has failed. Try again, and tell whoever runs it if this goes on.";

export class Unreachable extends Error {
  message = "The server does not answer. Your work is kept: try again when it is back.";
}

/** The server has answered with an error. */
export class Refused extends Error {
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

/** Returns the answer's JSON. With a `body`, an object or a form, the request is a POST. */
export async function ask(route, body) {
  const options = body && { method: "POST", body: body instanceof FormData ? body : JSON.stringify(body) };
  const response = await fetch(route, options).catch(() => null);
  if (!response || AWAY_STATUSES.includes(response.status)) throw new Unreachable();
  const answer = await response.json().catch(() => null);
  if (!response.ok) throw new Refused(answer?.error ?? FAULT, response.status);
  if (!answer) throw new Unreachable();
  return answer;
}

/** Asks a model. It is named by its id, since its number may be another's once the server has been restarted. */
export function askModel(model, route, body) {
  return ask(`${route}?model=${encodeURIComponent(model.id)}`, body);
}

export async function untilBack() {
  for (;;) {
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    if (await ask("health").catch(() => null)) return;
  }
}
