// The cells of one table: the server's rows, and on top of them the edits that it has not yet heard.

/**
 * @typedef {{heading: string, hint: string, isNumber: boolean, choices: string[]}} Column
 * @typedef {object} Table  What the server sends.
 * @property {string} noun
 * @property {string} origin  The instance at which the edits began.
 * @property {number} lastMessage  The rows include every message up to this one.
 * @property {Column[]} columns  The first is the name.
 * @property {string} rows  As JSON.
 * @property {boolean} canAdd
 * @property {?{message: string, row: ?number, column: ?string}} fault
 *
 * @typedef {Array<string | number>} Row
 * @typedef {Record<string, string>} Cells  By heading.
 * @typedef {{row: number, name: string}} Seen  A row as the user saw it.
 * @typedef {object} Edit
 * @property {"edit"} type
 * @property {string} noun
 * @property {string} origin
 * @property {number} size  How many rows the user saw.
 * @property {Array<Seen & {cells: Cells}>} changed
 * @property {Cells[]} added
 * @property {Seen[]} deleted
 * @typedef {(Edit | {type: "undo"}) & {id: number}} Message
 */

/** The row that the user saw, or −1. @param {Row[]} rows @param {Seen} seen @param {number} sizeSeen */
function find(rows, { row, name }, sizeSeen) {
  if (rows[row]?.[0] === name) return row;
  const moved = rows.findIndex((cells) => cells[0] === name);
  if (moved >= 0) return moved;
  return sizeSeen === rows.length ? row : -1;
}

/** The twin of `Table.edited` in Python. @param {Row[]} rows @param {Column[]} columns @param {Edit} edit */
function edited(rows, columns, edit) {
  const result = [...rows];
  for (const change of edit.changed) {
    const row = find(rows, change, edit.size);
    if (row >= 0) result[row] = columns.map(({ heading }, place) => change.cells[heading] ?? rows[row][place]);
  }
  for (const cells of edit.added) result.push(columns.map(({ heading }) => cells[heading] ?? ""));
  const deleted = new Set(edit.deleted.map((seen) => find(rows, seen, edit.size)));
  return result.filter((_, row) => !deleted.has(row));
}

export class Sheet {
  /** @type {Row[]} */
  rows = [];
  /** @type {Row[]} */
  #serverRows;
  /** @type {Message[]} */
  #unheard = [];
  #send;

  /** @param {Table} table @param {(message: object) => void} send */
  constructor(table, send) {
    this.table = table;
    this.#send = send;
    this.#serverRows = JSON.parse(table.rows);
    this.#replay();
  }

  get columns() {
    return this.table.columns;
  }

  /** What is wrong with the table, unless an edit that may have mended it is under way. */
  get fault() {
    return this.#unheard.length ? null : this.table.fault;
  }

  get isSettled() {
    return !this.#unheard.length;
  }

  /** @param {number} row @param {number} column */
  text(row, column) {
    return String(this.rows[row]?.[column] ?? "");
  }

  /** @param {Table} table */
  receive(table) {
    if (table.rows !== this.table.rows) this.#serverRows = JSON.parse(table.rows);
    this.table = table;
    this.#unheard = this.#unheard.filter(({ id }) => id > table.lastMessage);
    this.#replay();
  }

  /** Show a message that is on its way to the server. @param {Message} message */
  expect(message) {
    this.#unheard.push(message);
    this.#replay();
  }

  /** Write a block, as one edit. Its rows past the table's end are new. @param {number} top @param {number} left @param {string[][]} block */
  write(top, left, block) {
    const changed = [];
    const added = [];
    for (const [down, texts] of block.entries()) {
      const row = top + down;
      const cells = Object.fromEntries(texts.map((text, across) => [this.columns[left + across].heading, text.trim()]));
      if (row < this.rows.length) changed.push({ ...this.#seen(row), cells });
      else if (Object.values(cells).some(Boolean)) added.push(cells);
    }
    this.#name(added);
    if (changed.length || added.length) this.#edit({ changed, added });
  }

  /** @param {number[]} rows */
  remove(rows) {
    if (rows.length) this.#edit({ deleted: rows.map((row) => this.#seen(row)) });
  }

  undo() {
    this.#send({ type: "undo" });
  }

  /** @param {number} row @returns {Seen} */
  #seen(row) {
    return { row, name: this.text(row, 0) };
  }

  /** New rows that have no name get one like S7 or C35. @param {Cells[]} added */
  #name(added) {
    const nameless = added.filter((cells) => !cells.name);
    if (!nameless.length) return;
    const taken = new Set([...this.rows.map((cells) => cells[0]), ...added.map((cells) => cells.name)]);
    const letter = this.table.noun[0].toUpperCase();
    let number = this.rows.length;
    for (const cells of nameless) {
      do number += 1;
      while (taken.has(`${letter}${number}`));
      cells.name = `${letter}${number}`;
    }
  }

  /** @param {Partial<Edit>} parts */
  #edit(parts) {
    const { noun, origin } = this.table;
    this.#send({ type: "edit", noun, origin, size: this.rows.length, changed: [], added: [], deleted: [], ...parts });
  }

  #replay() {
    const edits = [];
    for (const message of this.#unheard) {
      if (message.type === "undo") edits.pop();
      else edits.push(message);
    }
    this.rows = this.#serverRows;
    for (const edit of edits) {
      const isOurs = edit.noun === this.table.noun && edit.origin === this.table.origin;
      if (isOurs) this.rows = edited(this.rows, this.columns, edit);
    }
  }
}
