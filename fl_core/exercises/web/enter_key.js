// Where Enter leads in an exercise's form.

/** @param {Element} root @param {string} selector */
const controlsIn = (root, selector) => /** @type {HTMLElement[]} */ ([...root.querySelectorAll(selector)]);

/** A grid's cells down each column in turn, as in a spreadsheet. @param {Element} grid */
function byColumn(grid) {
  const columnOf = (/** @type {Element} */ cell) => cell.closest("td")?.cellIndex ?? 0;
  return controlsIn(grid, "input").sort((one, other) => columnOf(one) - columnOf(other));
}

/** The controls at which Enter stops in a field. A row of names is one stop. @param {Element} field */
export function stopsIn(field) {
  const grid = field.querySelector(".fl-ex-grid");
  if (grid) return byColumn(grid);
  const inputs = controlsIn(field, "input");
  return inputs.length ? inputs : controlsIn(field, "button").slice(0, 1);
}

/** So that typing replaces what a box holds. @param {HTMLElement | undefined} control */
export function goTo(control) {
  control?.focus();
  if (control instanceof HTMLInputElement) control.select();
}
