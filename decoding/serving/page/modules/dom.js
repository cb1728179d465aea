// Small helpers for the DOM. Strings only ever become text nodes here.

export const $ = (id) => document.getElementById(id);

export function element(name, properties, ...children) {
  const made = Object.assign(document.createElement(name), properties);
  made.append(...children);
  return made;
}

export function button(label, onclick) {
  return element("button", { type: "button", onclick }, label);
}

/** Returns the nodes that show a text in pieces, with the marks of its words. */
export function markedText(parts) {
  return parts.map(({ text, mark }) => (mark ? element("span", { className: mark, title: mark }, text) : text));
}

/** Returns a paragraph with a source, and one with its translation. */
export function pairNodes(source, target) {
  return [
    element("p", { dir: "auto", className: "pair-source" }, source),
    element("p", { dir: "auto", className: "pair-target" }, target),
  ];
}

const drawnInputs = new WeakMap();

/**
 * Fills an element with the nodes that `draw` returns, unless it was last filled from the same `inputs`.
 * Replacing nodes for nothing would drop the focus, the selection, and a click that has begun.
 */
export function redraw(parent, inputs, draw) {
  const earlier = drawnInputs.get(parent);
  if (earlier?.length === inputs.length && earlier.every((input, index) => input === inputs[index])) return;
  drawnInputs.set(parent, inputs);
  const focused = document.activeElement;
  parent.replaceChildren(...draw());
  if (parent.contains(focused)) focused.focus({ preventScroll: true });
}

/** Sets the text of a field only if it differs, since setting it moves the caret and clears the field's own undo. */
export function setValue(field, value) {
  if (field.value !== value) field.value = value;
}

export async function copyToClipboard(text) {
  if (navigator.clipboard) {
    await navigator.clipboard.writeText(text);
    return;
  }
  // Browsers give the clipboard only to pages on loopback or HTTPS.
  const focused = document.activeElement;
  const field = document.body.appendChild(element("textarea", { value: text }));
  field.select();
  const isCopied = document.execCommand("copy");
  field.remove();
  focused.focus();
  if (!isCopied) throw new Error("The browser refused to copy.");
}
