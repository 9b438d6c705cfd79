// Keeps the text that the server has not been sent, in each of Streamlit's boxes whose key begins with "typed-".
// A box in a form keeps its text for good. Any other hands it to the server on Enter, or when it loses the focus.

import { keep, recall } from "./tab_storage.js";

/** @typedef {HTMLInputElement | HTMLTextAreaElement} Box */

const HOLDER = '[class*="st-key-typed-"]';
const BOX = `${HOLDER} :is(textarea, input)`;
const FORM = "[data-testid=stForm]";

/** By the box's key. @type {Record<string, string>} */
let texts = recall("typed") ?? {};
let wouldBeLost = false;
/** @type {WeakSet<Element>} */
const filled = new WeakSet();

/** Without the ending that `widgets.bound` changes. @param {Element} box */
function keyOf(box) {
  const classes = [...(box.closest(HOLDER)?.classList ?? [])];
  return classes.find((name) => name.startsWith("st-key-"))?.replace(/-turn\d+$/, "") ?? "";
}

/** @param {Event} event @returns {?Box} */
function boxOf({ target }) {
  return target instanceof Element && target.matches(BOX) ? /** @type {Box} */ (target) : null;
}

/** @param {Event} event */
function note(event) {
  const box = boxOf(event);
  if (!box) return;
  texts[keyOf(box)] = box.value;
  wouldBeLost = !keep("typed", texts);
}

/** @param {Event} event */
function handOver(event) {
  const box = boxOf(event);
  if (!box || box.closest(FORM)) return;
  delete texts[keyOf(box)];
  keep("typed", texts);
}

/** Type the text again. React listens to the box's own `value`, so that setter must be passed by. @param {Box} box */
function fill(box) {
  const text = texts[keyOf(box)];
  if (text === undefined || text === box.value) return;
  Reflect.set(Object.getPrototypeOf(box), "value", text, box);
  box.dispatchEvent(new Event("input", { bubbles: true }));
  setTimeout(() => box.dispatchEvent(new FocusEvent("focusout", { bubbles: true })));
}

function fillNewBoxes() {
  if (!Object.keys(texts).length) return;
  for (const box of document.querySelectorAll(BOX)) {
    if (filled.has(box)) continue;
    filled.add(box);
    // Streamlit first gives the box its own value.
    setTimeout(() => fill(/** @type {Box} */ (box)));
  }
}

export function forgetTyping() {
  texts = {};
  wouldBeLost = false;
  keep("typed", texts);
}

document.addEventListener("input", note, true);
document.addEventListener("focusout", handOver, true);
document.addEventListener("keydown", (event) => event.key === "Enter" && handOver(event), true);
// The browser asks before a reload that would lose a text too long for its storage.
addEventListener("beforeunload", (event) => wouldBeLost && event.preventDefault());
new MutationObserver(fillNewBoxes).observe(document.body, { subtree: true, childList: true });
fillNewBoxes();
