"use strict";

const PAUSE_MS = 300;
const [sentence, result, error, spoken] = ["sentence", "result", "error", "status"].map((id) =>
  document.getElementById(id),
);
let latest = 0;
let timer;

async function explain(text) {
  try {
    const headers = { "Content-Type": "application/json" };
    const response = await fetch("explain", { method: "POST", headers, body: JSON.stringify({ text }) });
    return await response.json();
  } catch {
    return { error: "The server did not answer. Is giati serve still running?" };
  }
}

async function update() {
  clearTimeout(timer);
  const turn = ++latest;
  result.setAttribute("aria-busy", "true");
  const answer = sentence.value.trim() ? await explain(sentence.value) : {};
  if (turn !== latest) return;
  result.removeAttribute("aria-busy");
  error.textContent = answer.error ?? "";
  spoken.textContent = answer.text ?? "";
  result.innerHTML = answer.html ?? ""; // The server has escaped every string in it.
}

sentence.addEventListener("input", () => {
  clearTimeout(timer);
  timer = setTimeout(update, PAUSE_MS);
});
sentence.form.addEventListener("submit", (event) => {
  event.preventDefault();
  update();
});
