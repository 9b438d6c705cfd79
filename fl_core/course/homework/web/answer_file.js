// The file that answer_file.py reads.

/**
 * @typedef {object} Heading  What the page was given, and copies into each file.
 * @property {string} format
 * @property {string} id
 * @property {string} name
 * @property {string} sheet
 * @property {string} code
 * @property {string[]} exercises
 * @property {string} seal
 * @property {number[]} points
 * @property {string} points_seal
 */

const CRC32_POLYNOMIAL = 0xedb88320;

/** As zlib computes it. @param {string} text */
function crc32(text) {
  let sum = ~0;
  for (const byte of new TextEncoder().encode(text)) {
    sum ^= byte;
    for (let bit = 0; bit < 8; bit++) sum = (sum >>> 1) ^ (sum & 1 ? CRC32_POLYNOMIAL : 0);
  }
  return (~sum >>> 0).toString(16).padStart(8, "0");
}

/** @param {string} name @param {Heading} heading @param {object} answers */
export function saveAnswerFile(name, heading, answers) {
  const saved = new Date().toISOString();
  const check = crc32(JSON.stringify([heading.sheet, heading.name, heading.seal, saved, answers]));
  const file = new Blob([JSON.stringify({ ...heading, saved, answers, check }, null, 1)], { type: "application/json" });
  const link = document.createElement("a");
  link.href = URL.createObjectURL(file);
  link.download = name;
  link.click();
}

/**
 * A file that this student's page saved; null for any other.
 * @param {File} file @param {Heading} heading
 * @returns {Promise<{answers: Record<string, object>, saved: Date} | null>}
 */
export async function readAnswerFile(file, heading) {
  try {
    const { seal, answers, saved } = JSON.parse(await file.text());
    if (seal !== heading.seal || answers.constructor !== Object) return null;
    return { answers, saved: new Date(saved) };
  } catch {
    return null;
  }
}
