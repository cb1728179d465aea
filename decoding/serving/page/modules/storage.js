// Keeping the page's state across a reload. Each tab has a store of its own, so two tabs never mix their work.

import { State } from "./state.js";

// The number changes whenever the state's form does.
const KEY = "giati-state-1";

export function loadState() {
  try {
    const saved = sessionStorage.getItem(KEY);
    if (saved) return State.from(JSON.parse(saved));
  } catch {
    // The browser gives no store, or what it holds is no state. The page starts empty.
  }
  return new State();
}

/** Saves the state, and returns whether that worked. The store may be full, or switched off. */
export function saveState(state) {
  try {
    sessionStorage.setItem(KEY, JSON.stringify(state));
    return true;
  } catch {
    return false;
  }
}
