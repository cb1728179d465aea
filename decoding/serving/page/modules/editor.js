// The panel for the open sentence: its text to edit, its alternatives and its explanation.

import { $, element, markedText, redraw, setValue } from "./dom.js";
import { textOf } from "./sentence.js";
import { showState } from "./translation_view.js";

function factsAbout(sentence) {
  const { confidence, unmet } = sentence.modelTranslation ?? sentence.draft;
  const facts = [];
  if (sentence.hasChangedSource) facts.push(`Your text was written for: ${sentence.edit.source}`);
  if (confidence !== null) facts.push(`The model's confidence: ${Math.round(100 * confidence)} of 100`);
  return [...facts, ...unmet];
}

export class Editor {
  #actions;
  #sentence = null;
  #draftText = null;
  #alternatives = []; // As /alternatives gives them.
  #lookup = 0; // Counts the sentences that were looked up, so that an answer about an earlier one is dropped.

  /**
   * `actions` has `type(text)`, `pick(alternative)`, `confirm()`, `undo()`, `discard()` and `close()`, all for the
   * open sentence, and `ask(route, body)`, which asks the chosen model.
   */
  constructor(actions) {
    this.#actions = actions;
    $("edited").oninput = () => actions.type($("edited").value);
    $("edited").onkeydown = (event) => {
      if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
      event.preventDefault();
      // A key that is held down repeats, and it may be the Enter that opened the sentence.
      if (!event.repeat) actions.confirm();
    };
    // A button that is disabled would drop the focus, so the text takes it.
    for (const name of ["confirm", "undo", "discard"]) {
      $(name).onclick = (event) => {
        const isSecondClick = event.detail > 1;
        if (!isSecondClick) actions[name]();
        $("edited").focus();
      };
    }
    $("close").onclick = actions.close;
    $("sentence").onkeydown = (event) => {
      if (event.key === "Escape" && !event.isComposing) actions.close();
    };
    $("why").ontoggle = () => this.#explain();
  }

  /** Shows a sentence, or hides the panel if that is null. `learns` is whether the server takes confirmations. */
  show(sentence, learns) {
    $("sentence").hidden = !sentence;
    const isNew = sentence !== this.#sentence || sentence?.draftText !== this.#draftText;
    this.#sentence = sentence;
    this.#draftText = sentence?.draftText;
    if (!sentence) return;
    if (isNew) this.#lookUp();

    $("sentence-source").textContent = sentence.source;
    setValue($("edited"), sentence.text);
    for (const id of ["confirm", "undo", "confirm-hint"]) $(id).hidden = !learns;
    $("confirm").disabled = !sentence.canConfirm;
    $("undo").disabled = !sentence.canUndo;
    $("discard").disabled = !sentence.canDiscard;
    showState($("sentence-state"), sentence);
    const facts = factsAbout(sentence);
    redraw($("notes"), facts, () => facts.map((fact) => element("li", {}, fact)));
    this.#showAlternatives();
  }

  #item(alternative) {
    const onclick = () => {
      this.#actions.pick(alternative);
      $("edited").focus();
    };
    const text = markedText(alternative.parts);
    return element("li", {}, element("button", { type: "button", dir: "auto", onclick }, ...text));
  }

  #showAlternatives() {
    const earlierText = this.#sentence.edit?.earlierText;
    const alternatives = this.#alternatives;
    redraw($("alternatives"), alternatives, () => alternatives.map((alternative) => this.#item(alternative)));

    const offeredTexts = [this.#sentence.text, ...alternatives.map((alternative) => textOf(alternative.parts))];
    $("earlier").hidden = !earlierText || offeredTexts.includes(earlierText);
    $("earlier-text").textContent = earlierText;
    $("earlier-text").onclick = () => {
      this.#actions.restoreEarlierText();
      $("edited").focus();
    };
  }

  /** Asks the server about the sentence. Resolves to null if another has been opened by the time that it answers. */
  async #ask(route, errorElement) {
    const lookup = this.#lookup;
    errorElement.textContent = "";
    try {
      const answer = await this.#actions.ask(route, { text: this.#sentence.source });
      return lookup === this.#lookup && this.#sentence ? answer : null;
    } catch (error) {
      if (lookup === this.#lookup) errorElement.textContent = error.message;
      return null;
    }
  }

  async #lookUp() {
    this.#lookup += 1;
    this.#alternatives = [];
    this.#explain();
    const answer = await this.#ask("alternatives", $("alternatives-error"));
    if (!answer) return;
    this.#alternatives = answer.alternatives;
    this.#showAlternatives();
  }

  async #explain() {
    $("explanation").replaceChildren();
    if (!$("why").open || !this.#sentence) return;
    const answer = await this.#ask("explain", $("explanation"));
    // This is the page's only markup from elsewhere. The server draws it, and escapes every string in it.
    if (answer) $("explanation").innerHTML = answer.html;
  }
}
