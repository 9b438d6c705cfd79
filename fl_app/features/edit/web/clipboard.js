// Blocks of cells as spreadsheets copy them: tabs between cells, a line a row, and quotes round a cell that has either.

// A cell, quoted or bare, and what ends it.
const CELL = /(?:"((?:[^"]|"")*)"|([^\t\n]*))(\t|\n)/gy;

/** @param {string} text @returns {string[][]} */
export function readBlock(text) {
  const lines = `${text.replace(/\r\n?/g, "\n").replace(/\n$/, "")}\n`;
  const block = [];
  let row = [];
  for (const [, quoted, bare, ending] of lines.matchAll(CELL)) {
    row.push(bare ?? quoted.replaceAll('""', '"'));
    if (ending === "\n") {
      block.push(row);
      row = [];
    }
  }
  return block;
}

/** @param {string} text */
function writeCell(text) {
  return /["\t\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** @param {string[][]} block */
export function writeBlock(block) {
  return block.map((row) => row.map(writeCell).join("\t")).join("\n");
}
