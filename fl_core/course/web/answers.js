// Whether what a student typed is the answer.

const ROUNDING = 1e-9; // so that 0.3 is within 0.1 of 0.2

/**
 * The numbers that a text may mean. "1,250" is either of two, and "3/4" and "12 %" are numbers too.
 * @param {string} text
 */
export function readings(text) {
  const bare = text
    .replace(/\s/g, "")
    .replace(/[−–]/g, "-")
    .replace(/(%|km|ms)$/i, "");
  const fraction = /^([+-]?\d+)\/(\d+)$/.exec(bare);
  if (fraction) return [Number(fraction[1]) / Number(fraction[2])];
  const grouped = /^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/.test(bare) ? bare.replaceAll(",", "") : bare;
  return [grouped, bare.replace(",", ".")]
    .filter((spelt) => /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(spelt))
    .map(Number);
}

/** Words count in any order and any case, so that "east and West" is "West, East". */
const words = (/** @type {string} */ text) =>
  text
    .normalize()
    .toLowerCase()
    .split(/[\s,;.&+{}"'’“”]+/)
    .filter((word) => word && word !== "and")
    .sort()
    .join(" ");

/**
 * @param {string} typed
 * @param {string} answer
 * @param {number} within  How far a number may be off.
 */
export function matches(typed, answer, within) {
  const [wanted] = readings(answer);
  if (wanted === undefined) return words(typed) === words(answer);
  return readings(typed).some((value) => Math.abs(value - wanted) <= within + ROUNDING);
}
