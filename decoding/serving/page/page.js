// The translator's page: it joins the state, the views and the server.
// Every action changes the state (modules/state.js) and then calls `show`, which saves the state and draws it.

import { $, copyToClipboard, element, redraw, setValue } from "./modules/dom.js";
import { Editor } from "./modules/editor.js";
import { listenForFiles, translateFiles } from "./modules/files.js";
import { LearntList } from "./modules/learnt_list.js";
import { findModel } from "./modules/state.js";
import { loadState, saveState } from "./modules/storage.js";
import { TranslationView } from "./modules/translation_view.js";
import { Refused, Unreachable, ask, askModel, untilBack } from "./server.js";

// How long after the last key the source is translated.
const PAUSE_MS = 300;
const BAD_REQUEST = 400;
const FORBIDDEN = 403;
const NOT_FOUND = 404;

const state = loadState();
let served = { models: [] }; // What /models says.
let translationRequest = 0; // Counts the requests, so that the answer to an earlier one is dropped.
let typingTimer;
let isWaitingForServer = false;

// Drawing

/** Returns the served model for the chosen direction, or undefined. */
function chosenModel() {
  return findModel(served.models, state.model);
}

/** Returns the model that translates the other way, or undefined. */
function reverseModel() {
  return served.models[chosenModel()?.reverse];
}

function show() {
  const { translation, isTranslated } = state;
  $("unsaved").hidden = saveState(state);
  setValue($("source"), state.source);
  redraw($("direction"), served.models, () => served.models.map((model) => element("option", {}, model.name)));
  $("direction").selectedIndex = served.models.indexOf(chosenModel());
  $("source").lang = state.model?.source ?? "";
  $("translation").lang = $("edited").lang = state.model?.target ?? "";
  $("translation").ariaBusy = isTranslated ? null : "true";
  $("swap").disabled = !reverseModel() || !isTranslated;
  $("undo-swap").hidden = !state.swaps.length;
  $("copy").disabled = !isTranslated || !translation.text.trim();
  $("click-hint").hidden = !translation.text.trim();
  $("key-field").hidden = !(served.learns && served.needs_key);
  $("learnt").hidden = !served.learns;
  translationView.show(translation);
  editor.show(translation.open, served.learns);
}

/** Changes the state, and shows the outcome. */
function change(action) {
  action();
  $("status").textContent = "";
  show();
}

// Asking the server

/** Fetches the list of models, which changes when the server is restarted. */
async function fetchModels() {
  served = await ask("models");
  const model = chosenModel();
  if (model) state.chooseModel(model);
  show();
}

/** Returns the served model for the direction of `wanted`. One of another direction never stands in for it. */
function requireModel(wanted = state.model) {
  if (!served.models.length) throw new Unreachable();
  const model = findModel(served.models, wanted);
  if (!model) throw new Error(`The server no longer has ${wanted.name}. Your work is kept. Choose another direction.`);
  return model;
}

/** Asks the chosen model. If the server does not know its id, it is looked for again among the served ones. */
async function askChosenModel(route, body) {
  const model = requireModel();
  try {
    return await askModel(model, route, body);
  } catch (error) {
    if (error instanceof Unreachable) resumeWhenBack();
    if (error.status !== BAD_REQUEST) throw error;
    // The server may have been restarted with other models. If that was not the cause, the second try fails alike.
    await fetchModels();
    return askModel(requireModel(model), route, body);
  }
}

/** Asks a route that needs the right to teach. A refusal gets a remedy that a user of the page can follow. */
async function askAsTeacher(route, body) {
  try {
    return await askChosenModel(route, { ...body, api_key: $("key").value });
  } catch (error) {
    if (error.status !== FORBIDDEN) throw error;
    await fetchModels();
    const remedy =
      served.learns && served.needs_key
        ? "The key is missing or wrong. Type it into Key at the top of the page, and try again."
        : "This server does not let this page teach it. Ask whoever runs it to allow that.";
    throw new Refused(remedy, FORBIDDEN);
  }
}

async function resumeWhenBack() {
  if (isWaitingForServer) return;
  isWaitingForServer = true;
  await untilBack();
  isWaitingForServer = false;
  await start();
}

/** Translates the source. If that fails, the earlier translation stays, but cannot be copied or swapped. */
async function translate() {
  clearTimeout(typingTimer);
  const request = ++translationRequest;
  const { source, translation } = state;
  try {
    requireModel();
    const answer = source.trim() ? await askChosenModel("review", { text: source }) : { lines: [] };
    if (request !== translationRequest) return;
    translation.receive(source, answer.lines);
    $("error").textContent = "";
  } catch (error) {
    if (request === translationRequest) $("error").textContent = error.message;
  }
  show();
}

/** Fetches all that depends on what the server has learnt. */
function refresh() {
  show();
  learntList.refresh();
  return translate();
}

async function start() {
  try {
    await fetchModels();
  } catch (error) {
    $("error").textContent = error.message;
    if (error instanceof Unreachable) resumeWhenBack();
    return;
  }
  await refresh();
}

// What a translator does

function openSentence(sentence) {
  change(() => state.translation.openSentence(sentence));
  $("edited").focus({ preventScroll: true });
  translationView.elementOf(sentence).scrollIntoView({ block: "nearest" });
}

function closeSentence() {
  const sentence = state.translation.open;
  change(() => state.translation.openSentence(null));
  translationView.elementOf(sentence).focus();
}

async function confirmSentence() {
  const { translation } = state;
  const pair = served.learns && translation.open.beginConfirm();
  if (!pair) return;
  // The edit is held on to, since it moves to another sentence if the source is changed in the meantime.
  const { edit } = translation.open;
  show();
  try {
    edit.confirmed(await askAsTeacher("teach", pair));
  } catch (error) {
    change(() => edit.fail(error.message));
    return;
  }
  translation.askForNewDrafts();
  await refresh();
}

/** Asks the server to forget, and returns the translation that counts now. A pair that is gone already is no error. */
async function askToForget(request) {
  try {
    return (await askAsTeacher("forget", request)).remaining;
  } catch (error) {
    if (error.status === NOT_FOUND) return null;
    throw error;
  }
}

async function undoConfirmation() {
  const { translation } = state;
  const { edit } = translation.open;
  const pair = edit?.beginUndo();
  if (!pair) return;
  show();
  try {
    const remaining = await askToForget({ source: pair.source, target: pair.target });
    translation.askForNewDrafts();
    edit.withdraw([pair], remaining === null ? "Undone." : `Undone. The server now has: ${remaining}`);
  } catch (error) {
    change(() => edit.fail(`Not undone. ${error.message}`));
    return;
  }
  await refresh();
}

async function forgetSource(source) {
  const { translation } = state;
  await askToForget({ source });
  translation.forgotten(source);
  await refresh();
}

function changeDirection(action) {
  change(action);
  learntList.clear();
  refresh();
}

async function copy() {
  const { text, sentences } = state.translation;
  const changedCount = sentences.filter((sentence) => sentence.hasChangedSource).length;
  try {
    await copyToClipboard(text);
    $("status").textContent = changedCount ? `Copied. Check the ${changedCount} marked “source changed”.` : "Copied.";
  } catch {
    $("status").textContent = "The browser refused to copy. Select the translation, and press Ctrl+C.";
  }
}

/** Returns a function that sends a file to the model that is chosen now, even if the direction is changed later. */
function fileSender() {
  const wanted = state.model;
  return async (file) => {
    const model = requireModel(wanted);
    const { source, target } = model;
    if (file.size > served.max_file_bytes) {
      throw new Error(`It is over ${served.max_file_bytes / 1e6} MB. Cut it into parts.`);
    }
    const form = new FormData();
    for (const [name, value] of Object.entries({ file, source, target })) form.append(name, value);
    return askModel(model, "translate_file", form);
  };
}

/** Lets Ctrl+Z undo a swap. The browser's own undo knows nothing of one, and is left to undo what was typed. */
function undoSwapByKey(event) {
  // The code is the same for this shortcut on a keyboard of any script.
  const isUndoKey = (event.ctrlKey || event.metaKey) && !event.shiftKey && event.keyCode === "Z".charCodeAt(0);
  const isInAnotherField = event.target !== $("source") && event.target.matches("textarea, input");
  if (!isUndoKey || isInAnotherField || !state.isJustSwapped) return;
  event.preventDefault();
  changeDirection(() => state.undoSwap());
}

// Joining it all up

const translationView = new TranslationView({
  open: openSentence,
  discardSetAside: (edits) => change(() => state.translation.discardSetAside(edits)),
});
const editor = new Editor({
  type: (text) => change(() => state.translation.open.type(text)),
  pick: (alternative) => change(() => state.translation.open.pick(alternative)),
  restoreEarlierText: () => change(() => state.translation.open.restoreEarlierText()),
  discard: () => change(() => state.translation.open.discard()),
  confirm: confirmSentence,
  undo: undoConfirmation,
  close: closeSentence,
  ask: askChosenModel,
});
const learntList = new LearntList({ list: (query) => askAsTeacher("learnt", query), forget: forgetSource });

$("source").oninput = () => {
  change(() => (state.source = $("source").value));
  clearTimeout(typingTimer);
  typingTimer = setTimeout(translate, PAUSE_MS);
};
$("direction").onchange = () => changeDirection(() => state.chooseModel(served.models[$("direction").selectedIndex]));
$("swap").onclick = () => changeDirection(() => state.swap(reverseModel()));
$("undo-swap").onclick = () => changeDirection(() => state.undoSwap());
$("copy").onclick = copy;
$("key").onchange = () => learntList.refresh();
document.addEventListener("keydown", undoSwapByKey);
listenForFiles((files) => translateFiles(files, fileSender()));
window.addEventListener("beforeunload", (event) => {
  // This makes the browser ask before it leaves a page whose work could not be kept.
  if (!$("unsaved").hidden) event.preventDefault();
});

// Whatever was typed before this script had loaded is newer than the saved source.
state.source = $("source").value || state.source;
setValue($("source"), state.source);
start();
