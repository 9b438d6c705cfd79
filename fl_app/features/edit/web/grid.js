// A table that is typed in like a spreadsheet.
//
// One text box lies over the active cell and never loses the focus, so no key can fall between two cells. While the
// cell is "ready" its text is selected, and the first key replaces it: that is "typing", which an arrow key ends.
// A double click or F2 begins "amending", in which the arrow keys move the caret.

import { readBlock, writeBlock } from "./clipboard.js";
import { Selection } from "./selection.js";
import { ROWS_IN_SIGHT, View } from "./view.js";

/** @import {Place} from "./selection.js" */
/** @import {Sheet} from "./sheet.js" */

/** @type {Record<string, {down: number, across: number}>} */
const MOVES = {
  ArrowUp: { down: -1, across: 0 },
  ArrowDown: { down: 1, across: 0 },
  ArrowLeft: { down: 0, across: -1 },
  ArrowRight: { down: 0, across: 1 },
  PageUp: { down: -ROWS_IN_SIGHT, across: 0 },
  PageDown: { down: ROWS_IN_SIGHT, across: 0 },
  Home: { down: 0, across: -Infinity },
  End: { down: 0, across: Infinity },
};

/** @param {number} value @param {number} most */
const clamp = (value, most) => Math.max(0, Math.min(most, value));

export class Grid {
  #selection = new Selection();
  /** @type {"ready" | "typing" | "amending"} */
  #mode = "ready";
  #isChanged = false;
  #isDragging = false;
  #tabLeaves = false;
  /** Enter returns to the column in which a run of Tabs began. @type {?number} */
  #firstTabbed = null;
  #remark = "";
  #activeName = "";
  #origin;
  #view;

  /** @param {HTMLElement} parent @param {Sheet} sheet */
  constructor(parent, sheet) {
    this.sheet = sheet;
    this.#origin = sheet.table.origin;
    this.#view = new View(parent, sheet);
    const { box, scroller, search } = this.#view;
    box.addEventListener("keydown", (event) => this.#onKey(event));
    box.addEventListener("input", () => this.#onInput());
    box.addEventListener("focus", () => this.#draw());
    box.addEventListener("blur", () => this.commit());
    box.addEventListener("copy", (event) => this.#onCopy(event));
    box.addEventListener("cut", (event) => this.#onCopy(event));
    box.addEventListener("paste", (event) => this.#onPaste(event));
    scroller.addEventListener("scroll", () => this.#view.drawRows(this.#selection));
    scroller.addEventListener("mousedown", (event) => this.#onPress(event));
    scroller.addEventListener("mousemove", (event) => this.#onDrag(event));
    search.addEventListener("input", () => this.#find(0));
    search.addEventListener("keydown", ({ key }) => key === "Enter" && this.#find(this.#selection.active.row + 1));
    const tools = this.#view.part(".fl-grid-tools");
    tools.addEventListener("click", (event) => this.#onTool(event));
    // Safari gives a button no focus, and the tools are shown only while the grid has it.
    tools.addEventListener("mousedown", (event) => event.target !== search && event.preventDefault());
    this.#draw();
  }

  /** Show the sheet's new rows. What is being typed stays, and stays with its row if that has moved. */
  refresh() {
    if (this.#origin !== this.sheet.table.origin) {
      this.#origin = this.sheet.table.origin;
      this.#selection = new Selection();
      this.#view.scroller.scrollTop = 0;
      this.#stopTyping();
    }
    const { active, corner, isWholeRows } = this.#selection;
    const hasMoved = this.#isChanged && this.sheet.text(active.row, 0) !== this.#activeName;
    const movedTo = hasMoved ? this.#rowNamed(this.#activeName) : -1;
    if (movedTo >= 0) this.#selection = new Selection(this.#inside({ row: movedTo, column: active.column }));
    else this.#selection = new Selection(this.#inside(active), this.#inside(corner), isWholeRows);
    this.#draw();
  }

  /** Send what has been typed in the active cell. */
  commit() {
    const { row, column } = this.#selection.active;
    const isChanged = this.#isChanged;
    this.#stopTyping();
    if (isChanged) this.sheet.write(row, column, [[this.#view.box.value]]);
    this.#draw();
  }

  /** The blank last row has no name. @param {string} name */
  #rowNamed(name) {
    return name ? this.sheet.rows.findIndex((cells) => cells[0] === name) : this.sheet.rows.length;
  }

  #stopTyping() {
    this.#mode = "ready";
    this.#isChanged = false;
  }

  #draw() {
    const { box, root } = this.#view;
    const { row, column } = this.#selection.active;
    this.#activeName = this.sheet.text(row, 0);
    root.dataset.mode = this.#mode;
    this.#view.draw(this.#selection, this.#remark);
    if (this.#mode !== "ready") return;
    box.value = this.sheet.text(row, column);
    if (document.activeElement === box) box.setSelectionRange(0, box.value.length);
  }

  /** @param {Place} place @returns {Place} */
  #inside({ row, column }) {
    return { row: clamp(row, this.#view.rowCount - 1), column: clamp(column, this.sheet.columns.length - 1) };
  }

  /** @param {Place} active @param {Place} corner @param {boolean} isWholeRows */
  #select(active, corner = active, isWholeRows = false) {
    this.commit();
    this.#selection = new Selection(this.#inside(active), this.#inside(corner), isWholeRows);
    this.#firstTabbed = null;
    this.#remark = "";
    this.#view.reveal(isWholeRows ? { ...this.#selection.corner, column: 0 } : this.#selection.corner);
    this.#draw();
  }

  /** @param {number} from @param {number} to */
  #selectRows(from, to) {
    this.#select({ row: from, column: 0 }, { row: to, column: Infinity }, true);
  }

  #onInput() {
    if (this.#mode === "ready") this.#mode = "typing";
    this.#isChanged = true;
    this.#draw();
  }

  #amend() {
    const { box } = this.#view;
    this.#mode = "amending";
    box.setSelectionRange(box.value.length, box.value.length);
    this.#draw();
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    if (event.isComposing || event.altKey || event.key === "Shift") return;
    const leaves = this.#tabLeaves && event.key === "Tab";
    this.#tabLeaves = event.key === "Escape";
    if (!leaves && this.#act(event)) event.preventDefault();
  }

  /** Whether the key was the grid's, and not the text box's. @param {KeyboardEvent} event */
  #act({ key, shiftKey, ctrlKey, metaKey }) {
    const isCommand = ctrlKey || metaKey;
    const isReady = this.#mode === "ready";
    const isUndo = isCommand && !shiftKey && key.toLowerCase() === "z";
    if (key === "Tab") return this.#tab(shiftKey ? -1 : 1);
    if (key === "Enter") this.#enter(shiftKey ? -1 : 1);
    else if (key === "F2") this.#amend();
    else if (key === "Escape" || (isUndo && !isReady)) this.#cancel();
    else if (isUndo) this.sheet.undo();
    else if (key in MOVES && (this.#mode !== "amending" || MOVES[key].down)) this.#move(key, shiftKey, isCommand);
    else if (!isReady) return false;
    else if (key === "Delete" || key === "Backspace") this.#erase();
    else if (isCommand && key.toLowerCase() === "a") this.#selectRows(0, this.sheet.rows.length - 1);
    else if (shiftKey && key === " ") this.#selectRows(this.#selection.active.row, this.#selection.corner.row);
    else return false;
    return true;
  }

  #cancel() {
    this.#stopTyping();
    this.#draw();
  }

  /** @param {number} down */
  #enter(down) {
    const { row, column } = this.#selection.active;
    this.#select({ row: row + down, column: this.#firstTabbed ?? column });
  }

  /** A row's end leads to the next row. False at either end of the table, where Tab leaves it. @param {number} step */
  #tab(step) {
    this.commit();
    const { row, column } = this.#selection.active;
    const width = this.sheet.columns.length;
    const next = row * width + column + step;
    if (next < 0 || next >= this.#view.rowCount * width) return false;
    const place = { row: Math.floor(next / width), column: next % width };
    const firstTabbed = this.#firstTabbed ?? column;
    this.#select(place);
    if (place.row === row) this.#firstTabbed = firstTabbed;
    return true;
  }

  /** @param {string} key @param {boolean} extend @param {boolean} toTheEdge */
  #move(key, extend, toTheEdge) {
    const { active, corner, isWholeRows } = this.#selection;
    const from = extend ? corner : active;
    const { down, across } = MOVES[key];
    const to = { row: from.row + down, column: from.column + across };
    if (toTheEdge) {
      const isDownwards = down > 0 || key === "End";
      if (key === "ArrowLeft" || key === "ArrowRight") to.column = across * Infinity;
      else to.row = isDownwards ? this.sheet.rows.length - 1 : 0;
    }
    if (extend) this.#select(active, to, isWholeRows && !across);
    else this.#select(to);
  }

  #erase() {
    if (this.#selection.isWholeRows) this.#deleteRows();
    else this.#fill("");
  }

  #deleteRows() {
    const { rows, active } = this.#selection;
    this.sheet.remove(rows.filter((row) => row < this.sheet.rows.length));
    this.#select({ row: rows[0], column: active.column });
  }

  /** @param {string} text */
  #fill(text) {
    const { rows, columns } = this.#selection;
    const block = rows.map(() => columns.map(() => text));
    this.sheet.write(rows[0], columns[0], block);
  }

  /** @param {ClipboardEvent} event */
  #onCopy(event) {
    if (this.#mode !== "ready") return;
    event.preventDefault();
    const { rows, columns } = this.#selection;
    const block = rows.map((row) => columns.map((column) => this.sheet.text(row, column)));
    event.clipboardData?.setData("text/plain", writeBlock(block));
    if (event.type === "cut") this.#erase();
  }

  /** @param {ClipboardEvent} event */
  #onPaste(event) {
    const text = event.clipboardData?.getData("text/plain");
    if (!text) return;
    const block = readBlock(text);
    const isOneCell = block.length === 1 && block[0].length === 1;
    if (isOneCell && this.#mode !== "ready") return;
    event.preventDefault();
    this.#stopTyping();
    if (isOneCell) this.#fill(block[0][0]);
    else this.#pasteBlock(block);
    this.#draw();
  }

  /** A block that does not fit is refused whole, since it was probably aimed at the wrong cell. @param {string[][]} block */
  #pasteBlock(block) {
    const [top] = this.#selection.rows;
    const [left] = this.#selection.columns;
    const headings = this.sheet.columns.slice(left).map(({ heading }) => heading);
    const hasHeadings = block[0].every((text, place) => text.trim().toLowerCase() === headings[place]);
    const rows = hasHeadings ? block.slice(1) : block;
    const width = rows.reduce((widest, cells) => Math.max(widest, cells.length), 0);
    const rowsBelow = this.sheet.rows.length - top;
    if (width > headings.length) {
      this.#remark = `Not pasted: the block has ${width} columns, and from here the table has ${headings.length}.`;
    } else if (rows.length > rowsBelow && !this.sheet.table.canAdd) {
      this.#remark = `Not pasted: the block has ${rows.length} rows, and from here the table has ${rowsBelow}.`;
    } else {
      this.#remark = "";
      this.sheet.write(top, left, rows);
      const corner = this.#inside({ row: top + rows.length - 1, column: left + width - 1 });
      this.#selection = new Selection({ row: top, column: left }, corner);
    }
  }

  /** @param {MouseEvent} event */
  #onPress(event) {
    const place = this.#view.placeOf(event);
    this.#isDragging = Boolean(place) && event.button === 0;
    if (!place) return;
    event.preventDefault(); // or the box would lose the focus
    const from = event.shiftKey ? this.#selection.active : place;
    if (place.column < 0 && place.row < this.sheet.rows.length) this.#selectRows(from.row, place.row);
    else this.#select(from, place);
    this.#view.box.focus({ preventScroll: true });
    if (event.detail === 2 && place.column >= 0) this.#amend();
  }

  /** @param {MouseEvent} event */
  #onDrag(event) {
    if (event.buttons !== 1) this.#isDragging = false;
    const place = this.#view.placeOf(event);
    if (!this.#isDragging || !place || this.#mode !== "ready") return;
    const { active, isWholeRows } = this.#selection;
    if (isWholeRows) this.#selectRows(active.row, place.row);
    else this.#select(active, place);
  }

  /** @param {MouseEvent} event */
  #onTool({ target }) {
    if (!(target instanceof HTMLButtonElement)) return;
    this.commit();
    this.#view.box.focus({ preventScroll: true });
    if (target.dataset.act === "add") this.#select({ row: this.sheet.rows.length, column: 0 });
    else if (target.dataset.act === "delete") this.#deleteRows();
    else this.#fill(target.textContent ?? "");
  }

  /** Go to the next name that holds the text sought, and round the end. @param {number} from */
  #find(from) {
    const sought = this.#view.search.value.trim().toLowerCase();
    const matches = this.sheet.rows.map((cells) => String(cells[0]).toLowerCase().includes(sought));
    const row = matches.includes(true, from) ? matches.indexOf(true, from) : matches.indexOf(true);
    if (row >= 0) {
      this.#select({ row, column: 0 });
    } else {
      this.#remark = "No name has that text.";
      this.#draw();
    }
  }
}
