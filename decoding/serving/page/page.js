// The translator's page. Users' text only ever becomes text nodes.

import { Unreachable, ask, untilBack } from "./server.js";

const PAUSE_MS = 300;
const $ = (id) => document.getElementById(id);

let served = { models: [] };
let lines = []; // The sentences of each line, as /review gives them.
let chosen = null; // The sentence that the panel shows.
const preferred = new Map(); // By source sentence, the alternative that was picked.
let turn = 0;
let timer;
let waiting = false;

const model = () => served.models[$("direction").selectedIndex];
const route = (name) => `${name}?model=${$("direction").selectedIndex}`;
const textOf = (sentence) => preferred.get(sentence.source) ?? sentence.parts.map((part) => part.text).join("");
const wholeText = () => lines.map((line) => line.map((one) => textOf(one) + one.after).join("")).join("\n");

function element(name, properties, ...children) {
  const made = Object.assign(document.createElement(name), properties);
  made.append(...children);
  return made;
}

/** Runs an action, shows its error, and starts again once a server that was lost is back. */
async function attempt(action) {
  try {
    await action();
  } catch (error) {
    $("error").textContent = error.message;
    if (error instanceof Unreachable && !waiting) {
      waiting = true;
      await untilBack();
      waiting = false;
      attempt(start);
    }
  }
}

function sentenceView(sentence) {
  if (!sentence.source.trim()) return textOf(sentence);
  const isOwn = preferred.has(sentence.source);
  const parts = isOwn ? [{ text: textOf(sentence) }] : sentence.parts;
  const view = element(
    "span",
    { className: sentence.doubtful && !isOwn ? "sentence doubtful" : "sentence", tabIndex: 0, role: "button" },
    ...parts.map(({ text, mark }) => (mark ? element("span", { className: mark, title: mark }, text) : text)),
  );
  view.ariaPressed = String(sentence === chosen);
  view.onclick = () => {
    if (getSelection().isCollapsed) attempt(() => choose(sentence));
  };
  view.onkeydown = (event) => {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    attempt(() => choose(sentence));
  };
  return (sentence.view = view);
}

function show() {
  const focused = lines.flat().find((one) => one.view === document.activeElement);
  const views = (line) => line.flatMap((sentence) => [sentenceView(sentence), sentence.after]);
  $("translation").replaceChildren(...lines.map((line) => element("p", { dir: "auto" }, ...views(line))));
  $("translation").removeAttribute("aria-busy");
  $("copy").disabled = !wholeText().trim();
  $("sentence").hidden = !chosen;
  focused?.view.focus();
}

async function translate() {
  clearTimeout(timer);
  const own = ++turn;
  const text = $("source").value;
  $("translation").ariaBusy = "true";
  const answer = text.trim() && model() ? await ask(route("review"), { text }) : { lines: [] };
  if (own !== turn) return;
  $("error").textContent = "";
  lines = answer.lines;
  chosen = lines.flat().find((one) => one.source === chosen?.source) ?? null;
  show();
}

function alternativeView(sentence, text) {
  const button = element("button", { type: "button", dir: "auto" }, text);
  button.onclick = () => {
    preferred.set(sentence.source, ($("edited").value = text));
    show();
  };
  return element("li", {}, button);
}

async function choose(sentence) {
  chosen = sentence;
  show();
  const sure = sentence.confidence === null ? [] : [`Confidence: ${Math.round(100 * sentence.confidence)} of 100`];
  $("sentence-source").textContent = sentence.source;
  $("notes").replaceChildren(...[...sure, ...sentence.unmet].map((note) => element("li", {}, note)));
  $("edited").value = textOf(sentence);
  $("alternatives").replaceChildren();
  $("explanation").replaceChildren();
  (served.learns ? $("edited") : $("sentence")).focus();
  const answer = await ask(route("explain"), { text: sentence.source });
  if (sentence.source !== chosen?.source) return;
  const texts = [answer.text, ...answer.explanation.alternatives.map((other) => other.text)];
  $("alternatives").replaceChildren(...texts.map((text) => alternativeView(sentence, text)));
  $("explanation").innerHTML = answer.html; // The server has escaped every string in it.
}

function leaveSentence() {
  const last = chosen;
  chosen = null;
  show();
  last?.view.focus();
}

async function confirm() {
  const { source } = chosen;
  const languages = { source: model().source, target: model().target };
  await ask(route("suggest"), { q: source, s: $("edited").value, ...languages, api_key: $("key").value });
  preferred.delete(source);
  await translate();
  leaveSentence();
  $("status").textContent = "Saved and learnt.";
}

async function translateFile(file) {
  if (file.size > served.max_file_bytes) {
    throw new Error(`${file.name} is over ${served.max_file_bytes / 1e6} MB. Use giati translate for it.`);
  }
  const form = new FormData();
  for (const [name, value] of Object.entries({ file, source: model().source, target: model().target })) {
    form.append(name, value);
  }
  $("error").textContent = "";
  $("status").textContent = `Translating ${file.name}…`;
  const answer = await ask(route("translate_file"), form).finally(() => $("status").replaceChildren());
  const href = `download_file/${answer.translatedFileUrl.split("/").pop()}`;
  const link = element("a", { href, download: file.name }, file.name);
  $("status").append(link, `: ${answer.summary}`);
  link.click();
}

async function copy() {
  if (navigator.clipboard) {
    await navigator.clipboard.writeText(wholeText());
  } else {
    // Browsers give the clipboard only to pages on loopback or HTTPS.
    const field = document.body.appendChild(element("textarea", { value: wholeText() }));
    field.select();
    document.execCommand("copy");
    field.remove();
    $("copy").focus();
  }
  $("status").textContent = "Copied.";
}

function turnTo(index) {
  if (index !== $("direction").selectedIndex) $("direction").selectedIndex = index;
  sessionStorage.setItem("model", index);
  $("swap").disabled = model().reverse === null;
  $("source").lang = model().source;
  $("translation").lang = $("edited").lang = model().target;
  return translate();
}

function changeDirection(index) {
  preferred.clear();
  chosen = null;
  return turnTo(index);
}

async function start() {
  served = await ask("models");
  $("direction").replaceChildren(...served.models.map((one) => element("option", {}, one.name)));
  $("correction").hidden = !served.learns;
  $("key-field").hidden = !served.needs_key;
  await turnTo(Math.min(Number(sessionStorage.getItem("model")), served.models.length - 1));
}

function keepText() {
  try {
    sessionStorage.setItem("text", $("source").value);
  } catch {
    // A text too long to keep is too long to translate, and the server says so.
  }
}

$("source").oninput = () => {
  keepText();
  $("status").replaceChildren();
  clearTimeout(timer);
  timer = setTimeout(() => attempt(translate), PAUSE_MS);
};
$("direction").onchange = () => attempt(() => changeDirection($("direction").selectedIndex));
$("swap").onclick = () => {
  if (!$("translation").ariaBusy) $("source").value = wholeText();
  keepText();
  attempt(() => changeDirection(model().reverse));
};
$("copy").onclick = () => attempt(copy);
$("choose").onclick = () => $("file").click();
$("file").onchange = async () => {
  await attempt(() => translateFile($("file").files[0]));
  $("file").value = "";
};
$("correction").onsubmit = (event) => {
  event.preventDefault();
  attempt(confirm);
};
$("edited").onkeydown = (event) => {
  if (event.key !== "Enter" || event.isComposing) return;
  event.preventDefault();
  attempt(confirm);
};
$("sentence").onkeydown = (event) => {
  if (event.key === "Escape") leaveSentence();
};
for (const name of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(name, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dragging", name === "dragover");
    if (name === "drop") attempt(() => translateFile(event.dataTransfer.files[0]));
  });
}

$("source").value ||= sessionStorage.getItem("text") ?? "";
attempt(start);
