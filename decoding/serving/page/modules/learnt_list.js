// The list of the pairs that the server has learnt, in which each can be forgotten.

import { $, button, element, pairNodes } from "./dom.js";

const PAIRS_A_PAGE = 20;

export class LearntList {
  #actions;
  #offset = 0;
  #request = 0; // Counts the requests, so that the answer to an earlier one is dropped.

  /** `actions` has `list(query)` and `forget(source)`, which ask the server. */
  constructor(actions) {
    this.#actions = actions;
    $("learnt").ontoggle = () => this.refresh();
    $("learnt-search").oninput = () => this.#turnTo(0);
    $("newer").onclick = () => this.#turnTo(this.#offset - PAIRS_A_PAGE);
    $("older").onclick = () => this.#turnTo(this.#offset + PAIRS_A_PAGE);
  }

  /** Empties the list, as when it is that of another model. */
  clear() {
    this.#request += 1;
    this.#offset = 0;
    $("learnt-list").replaceChildren();
    $("learnt-count").textContent = "";
  }

  /** Fetches the list again, if it is open. */
  async refresh() {
    if (!$("learnt").open) return;
    const request = ++this.#request;
    const query = { search: $("learnt-search").value, offset: this.#offset, limit: PAIRS_A_PAGE };
    try {
      const answer = await this.#actions.list(query);
      if (request === this.#request) this.#show(answer);
    } catch (error) {
      if (request === this.#request) $("learnt-error").textContent = error.message;
    }
  }

  #turnTo(offset) {
    this.#offset = Math.max(offset, 0);
    this.refresh();
  }

  #show({ pairs, total }) {
    if (!pairs.length && this.#offset > 0) {
      this.#turnTo(this.#offset - PAIRS_A_PAGE);
      return;
    }
    const end = this.#offset + pairs.length;
    $("learnt-error").textContent = "";
    $("learnt-count").textContent = total ? `${this.#offset + 1} to ${end} of ${total}, the newest first` : "No pairs.";
    $("newer").hidden = this.#offset === 0;
    $("older").hidden = end >= total;
    $("learnt-list").replaceChildren(...pairs.map((pair) => this.#item(pair)));
  }

  #item({ source, target, notes }) {
    const cause = element("p", { className: "cause" });
    const forget = button("Forget", async (event) => {
      // By the second click of a double click, the next pair may have moved under the pointer.
      if (event.detail > 1) return;
      forget.disabled = true;
      try {
        await this.#actions.forget(source);
      } catch (error) {
        cause.textContent = error.message;
        forget.disabled = false;
      }
    });
    const noteNodes = notes.map((note) => element("p", { className: "note" }, note));
    return element("li", {}, element("div", {}, ...pairNodes(source, target), ...noteNodes, cause), forget);
  }
}
