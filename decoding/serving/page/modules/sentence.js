// One sentence of the text: the model's translation of it, and what the translator has made of that.
// This is part of the page's state, and knows nothing of the DOM or of the network.

const NO_ANSWER = "The page was reloaded before the server answered. Try again.";

/** What a translator has written or picked for a sentence, and what the server has said to that. */
export class Edit {
  source = ""; // The source that the text was written for.
  text = null; // It is null once a confirmation has been undone, and the model's translation shows again.
  picked = null; // The model's translation that has this text, with its marks, unless the text was typed.
  earlierText = null; // The translator's own words, if an alternative or an undo has taken their place.
  confirmations = []; // The pairs that the server has learnt, each with its notes. The latest is last.
  request = null; // "saving" or "undoing", while the server's answer is awaited.
  error = null; // Why the last request failed.
  notice = null; // What the last undo did.
  isJustConfirmed = false; // Keeps the second click of a double click from confirming again.

  /** Returns the edit that was saved as `data`. A request that a reload has cut off counts as failed. */
  static from(data) {
    const edit = Object.assign(new Edit(), data);
    if (edit.request) edit.fail(NO_ANSWER);
    return edit;
  }

  get lastConfirmation() {
    return this.confirmations.at(-1);
  }

  get isConfirmed() {
    return this.lastConfirmation?.source === this.source && this.lastConfirmation.target === this.text;
  }

  /** One of "saving", "undoing", "failed", "confirmed" and "edited", or null if there is nothing to show. */
  get status() {
    if (this.request) return this.request;
    if (this.error) return "failed";
    if (this.text === null) return null;
    return this.isConfirmed ? "confirmed" : "edited";
  }

  setText(source, text, picked = null) {
    Object.assign(this, { source, text, picked, error: null, notice: null, isJustConfirmed: false });
  }

  /** Keeps the text on offer before something replaces it, if the translator typed it. */
  rememberText() {
    if (this.text !== null && !this.picked) this.earlierText = this.text;
  }

  /** Notes that the server has learnt a pair. Whatever was typed in the meantime stays, as an edit. */
  confirmed(pair) {
    this.request = null;
    this.confirmations.push(pair);
    this.isJustConfirmed = this.isConfirmed;
  }

  fail(cause) {
    this.request = null;
    this.error = cause;
  }

  /** Returns the pair for the server to take back, or null if there is none or a request is under way. */
  beginUndo() {
    if (this.request || !this.lastConfirmation) return null;
    this.request = "undoing";
    this.error = null;
    return this.lastConfirmation;
  }

  /** Notes that the server has taken some confirmations back. Their text gives way, but a later edit stays. */
  withdraw(confirmations, notice) {
    const showsWithdrawnText = this.isConfirmed && confirmations.includes(this.lastConfirmation);
    this.confirmations = this.confirmations.filter((pair) => !confirmations.includes(pair));
    if (showsWithdrawnText) {
      this.rememberText();
      this.backToLastConfirmation(this.source);
    }
    if (this.request === "undoing") this.request = null;
    this.notice = notice;
  }

  /** Shows the text that was last confirmed for a source, or else the model's translation. */
  backToLastConfirmation(source) {
    const pair = this.lastConfirmation;
    this.setText(source, pair?.source === source ? pair.target : null);
  }
}

export class Sentence {
  edit = null;
  wantsNewDraft = false; // Whether the server's next translation may replace the draft.

  /** `draft` is the model's translation with its source and its marks, as /review gives it. */
  constructor(draft) {
    this.draft = draft;
  }

  static from(data) {
    return Object.assign(new Sentence(data.draft), { edit: data.edit && Edit.from(data.edit) });
  }

  get source() {
    return this.draft.source;
  }

  get draftText() {
    return textOf(this.draft.parts);
  }

  /** Whether the translator's text is shown, and not the model's. */
  get hasOwnText() {
    return this.edit !== null && this.edit.text !== null;
  }

  get text() {
    return this.hasOwnText ? this.edit.text : this.draftText;
  }

  /** The model's translation that is shown: the draft, or an alternative. It is null if the text was typed. */
  get modelTranslation() {
    return this.hasOwnText ? this.edit.picked : this.draft;
  }

  /** The text in pieces, with the marks of its words. */
  get parts() {
    return this.modelTranslation?.parts ?? [{ text: this.text }];
  }

  /** Whether the model doubts the text that is shown, and the translator has not confirmed it. */
  get isDoubtful() {
    return Boolean(this.modelTranslation?.doubtful) && !this.edit?.isConfirmed;
  }

  get status() {
    return this.edit?.status ?? null;
  }

  /** Whether the translator's text was written for another source than the present one. */
  get hasChangedSource() {
    return this.hasOwnText && this.edit.source !== this.source;
  }

  get canConfirm() {
    if (!this.edit) return true;
    return !this.edit.request && (!this.edit.isJustConfirmed || this.hasChangedSource);
  }

  get canUndo() {
    return Boolean(this.edit?.lastConfirmation) && !this.edit.request;
  }

  get canDiscard() {
    return this.hasOwnText && !this.edit.request && (!this.edit.isConfirmed || this.hasChangedSource);
  }

  type(text) {
    this.edit ??= new Edit();
    this.edit.setText(this.source, text);
  }

  /** Takes an alternative, which has the form of a draft. */
  pick(alternative) {
    this.edit ??= new Edit();
    this.edit.rememberText();
    this.edit.setText(this.source, textOf(alternative.parts), alternative);
  }

  /** Takes the translator's earlier words back. What was typed since is kept on offer in their place. */
  restoreEarlierText() {
    const text = this.edit.earlierText;
    this.edit.rememberText();
    this.edit.setText(this.source, text);
  }

  /** Goes back to the text that was last confirmed, or else to the model's. */
  discard() {
    if (!this.canDiscard) return;
    this.edit.rememberText();
    this.edit.backToLastConfirmation(this.source);
  }

  /** Returns the pair for the server to learn, or null if it is being saved or has just been. */
  beginConfirm() {
    if (!this.canConfirm) return null;
    const picked = this.modelTranslation;
    const pair = { source: this.source, target: this.text };
    this.edit ??= new Edit();
    this.edit.setText(pair.source, pair.target, picked);
    this.edit.request = "saving";
    return pair;
  }
}

export function textOf(parts) {
  return parts.map((part) => part.text).join("");
}
