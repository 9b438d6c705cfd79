// Text on the map. No label covers another, and one that cannot stand nearest its own point is tied to it by a line.
//
// The drawing code first collects what is to be said of each point, and the boxes that its symbols cover. Labels are
// then placed greedily, the most important first. Each tries the eight places beside its point, and takes the first that
// is free and nearer to its own point than to any other. Failing that it tries ever farther places, with a leader line.
// If none is free it tries again without its minor lines, and is then left out.

import { escapeHtml } from "../text.js";
import { along, pair, path, round, segment } from "./shapes.js";

/** @import {Point} from "../types.js" */
/**
 * @typedef {{size: number, family: string}} Font
 * @typedef {number[]} Box  Left, top, right and bottom.
 * @typedef {{text: string, style: string, rank: number}} Line
 * @typedef {{point: Point, gap: number, rank: number, lines: Line[]}} Label
 */

/** Who is placed first. */
export const RANK = { change: 0, open: 1, overlay: 2, closed: 3, input: 4, minor: 5 };

const TONE = /fl-(gain|loss|focus|warning)/;
const MAX_LINES = 5;
const MAX_LEADERS = 60;
const MAX_KEPT_WIDTHS = 20000;
/** A direction whose sine or cosine is smaller than this runs along an axis. */
const STRAIGHT = 0.1;
const BESIDE = [-2, 0, 4, 2, -1, -3, 1, 3].map((eighth) => (eighth * Math.PI) / 4);
const AROUND = [...BESIDE, ...BESIDE.map((angle) => angle + Math.PI / 8)];
const LEADER_LENGTHS = [13, 25, 40, 60, 85, 120];

const ruler = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"));
/** @type {Map<string, number>} */
const widths = new Map();
document.fonts.addEventListener("loadingdone", () => widths.clear());

/** @param {string} text @param {Font} font @param {boolean} bold */
export function textWidth(text, { size, family }, bold = false) {
  const font = `${bold ? 650 : 400} ${size}px ${family}`;
  let width = widths.get(font + text);
  if (width === undefined) {
    ruler.font = font;
    // The page's digits are all as wide as a zero, and the canvas's may be narrower.
    width = ruler.measureText(text.replace(/\d/g, "0")).width;
    if (widths.size > MAX_KEPT_WIDTHS) widths.clear();
    widths.set(font + text, width);
  }
  return width;
}

/** @param {Box} a @param {Box} b */
const overlap = (a, b) => a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];
/** @param {Box} box @param {Point} point */
const nearestOn = (box, [x, y]) => [Math.max(box[0], Math.min(x, box[2])), Math.max(box[1], Math.min(y, box[3]))];
/** @param {Box} box @param {Point} point */
const apart = (box, [x, y]) =>
  Math.sqrt(Math.max(box[0] - x, 0, x - box[2]) ** 2 + Math.max(box[1] - y, 0, y - box[3]) ** 2);
/** @param {Point} point @param {number} half */
export const around = ([x, y], half) => [x - half, y - half, x + half, y + half];

/**
 * Where a box begins along one axis, as a share of its size, so that its near edge faces the point.
 * @param {number} direction  The sine or cosine of the way from the point.
 * @param {number} away
 */
function offset(direction, away) {
  if (!away || Math.abs(direction) < STRAIGHT) return -0.5;
  return direction < 0 ? -1 : 0;
}

/** Lines beside a point are flush with its side, and others are centred. @param {Box} box @param {Point} point */
function alignment([left, , right], [x]) {
  if (left > x) return { x: left + 1.5, flush: " fl-from" };
  if (right < x) return { x: right - 1.5, flush: " fl-upto" };
  return { x: (left + right) / 2, flush: "" };
}

export class Labels {
  /** Everything said of one point makes one label. @type {Map<string, Label>} */
  #labels = new Map();
  /** @type {Box[]} */
  #symbols = [];
  /** @type {Box[]} */
  #texts = [];
  /** @type {Box[]} */
  #leaders = [];
  #leadersLeft = MAX_LEADERS;

  /** @param {import("./frame.js").Frame} frame @param {Font} font */
  constructor(frame, font) {
    this.frame = frame;
    this.font = font;
  }

  /** Keep labels off a box. @param {Box} box */
  reserve(box) {
    this.#symbols.push(box);
  }

  /** The rank of what is said of a point so far. @param {Point} point */
  rankAt(point) {
    return this.#labels.get(pair(point))?.rank ?? Infinity;
  }

  /**
   * @param {Point} point
   * @param {number} gap  The room that the point's symbol needs. With none, the text may stand on the point.
   * @param {Line} line
   * @param {boolean} isName  A name goes above the rest, unless they hold it already.
   */
  add(point, gap, line, isName = false) {
    if (!line.text || !this.frame.holds(point)) return;
    const label = this.#labels.get(pair(point)) ?? { point, gap, rank: line.rank, lines: [] };
    this.#labels.set(pair(point), label);
    label.gap = Math.max(label.gap, gap);
    label.rank = Math.min(label.rank, line.rank);
    const beginsWithIt = (/** @type {string} */ text) =>
      text.startsWith(`${line.text} `) || text.startsWith(`${line.text}:`);
    if (label.lines.some(({ text }) => text === line.text || (isName && beginsWithIt(text)))) return;
    if (isName) label.lines.unshift(line);
    else label.lines.push(line);
  }

  /** The markup of each label that finds a place. */
  pieces() {
    const { frame } = this;
    const labels = [...this.#labels.values()].sort((a, b) => a.rank - b.rank);
    const rivals = [
      ...frame.visibleSites.map((site) => frame.sites[site]),
      ...labels.filter(({ gap }) => gap).map(({ point }) => point),
    ];
    const pieces = labels.map((label) => {
      const { lines, rank } = label;
      const all =
        lines.length > MAX_LINES ? [...lines.slice(0, MAX_LINES - 1), { text: "…", style: "fl-faint", rank }] : lines;
      const main = all.filter((line) => line.rank < RANK.input);
      const whole = this.#place(label, all, rivals);
      if (whole || !main.length || main.length === all.length) return whole;
      return this.#place(label, main, rivals);
    });
    return pieces.filter(Boolean);
  }

  /** The markup of these lines at the best free place, or nothing. @param {Label} label @param {Line[]} lines @param {Point[]} rivals */
  #place({ point, gap, rank }, lines, rivals) {
    const width = 3 + Math.max(...lines.map((line) => this.#widthOf(line)));
    const height = lines.length * this.font.size * 1.15 + 1;
    /** The box whose nearest edge or corner lies this way from the point. @param {number} angle @param {number} away */
    const boxAt = (angle, away) => {
      const across = Math.cos(angle);
      const down = Math.sin(angle);
      const centred = point[0] + away * across + offset(across, away) * width;
      // Above or below a point near the edge, the text slides inwards.
      const left = Math.abs(across) < STRAIGHT ? Math.max(1, Math.min(centred, this.frame.width - width - 1)) : centred;
      const top = point[1] + away * down + offset(down, away) * height;
      return [left, top, left + width, top + height];
    };
    const others = gap
      ? rivals.filter(
          ([x, y]) =>
            Math.abs(x - point[0]) + Math.abs(y - point[1]) > 1 && Math.abs(y - point[1]) < height + 3 * gap + 30,
        )
      : [];
    for (const away of gap ? [gap, gap + 8] : [0, 4]) {
      for (const angle of BESIDE) {
        const box = boxAt(angle, away);
        if (this.#free(box) && others.every((other) => apart(box, other) > apart(box, point) + 3))
          return this.#put(box, lines, point, "");
      }
    }
    if (rank === RANK.minor) return "";
    if (rank > RANK.open) {
      if (this.#leadersLeft === 0) return "";
      this.#leadersLeft -= 1;
    }
    for (const length of LEADER_LENGTHS.slice(0, rank >= RANK.closed ? 3 : undefined)) {
      for (const angle of AROUND) {
        const box = boxAt(angle, gap + length);
        const leader = this.#free(box) && this.#lead(point, gap, box, lines[0].style.match(TONE)?.[0] ?? "");
        if (leader) return this.#put(box, lines, point, leader);
      }
    }
    return "";
  }

  /** @param {Line} line */
  #widthOf({ text, style }) {
    const scale = style.includes("fl-small") ? 0.9 : 1;
    return scale * textWidth(text, this.font, style.includes("fl-strong"));
  }

  /** @param {Box} box */
  #free(box) {
    const inside = box[0] >= 0 && box[1] >= 0 && box[2] <= this.frame.width && box[3] <= this.frame.height;
    const clear = (/** @type {Box[]} */ others) => !others.some((other) => overlap(box, other));
    return inside && clear(this.#texts) && clear(this.#symbols) && clear(this.#leaders);
  }

  /** A line from a point to its label, unless it would cross another label. @param {Point} point @param {number} gap @param {Box} box @param {string} tone */
  #lead(point, gap, box, tone) {
    const end = nearestOn(box, point);
    const length = apart(box, point);
    const dots = Array.from({ length: Math.ceil(length / 6) }, (_, dot) =>
      around(along(end, point, (6 * dot) / length), 1.5),
    );
    if (dots.some((dot) => this.#texts.some((text) => overlap(dot, text)))) return "";
    this.#leaders.push(...dots);
    const line = segment(along(point, end, Math.max(0, gap - 4) / length), end);
    return path("fl-leader-rim", line) + path(`fl-leader ${tone}`, line);
  }

  /** @param {Box} box @param {Line[]} lines @param {Point} point @param {string} leader */
  #put(box, lines, point, leader) {
    this.#texts.push(box);
    const { x, flush } = alignment(box, point);
    const texts = lines.map(
      ({ text, style }, row) =>
        `<text class="fl-label ${style}${flush}" x="${round(x)}" y="${round(box[1] + this.font.size * (0.92 + 1.15 * row))}">${escapeHtml(text)}</text>`,
    );
    return `<g class="fl-tag" font-size="${this.font.size}">${leader}${texts.join("")}</g>`;
  }
}
