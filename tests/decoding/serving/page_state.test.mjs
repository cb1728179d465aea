// The page's state, with no DOM and no server. test_page_state.py runs this file.

import assert from "node:assert/strict";
import { test } from "node:test";

import { State, findModel } from "../../../decoding/serving/page/modules/state.js";

const SPANISH_ENGLISH = { id: "es:en", source: "es", target: "en" };
const ENGLISH_SPANISH = { id: "en:es", source: "en", target: "es" };
const ANA = "Ana perdió la maleta.";
const TRAIN = "El tren sale hoy.";

/** Sets the source, and answers as a server whose model is the function `model`. Sentences are cut at `cut`. */
function translate(state, source, { model = (text) => text.toUpperCase(), cut = /(?<=\.) / } = {}) {
  const draft = (text) => ({ source: text, parts: [{ text: model(text) }], after: "" });
  state.source = source;
  state.translation.receive(source, source.split("\n").map((line) => line.split(cut).map(draft)));
}

function stateOf(source) {
  const state = new State();
  state.chooseModel(SPANISH_ENGLISH);
  translate(state, source);
  return state;
}

const first = (state) => state.translation.sentences[0];
const texts = (state) => state.translation.sentences.map((sentence) => sentence.text);
const reloaded = (state) => State.from(JSON.parse(JSON.stringify(state)));

function confirm(sentence, text) {
  sentence.type(text);
  const pair = sentence.beginConfirm();
  sentence.edit.confirmed({ ...pair, notes: [] });
}

function undo(sentence) {
  sentence.edit.withdraw([sentence.edit.beginUndo()], "Undone.");
}

test("what is typed while a confirmation is saved stays an edit", () => {
  const sentence = first(stateOf(ANA));
  const pair = sentence.beginConfirm();
  sentence.type("later");
  sentence.edit.confirmed(pair);
  assert.equal(sentence.text, "later");
  assert.equal(sentence.status, "edited");
});

test("a sentence is not confirmed again while it is saved, nor straight after", () => {
  const sentence = first(stateOf(ANA));
  const pair = sentence.beginConfirm();
  assert.equal(sentence.beginConfirm(), null);
  sentence.edit.confirmed(pair);
  assert.equal(sentence.beginConfirm(), null);
});

test("a confirmation that a reload cuts off does not look saved", () => {
  const state = stateOf(ANA);
  first(state).beginConfirm();
  assert.equal(first(reloaded(state)).status, "failed");
});

test("an undo shows the confirmation before it", () => {
  const sentence = first(stateOf(ANA));
  confirm(sentence, "one");
  confirm(sentence, "two");
  undo(sentence);
  assert.equal(sentence.text, "one");
  assert.equal(sentence.status, "confirmed");
});

test("an undo leaves a later edit", () => {
  const sentence = first(stateOf(ANA));
  confirm(sentence, "one");
  sentence.type("later");
  undo(sentence);
  assert.equal(sentence.text, "later");
});

for (const [name, replace] of [
  ["an alternative", (sentence) => sentence.pick({ parts: [{ text: "picked" }] })],
  ["a discard", (sentence) => sentence.discard()],
]) {
  test(`typed text stays on offer after ${name}`, () => {
    const sentence = first(stateOf(ANA));
    sentence.type("mine");
    replace(sentence);
    assert.equal(sentence.edit.earlierText, "mine");
  });
}

test("taking the earlier words back keeps the later ones on offer", () => {
  const sentence = first(stateOf(ANA));
  sentence.type("first");
  sentence.pick({ parts: [{ text: "picked" }] });
  sentence.type("second");
  sentence.restoreEarlierText();
  assert.equal(sentence.text, "first");
  assert.equal(sentence.edit.earlierText, "second");
});

test("an edit follows its sentence to another line", () => {
  const state = stateOf(`${ANA} ${TRAIN}`);
  first(state).type("mine");
  translate(state, `${TRAIN}\n${ANA}`);
  assert.deepEqual(texts(state), [TRAIN.toUpperCase(), "mine"]);
});

test("each of two equal sentences has its own edit", () => {
  const state = stateOf(`Sí. ${ANA} Sí.`);
  state.translation.sentences[2].type("mine");
  translate(state, `${ANA} Sí.`);
  assert.deepEqual(texts(state), [ANA.toUpperCase(), "mine"]);
});

test("an edit is marked only while its source differs", () => {
  const state = stateOf(ANA);
  first(state).type("mine");
  translate(state, "Ana perdió la llave.");
  assert.equal(first(state).hasChangedSource, true);
  translate(state, ANA);
  assert.equal(first(state).hasChangedSource, false);
});

test("an edit is not given to an unlike sentence", () => {
  const state = stateOf(ANA);
  first(state).type("mine");
  translate(state, TRAIN);
  assert.deepEqual(texts(state), [TRAIN.toUpperCase()]);
});

test("two edits outlast the joining of their sentences and a reload", () => {
  let state = stateOf(`${ANA} ${TRAIN}`);
  state.translation.sentences.forEach((sentence, number) => sentence.type(`mine ${number}`));
  translate(state, `${ANA}${TRAIN}`);
  state = reloaded(state);
  translate(state, `${ANA} ${TRAIN}`);
  assert.deepEqual(texts(state), ["mine 0", "mine 1"]);
});

test("an edited line keeps its sentences if the server cuts it otherwise", () => {
  const state = stateOf(`${ANA} ${TRAIN}`);
  first(state).type("mine");
  translate(state, state.source, { cut: "\n" });
  assert.deepEqual(texts(state), ["mine", TRAIN.toUpperCase()]);
});

test("drafts change only when new ones were asked for, and never the open one", () => {
  const state = stateOf(`${ANA} ${TRAIN}`);
  state.translation.openSentence(first(state));
  translate(state, state.source, { model: () => "new" });
  assert.deepEqual(texts(state), [ANA.toUpperCase(), TRAIN.toUpperCase()]);
  state.translation.askForNewDrafts();
  translate(state, state.source, { model: () => "new" });
  assert.deepEqual(texts(state), [ANA.toUpperCase(), "new"]);
});

test("the translation of an earlier source cannot be swapped", () => {
  const state = stateOf(ANA);
  state.source = TRAIN;
  state.swap(ENGLISH_SPANISH);
  assert.equal(state.source, TRAIN);
});

test("swapping twice brings back the source, even after a reload", () => {
  let state = stateOf(ANA);
  state.swap(ENGLISH_SPANISH);
  state = reloaded(state);
  translate(state, state.source);
  state.swap(SPANISH_ENGLISH);
  assert.equal(state.source, ANA);
});

test("undoing a swap does not lose what was typed after it", () => {
  const state = stateOf(ANA);
  state.swap(ENGLISH_SPANISH);
  state.source = "typed";
  state.undoSwap();
  assert.equal(state.source, ANA);
  state.undoSwap();
  assert.equal(state.source, "typed");
});

test("a model is found by its languages when its id has changed", () => {
  const renamed = { ...SPANISH_ENGLISH, id: "es:en:big.giati" };
  assert.equal(findModel([ENGLISH_SPANISH, renamed], SPANISH_ENGLISH), renamed);
});

test("no model of another direction stands in for one that is gone", () => {
  assert.equal(findModel([ENGLISH_SPANISH], SPANISH_ENGLISH), undefined);
});
