// The selected block of a grid. It runs from the active cell, which takes the typing, to a far corner.

/** @typedef {{row: number, column: number}} Place */

/** @param {number} one @param {number} other */
function between(one, other) {
  const first = Math.min(one, other);
  return Array.from({ length: Math.abs(one - other) + 1 }, (_, step) => first + step);
}

export class Selection {
  /** @param {Place} active @param {Place} corner @param {boolean} isWholeRows */
  constructor(active = { row: 0, column: 0 }, corner = active, isWholeRows = false) {
    this.active = active;
    this.corner = corner;
    this.isWholeRows = isWholeRows;
  }

  get rows() {
    return between(this.active.row, this.corner.row);
  }

  get columns() {
    return between(this.active.column, this.corner.column);
  }

  /** @param {Place} place */
  has({ row, column }) {
    const { active, corner } = this;
    const hasRow = Math.min(active.row, corner.row) <= row && row <= Math.max(active.row, corner.row);
    return hasRow && this.columns.includes(column);
  }
}
