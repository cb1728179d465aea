// The translation of the text in one direction: its sentences, and the edits that have lost theirs.
// This is part of the page's state, and knows nothing of the DOM or of the network.

import { matchAlike, matchEqual } from "./matching.js";
import { Edit, Sentence } from "./sentence.js";

export class Translation {
  source = ""; // The text that the lines translate.
  lines = []; // The sentences of each line.
  setAside = []; // The edits whose sentences are no longer in the text.
  open = null; // The sentence that the editor shows.

  static from(data) {
    const translation = new Translation();
    translation.source = data.source;
    translation.lines = data.lines.map((line) => line.map(Sentence.from));
    translation.setAside = data.setAside.map(Edit.from);
    translation.open = translation.sentences[data.open] ?? null;
    return translation;
  }

  toJSON() {
    return { ...this, open: this.sentences.indexOf(this.open) };
  }

  get sentences() {
    return this.lines.flat();
  }

  /** The whole translation as it is shown, with every edit. */
  get text() {
    const lineText = (line) => line.map((sentence) => sentence.text + sentence.draft.after).join("");
    return this.lines.map(lineText).join("\n");
  }

  /** Opens a sentence in the editor, or closes the editor if it is null. */
  openSentence(sentence) {
    if (sentence?.edit) sentence.edit.isJustConfirmed = false;
    if (sentence && !sentence.hasOwnText) sentence.wantsNewDraft = false;
    this.open = sentence;
  }

  /**
   * Lets the server's next translation replace the drafts, except one that is open in the editor.
   * Without this a sentence keeps its draft, so what another user teaches does not change a text that is being read.
   */
  askForNewDrafts() {
    for (const sentence of this.sentences) {
      sentence.wantsNewDraft ||= sentence !== this.open || sentence.hasOwnText;
    }
  }

  /** Notes that the server has forgotten all that it was taught for a source. */
  forgotten(source) {
    this.askForNewDrafts();
    const edits = [...this.sentences.map((sentence) => sentence.edit), ...this.setAside];
    for (const edit of edits.filter(Boolean)) {
      const withdrawn = edit.confirmations.filter((pair) => pair.source === source);
      if (withdrawn.length) edit.withdraw(withdrawn, "Forgotten.");
    }
    this.setAside = this.setAside.filter((edit) => edit.text !== null);
  }

  discardSetAside(edits) {
    this.setAside = this.setAside.filter((edit) => !edits.includes(edit));
  }

  /** Takes the server's drafts for each line of a source. Every edit follows its sentence, or else is set aside. */
  receive(source, draftsByLine) {
    const keptDraftsByLine = this.#withEarlierCuts(source, draftsByLine);
    const drafts = keptDraftsByLine.flat();
    const before = this.sentences;
    const matches = matchEqual(sourcesOf(before), sourcesOf(drafts));
    const sentences = drafts.map((draft, index) => updated(before[matches[index]], draft));

    const remaining = new Set(sentences);
    const removed = before.filter((sentence) => !remaining.has(sentence));
    const added = sentences.filter((_, index) => matches[index] < 0);
    this.#moveEdits(removed, added);
    if (!remaining.has(this.open)) this.open = null;

    this.source = source;
    this.lines = keptDraftsByLine.map((line) => sentences.splice(0, line.length));
  }

  /** Returns the drafts, but keeps an unchanged line with edits cut as it was, if the server now cuts it otherwise. */
  #withEarlierCuts(source, draftsByLine) {
    const earlierTexts = this.source.split("\n");
    const earlierLines = new Map();
    this.lines.forEach((line, number) => {
      const isWorkedOn = line.some((sentence) => sentence.hasOwnText || sentence === this.open);
      if (isWorkedOn) earlierLines.set(earlierTexts[number], line);
    });
    const texts = source.split("\n");
    return draftsByLine.map((drafts, number) => {
      const earlier = earlierLines.get(texts[number]);
      return earlier && earlier.length !== drafts.length ? earlier.map((sentence) => sentence.draft) : drafts;
    });
  }

  /** Gives the added sentences the edits that were written for them, and then those of like sentences that are gone. */
  #moveEdits(removed, added) {
    const edited = removed.filter((sentence) => sentence.hasOwnText);
    const loose = new Set([...edited.map((sentence) => sentence.edit), ...this.setAside]);
    const attach = (edit, sentence) => {
      sentence.edit = edit;
      loose.delete(edit);
      if (this.open?.edit === edit) this.open = sentence;
    };

    for (const sentence of added) {
      const edit = [...loose].find((candidate) => candidate.source === sentence.source);
      if (edit) attach(edit, sentence);
    }
    const stillLoose = edited.filter((sentence) => loose.has(sentence.edit));
    const stillFree = added.filter((sentence) => !sentence.edit && sentence.source.trim());
    for (const [from, to] of matchAlike(sourcesOf(stillLoose), sourcesOf(stillFree))) {
      attach(stillLoose[from].edit, stillFree[to]);
    }
    this.setAside = [...loose];
  }
}

function sourcesOf(items) {
  return items.map((item) => item.source);
}

/** Returns the sentence for a draft: a new one, or the `sentence` that had the same source before. */
function updated(sentence, draft) {
  if (!sentence) return new Sentence(draft);
  // The blanks after a sentence come from the source, so they are always taken.
  sentence.draft = sentence.wantsNewDraft ? draft : { ...sentence.draft, after: draft.after };
  sentence.wantsNewDraft = false;
  return sentence;
}
