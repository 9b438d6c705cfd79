// Numbers and users' text as they go into markup.

const ENTITIES = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;" };
const LARGE = new Intl.NumberFormat("en-US", { maximumFractionDigits: 2 });
const SMALL = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 3 });

/** Every string from Python passes through here before it meets `innerHTML`. */
export const escape = (text) => String(text).replace(/[&<>"']/g, (sign) => ENTITIES[sign]);

/** The twin of `words.number` in Python. Null is infinity. */
export function number(value) {
  if (value === null) return "∞";
  const size = Math.abs(value);
  if (size < 1e-12) return "0";
  const text = size < 1e-4 || size >= 1e15 ? size.toExponential(2) : (size < 1 ? SMALL : LARGE).format(size);
  return value < 0 ? `−${text}` : text;
}

export const signed = (value) => (value >= 1e-12 ? `+${number(value)}` : number(value));

export const shorten = (text, most) => (text.length > most ? `${text.slice(0, most - 1)}…` : text);

/** Build one element from trusted markup. */
export function element(markup) {
  const template = document.createElement("template");
  template.innerHTML = markup.trim();
  return template.content.firstElementChild;
}

const written = new WeakMap();

/** Replace an element's content unless it is unchanged, keeping the keyboard focus on the same control. */
export function write(target, markup) {
  if (written.get(target) === markup) return;
  written.set(target, markup);
  const focused = target.contains(document.activeElement) ? document.activeElement.dataset.focus : null;
  target.innerHTML = markup;
  if (focused) target.querySelector(`[data-focus="${focused}"]`)?.focus({ preventScroll: true });
}
