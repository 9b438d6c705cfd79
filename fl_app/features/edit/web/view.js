// Draws a grid. Only the rows in sight exist, so that a table of any length scrolls alike.

/** @import {Place, Selection} from "./selection.js" */
/** @import {Column, Sheet} from "./sheet.js" */

const ROW_PIXELS = 30;
export const ROWS_IN_SIGHT = 10;
const SPARE_ROWS = 6; // drawn above and below, for a quick scroll
const SHOWN_DIGITS = 6;

const SKELETON = `
  <div class="fl-grid-scroll"><div class="fl-grid-sheet">
    <div role="grid" aria-multiselectable="true">
      <div role="row" aria-rowindex="1" class="fl-grid-row fl-grid-head"></div>
      <div role="rowgroup" class="fl-grid-body"></div>
    </div>
    <div class="fl-grid-row fl-grid-cursor">
      <input autocomplete="off" autocapitalize="off" spellcheck="false" enterkeyhint="enter"
        aria-description="To leave the table, press Escape and then Tab.">
    </div>
  </div></div>
  <div class="fl-grid-tools">
    <button type="button" data-act="add">Add a row</button>
    <button type="button" data-act="delete"></button>
    <span class="fl-grid-choices"></span>
    <input type="search" placeholder="Find a name">
  </div>
  <p class="fl-grid-note" role="status"></p>`;

/** @param {string} role @param {string} text */
function cell(role, text) {
  return Object.assign(document.createElement("div"), { role, textContent: text });
}

/** A long fraction is rounded until its cell is active. @param {string | number} value */
function shortened(value) {
  if (typeof value === "string" || Number.isInteger(value)) return String(value);
  const digits = Math.max(SHOWN_DIGITS, value.toFixed(2).length - 1);
  return String(Number(value.toPrecision(digits)));
}

export class View {
  /** @param {HTMLElement} parent @param {Sheet} sheet */
  constructor(parent, sheet) {
    this.sheet = sheet;
    this.root = Object.assign(document.createElement("div"), { className: "fl-grid", innerHTML: SKELETON });
    this.root.style.setProperty("--row", `${ROW_PIXELS}px`);
    this.root.style.setProperty("--rows-in-sight", String(ROWS_IN_SIGHT));
    this.scroller = this.part(".fl-grid-scroll");
    this.box = /** @type {HTMLInputElement} */ (this.part(".fl-grid-cursor input"));
    this.search = /** @type {HTMLInputElement} */ (this.part("[type=search]"));
    this.search.ariaLabel = `Find a ${sheet.table.noun}`;
    this.part("[role=grid]").ariaLabel = `The ${sheet.table.noun}s`;
    parent.append(this.root);
  }

  /** With the blank row at the end, in which a new one is typed. */
  get rowCount() {
    return this.sheet.rows.length + (this.sheet.table.canAdd ? 1 : 0);
  }

  /** @param {string} selector */
  part(selector) {
    return /** @type {HTMLElement} */ (this.root.querySelector(selector));
  }

  /** The cell under an event; its column is −1 on the row's number. @param {Event} event @returns {?Place} */
  placeOf({ target }) {
    const found = target instanceof Element && target.closest("[data-row]");
    if (!(found instanceof HTMLElement)) return null;
    return { row: Number(found.dataset.row), column: Number(found.dataset.column) };
  }

  /** @param {Selection} selection @param {string} remark  On the last thing that the user did. */
  draw(selection, remark) {
    const { columns, rows, isSettled } = this.sheet;
    this.root.style.setProperty("--numbers", String(columns.length - 1));
    this.root.dataset.settled = String(isSettled);
    this.part("[role=grid]").ariaRowCount = String(this.rowCount + 1);
    this.part(".fl-grid-head").replaceChildren(cell("columnheader", "#"), ...columns.map(this.#heading));
    this.part(".fl-grid-body").style.height = `${this.rowCount * ROW_PIXELS}px`;
    this.search.hidden = rows.length <= ROWS_IN_SIGHT;
    this.drawRows(selection);
    this.#drawCursor(selection.active);
    this.#drawTools(selection);
    this.#drawNote(selection.active, remark);
  }

  /** @param {Selection} selection */
  drawRows(selection) {
    const top = Math.floor(this.scroller.scrollTop / ROW_PIXELS);
    const end = Math.min(this.rowCount, top + ROWS_IN_SIGHT + SPARE_ROWS);
    const drawn = [];
    for (let row = Math.max(0, top - SPARE_ROWS); row < end; row++) drawn.push(this.#row(row, selection));
    const body = this.part(".fl-grid-body");
    // A row that is unchanged stays, since a finger that scrolls must keep the element that it touched.
    const kept = drawn.map((row) => [...body.children].find((old) => old.isEqualNode(row)) ?? row);
    for (const old of [...body.children]) {
      if (!kept.includes(old)) old.remove();
    }
    for (const [place, row] of kept.entries()) {
      if (body.children[place] !== row) body.insertBefore(row, body.children[place] ?? null);
    }
  }

  /** Scroll the grid, and never the page. @param {Place} place */
  reveal({ row, column }) {
    const { scroller } = this;
    const lowest = (row + 2) * ROW_PIXELS - scroller.clientHeight; // the headings take a row
    scroller.scrollTop = Math.min(Math.max(scroller.scrollTop, lowest), row * ROW_PIXELS);
    const [, ...headings] = /** @type {HTMLElement[]} */ ([...this.part(".fl-grid-head").children]);
    const heading = headings[column];
    const leftmost = column ? heading.offsetLeft - headings[0].offsetWidth : 0; // the names stay in sight
    const rightmost = heading.offsetLeft + heading.offsetWidth - scroller.clientWidth;
    scroller.scrollLeft = Math.min(Math.max(scroller.scrollLeft, rightmost), leftmost);
  }

  /** @param {Column} column */
  #heading({ heading, hint, isNumber }) {
    const drawn = Object.assign(cell("columnheader", heading), { title: hint });
    drawn.classList.toggle("fl-grid-number", isNumber);
    return drawn;
  }

  /** @param {number} row @param {Selection} selection */
  #row(row, selection) {
    const { columns, rows, fault } = this.sheet;
    const cells = columns.map(({ heading, isNumber }, column) => {
      const drawn = cell("gridcell", shortened(rows[row]?.[column] ?? ""));
      drawn.classList.toggle("fl-grid-number", isNumber);
      drawn.ariaSelected = String(selection.has({ row, column }));
      if (fault?.row === row && fault.column === heading) drawn.ariaInvalid = "true";
      return drawn;
    });
    const drawn = Object.assign(cell("row", ""), { className: "fl-grid-row", ariaRowIndex: String(row + 2) });
    drawn.style.top = `${row * ROW_PIXELS}px`;
    const number = cell("rowheader", row < rows.length ? String(row + 1) : "+");
    for (const [place, one] of [number, ...cells].entries()) {
      Object.assign(one.dataset, { row, column: place - 1 });
      drawn.append(one);
    }
    return drawn;
  }

  /** @param {Place} active */
  #drawCursor({ row, column }) {
    const { heading, isNumber } = this.sheet.columns[column];
    this.part(".fl-grid-cursor").style.top = `${(row + 1) * ROW_PIXELS}px`;
    this.box.style.gridColumn = String(column + 2);
    this.box.classList.toggle("fl-grid-number", isNumber);
    this.box.ariaLabel = `${heading} of ${this.sheet.text(row, 0) || `a new ${this.sheet.table.noun}`}`;
  }

  /** @param {Selection} selection */
  #drawTools(selection) {
    const rows = selection.rows.filter((row) => row < this.sheet.rows.length);
    const remove = /** @type {HTMLButtonElement} */ (this.part("[data-act=delete]"));
    remove.textContent = rows.length > 1 ? `Delete ${rows.length} rows` : `Delete row ${selection.active.row + 1}`;
    remove.hidden = !rows.length;
    this.part("[data-act=add]").hidden = !this.sheet.table.canAdd;

    const { choices } = this.sheet.columns[selection.active.column];
    const holder = this.part(".fl-grid-choices");
    if (holder.textContent === choices.join("")) return;
    holder.replaceChildren(
      ...choices.map((choice) => {
        const button = Object.assign(document.createElement("button"), { type: "button", textContent: choice });
        button.dataset.act = "choose";
        return button;
      }),
    );
  }

  /** @param {Place} active @param {string} remark */
  #drawNote(active, remark) {
    const { fault, columns } = this.sheet;
    const trouble = fault ? `${fault.message} Changes to this table wait until that is mended or undone.` : "";
    const warning = `${remark} ${trouble}`.trim();
    const note = this.part(".fl-grid-note");
    const text = warning || columns[active.column].hint;
    note.classList.toggle("fl-grid-warning", Boolean(warning));
    if (note.textContent !== text) note.textContent = text;
  }
}
