// The scale bar, and the grid that takes its place where coordinates are to be read off.

import { escapeHtml, number, withUnit } from "../text.js";
import { KM_PER_DEGREE, RADIANS } from "./frame.js";
import { textWidth } from "./labels.js";
import { path, round, segment } from "./shapes.js";

/** @import {Drawing} from "./paint.js" */

/** The greatest of 1, 2, 5, 10, 20 and so on that is at most `most`. @param {number} most */
function roundLength(most) {
  const power = 10 ** Math.floor(Math.log10(most));
  return power * ([5, 2].find((digit) => digit * power <= most) ?? 1);
}

/** @param {number} x @param {number} y @param {string} text @param {number} size */
const caption = (x, y, text, size) =>
  `<text class="fl-label fl-faint" font-size="${round(0.9 * size)}" x="${round(x)}" y="${round(y)}">${escapeHtml(text)}</text>`;

/** On a globe it holds from west to east through the middle of the view. @param {Drawing} drawing */
export function drawScale({ frame, labels, look }) {
  const { projection, measure, kmPerUnit, rules, note } = frame.scene;
  if (note || (!projection && measure !== "plane")) return "";
  let perPixel = 1 / frame.xScale;
  let unit = rules.distanceUnit;
  if (projection) {
    const latitude = Math.min(89, Math.abs(frame.toMap([0, frame.height / 2])[1]));
    perPixel *= (KM_PER_DEGREE * Math.cos(latitude * RADIANS)) / projection.narrowing / (kmPerUnit ?? 1);
    if (!kmPerUnit) unit = "km";
  }
  const length = roundLength(perPixel * Math.min(110, frame.width / 4));
  const text = withUnit(length, unit);
  const bar = length / perPixel;
  const y = frame.height - 9;
  const whole = bar + 4 + textWidth(text, labels.font);
  const covers = (/** @type {number} */ from) =>
    frame.sites.some((at) => at[1] > y - 32 && at[0] > from - 16 && at[0] < from + whole + 16);
  // The street map's credit has the right-hand corner.
  const left = covers(10) && !look.streets && !covers(frame.width - whole - 10) ? round(frame.width - whole - 10) : 10;
  labels.reserve([left - 2, y - 10, left + whole + 2, y + 4]);
  return (
    path("fl-scale", `M${left} ${y - 5}V${y}h${round(bar)}v-5`) +
    caption(left + (whole + bar + 4) / 2, y + 1, text, labels.font.size)
  );
}

/** @param {number} spacing @param {number[]} range */
function multiples(spacing, [low, high]) {
  const found = [];
  for (let tick = Math.ceil(low / spacing); tick * spacing < high; tick++) found.push(tick * spacing);
  return found;
}

/** @param {Drawing} drawing */
export function drawGrid({ frame, labels }) {
  const { width, height, ranges } = frame;
  const spacing = roundLength(70 / frame.xScale);
  let lines = "";
  let numbers = "";
  for (const value of multiples(spacing, ranges[0])) {
    const [x] = frame.toPixel(value, 0);
    lines += segment([x, 0], [x, height]);
    if (x > 26 && x < width - 10) numbers += caption(x, height - 4, number(value), labels.font.size);
  }
  for (const value of multiples(spacing, ranges[1])) {
    const [, y] = frame.toPixel(0, value);
    lines += segment([0, y], [width, y]);
    if (y > 8 && y < height - 22) numbers += caption(12, y + 4, number(value), labels.font.size);
  }
  labels.reserve([0, height - 16, width, height]);
  labels.reserve([0, 0, 22, height]);
  return path("fl-grid", lines) + numbers;
}
