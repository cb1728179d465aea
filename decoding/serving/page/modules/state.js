// The page's state: the source text, the direction, and the translator's work in each direction.
// With translation.js and sentence.js, this is all that a reload must keep. None of them knows the DOM or the network.

import { Translation } from "./translation.js";

// How many swaps can be undone.
const MAX_SWAPS = 10;
// The server's code for a language that a model does not record.
const UNKNOWN = "und";

/** Returns what work is filed under: a model's languages or, where those do not tell a direction, its id. */
function directionOf(model) {
  const hasTwoLanguages = model.source !== model.target && ![model.source, model.target].includes(UNKNOWN);
  return hasTwoLanguages ? `${model.source}:${model.target}` : model.id;
}

/** Returns the one of the `models` that goes on with the work of `wanted`, or undefined. */
export function findModel(models, wanted) {
  if (!wanted) return models[0];
  const sameDirection = models.filter((model) => directionOf(model) === directionOf(wanted));
  return sameDirection.find((model) => model.id === wanted.id) ?? sameDirection[0];
}

export class State {
  source = "";
  model = null; // The chosen model, as /models describes it.
  translations = {}; // By direction.
  swaps = []; // The model and the source before each swap, and the source that took its place.

  /** Returns the state that `JSON.stringify` has written as `data`. */
  static from(data) {
    const state = Object.assign(new State(), data, { translations: {} });
    for (const [direction, saved] of Object.entries(data.translations)) {
      state.translations[direction] = Translation.from(saved);
      state.translations[direction].askForNewDrafts();
    }
    return state;
  }

  /** The translation in the chosen direction. */
  get translation() {
    if (!this.model) return new Translation();
    return (this.translations[directionOf(this.model)] ??= new Translation());
  }

  /** Whether the translation is that of the present source, and not of an earlier one. */
  get isTranslated() {
    return this.translation.source === this.source;
  }

  chooseModel(model) {
    const isAnother = model.id !== this.model?.id;
    this.model = model;
    if (isAnother) this.translation.askForNewDrafts();
  }

  /** Whether there is a swap to undo, and the source has not been changed since. */
  get isJustSwapped() {
    return this.swaps.at(-1)?.replacement === this.source;
  }

  /** Makes the translation the source, for the `reverse` model. Swapping straight back brings back the original. */
  swap(reverse) {
    if (!this.isTranslated) return;
    const hasEdits = this.translation.sentences.some((sentence) => sentence.hasOwnText);
    if (this.isJustSwapped && this.swaps.at(-1).model.id === reverse.id && !hasEdits) {
      this.undoSwap();
      return;
    }
    const replacement = this.translation.text;
    this.#rememberSource(replacement);
    this.source = replacement;
    this.chooseModel(reverse);
  }

  /** Brings back the source and the direction before the last swap. One that was typed since can come back too. */
  undoSwap() {
    const isSourceChanged = !this.isJustSwapped;
    const earlier = this.swaps.pop();
    if (!earlier) return;
    if (isSourceChanged) this.#rememberSource(earlier.source);
    this.source = earlier.source;
    this.chooseModel(earlier.model);
  }

  #rememberSource(replacement) {
    this.swaps = [...this.swaps, { model: this.model, source: this.source, replacement }].slice(-MAX_SWAPS);
  }
}
