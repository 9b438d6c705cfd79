// Holds a click on a download button back until the server has heard all that was typed. See downloads.py.

/** @typedef {import("./types.js").Component<{button: string, ticket: ?number, ready: boolean}>} Component */

/** The latest component of each button, by the button's key. @type {Map<string, Component>} */
const components = new Map();
/** The clicks that are held back, each with the element that sent its ticket. @type {Map<string, Click>} */
const held = new Map();
/** @typedef {{ticket: number, sentFrom?: HTMLElement}} Click */

let lastTicket = Date.now();
let isPassingOn = false;

/** @param {string} key @returns {?HTMLButtonElement} */
function buttonOf(key) {
  return document.querySelector(`.st-key-${key} button`);
}

/** @param {string} key */
function sendTicket(key) {
  const click = held.get(key);
  const component = components.get(key);
  if (!click || !component || click.sentFrom === component.parentElement) return;
  click.sentFrom = component.parentElement;
  buttonOf(key)?.setAttribute("aria-busy", "true");
  component.setStateValue("ticket", click.ticket);
}

/** @param {MouseEvent} event */
function holdBack(event) {
  const target = /** @type {Node} */ (event.target);
  const key = [...components.keys()].find((one) => buttonOf(one)?.contains(target));
  if (!key || isPassingOn) return;
  event.stopPropagation();
  if (held.has(key)) return;
  // A box reports its text when it loses the focus, which a tap on a phone does not take from it.
  const focused = document.activeElement;
  if (focused instanceof HTMLElement && focused !== buttonOf(key)) focused.blur();
  lastTicket += 1;
  held.set(key, { ticket: lastTicket });
  setTimeout(() => sendTicket(key));
}

/** @param {string} key */
function release(key) {
  held.delete(key);
  buttonOf(key)?.removeAttribute("aria-busy");
}

/** A button that the new values have disabled ignores the click. @param {string} key */
function passOn(key) {
  release(key);
  isPassingOn = true;
  buttonOf(key)?.click();
  isPassingOn = false;
}

/** While a file is worked out again, its button is gone or not ready. A click waits, unless the user moves on. */
function dropAbandoned() {
  for (const key of held.keys()) {
    if (!buttonOf(key) || !components.get(key)?.data.ready) release(key);
  }
}

document.addEventListener("click", holdBack, true);
document.addEventListener("pointerdown", dropAbandoned, true);
document.addEventListener("keydown", dropAbandoned, true);

/** @param {Component} component */
export default function (component) {
  const { button, ticket, ready } = component.data;
  components.set(button, component);
  if (ready && held.get(button)?.ticket === ticket) passOn(button);
  else sendTicket(button);
}
