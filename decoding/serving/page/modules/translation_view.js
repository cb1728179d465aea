// Showing the translation: each sentence with its state beside it, and the edits that are set aside.

import { $, button, element, markedText, pairNodes, redraw } from "./dom.js";

const STATUS_LABELS = {
  edited: "edited",
  saving: "saving…",
  undoing: "undoing…",
  confirmed: "confirmed",
  failed: "failed",
};

/** Returns the nodes that say what has become of a sentence's edit. */
function stateNodes(sentence) {
  const { edit, status } = sentence;
  const label = (kind, text) => element("span", { className: `label ${kind}` }, text);
  const nodes = [];
  if (status) nodes.push(label(status, STATUS_LABELS[status]));
  if (sentence.hasChangedSource) nodes.push(label("changed", "source changed"));
  if (status === "failed") nodes.push(element("span", { className: "cause" }, edit.error));
  const notes = status === "confirmed" ? edit.lastConfirmation.notes : [];
  for (const note of [edit?.notice, ...notes].filter(Boolean)) {
    nodes.push(element("span", { className: "note" }, note));
  }
  return nodes;
}

/** Fills an element with the state of a sentence. */
export function showState(parent, sentence) {
  const { edit, status, hasChangedSource } = sentence;
  const inputs = [status, hasChangedSource, edit?.error, edit?.notice, edit?.lastConfirmation];
  redraw(parent, inputs, () => stateNodes(sentence));
}

export class TranslationView {
  #nodesBySentence = new WeakMap();
  #actions;

  /** `actions` has `open(sentence)` and `discardSetAside(edits)`. */
  constructor(actions) {
    this.#actions = actions;
  }

  show(translation) {
    const { lines } = translation;
    // A null stands for the end of a line.
    const inputs = lines.flatMap((line) => [...line, null]);
    redraw($("translation"), inputs, () => lines.map((line) => this.#paragraph(line)));
    for (const sentence of translation.sentences) this.#showSentence(sentence, sentence === translation.open);
    this.#showSetAside(translation.setAside);
  }

  /** Returns the element that has a sentence's text. */
  elementOf(sentence) {
    return this.#nodesOf(sentence).text;
  }

  #paragraph(line) {
    const nodes = line.map((sentence) => this.#nodesOf(sentence));
    return element("p", { dir: "auto" }, ...nodes.flatMap(({ text, state, after }) => [text, state, after]));
  }

  #nodesOf(sentence) {
    if (!this.#nodesBySentence.has(sentence)) {
      this.#nodesBySentence.set(sentence, {
        text: sentence.source.trim() ? this.#clickableText(sentence) : element("span", {}),
        state: element("span", { className: "state", dir: "ltr", lang: "en" }),
        after: document.createTextNode(""),
      });
    }
    return this.#nodesBySentence.get(sentence);
  }

  #clickableText(sentence) {
    const text = element("span", { className: "sentence", tabIndex: 0, role: "button" });
    text.onclick = () => {
      const selection = getSelection();
      const isSelecting = !selection.isCollapsed && selection.containsNode(text, true);
      if (!isSelecting) this.#actions.open(sentence);
    };
    text.onkeydown = (event) => {
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      this.#actions.open(sentence);
    };
    return text;
  }

  #showSentence(sentence, isOpen) {
    const { text, state, after } = this.#nodesOf(sentence);
    redraw(text, [JSON.stringify(sentence.parts)], () => markedText(sentence.parts));
    text.classList.toggle("doubtful", sentence.isDoubtful);
    text.classList.toggle("empty", !sentence.text.trim());
    if (text.role && text.ariaPressed !== String(isOpen)) text.ariaPressed = String(isOpen);
    showState(state, sentence);
    if (after.data !== sentence.draft.after) after.data = sentence.draft.after;
  }

  #showSetAside(edits) {
    const item = (edit) => {
      const label = element("span", { className: `label ${edit.status}` }, STATUS_LABELS[edit.status]);
      const discard = button("Discard", () => this.#actions.discardSetAside([edit]));
      return element("li", {}, element("div", {}, ...pairNodes(edit.source, edit.text), label), discard);
    };
    $("set-aside").hidden = !edits.length;
    $("set-aside-count").textContent = edits.length;
    $("discard-set-aside").onclick = () => this.#actions.discardSetAside(edits);
    const inputs = edits.flatMap((edit) => [edit, edit.status]);
    redraw($("set-aside-list"), inputs, () => edits.map(item));
  }
}
