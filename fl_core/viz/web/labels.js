// Text on the map, each piece put where it covers nothing more important, or left out.

import { round } from "./frame.js";
import { escape } from "./text.js";

export class Labels {
  /** @param {import("./frame.js").Frame} frame @param {number} size  The font size in pixels. */
  constructor(frame, size) {
    Object.assign(this, { frame, size, taken: [], pieces: [] });
  }

  /** Keep labels off a square round a point. */
  reserve([x, y], half) {
    this.taken.push([x - half, y - half, x + half, y + half]);
  }

  /** Try above, right, left and below. A `needed` label goes in the first place on the map if none is free. */
  add([x, y], gap, text, style, needed = false) {
    if (!text || !this.frame.holds([x, y])) return;
    const [half, high] = [text.length * this.size * 0.28 + 2, this.size * 0.55];
    const far = gap + 3 * high;
    const spots = [[x, y - gap - high], [x + gap + half + 1, y], [x - gap - half - 1, y], [x, y + gap + high + 6], [x, y - far], [x, y + far + 6]]
      .slice(0, needed ? 6 : 4)
      .map(([across, down]) => [across - half, down - high, across + half, down + high])
      .filter((box) => box[0] > 0 && box[1] > 0 && box[2] < this.frame.width && box[3] < this.frame.height);
    const free = (box) => !this.taken.some((other) => box[0] < other[2] && other[0] < box[2] && box[1] < other[3] && other[1] < box[3]);
    const box = spots.find(free) ?? (needed ? spots[0] : null);
    if (!box) return;
    this.taken.push(box);
    this.pieces.push(`<text class="fl-label ${style}" x="${round(box[0] + half)}" y="${round(box[3] - high * 0.4)}">${escape(text)}</text>`);
  }

  markup() {
    return `<g font-size="${this.size}">${this.pieces.join("")}</g>`;
  }
}
