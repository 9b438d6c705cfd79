// The street map: slippy-map tiles, fetched only once the user asks, and only for what is in view.

import { element, escapeHtml, write } from "../text.js";
import { RADIANS } from "./frame.js";

const TILE = 256;
const MAX_ZOOM = 18;

/** The row of tiles at a latitude, and back, as shares of the world's height. */
const rowAt = (/** @type {number} */ latitude) =>
  0.5 - Math.asinh(Math.tan(Math.max(-85, Math.min(85, latitude)) * RADIANS)) / (2 * Math.PI);
const latitudeAt = (/** @type {number} */ row) => Math.atan(Math.sinh(Math.PI * (1 - 2 * row))) / RADIANS;

/** A page opened from disk cannot say where it is, which some providers demand. @param {import("../types.js").Scene} scene */
export const hasStreets = ({ tiles, projection }) =>
  Boolean(tiles && projection) && (!tiles?.needsReferrer || location.protocol.startsWith("http"));

export class Tiles {
  root = element(`<div class="fl-tiles" aria-hidden="true"></div>`);
  credit = element(`<div class="fl-credit"></div>`);
  /** Strips of tiles, each with its edges in degrees. @type {Map<string, {strip: HTMLElement, edges: number[]}>} */
  #strips = new Map();

  constructor() {
    this.root.addEventListener("error", () => write(this.credit, "The street map could not be loaded."), true);
  }

  /** @param {import("./frame.js").Frame} frame @param {boolean} on @param {boolean} settled  While the map is dragged, nothing new is fetched. */
  show(frame, on, settled) {
    const { tiles, projection } = frame.scene;
    if (!on || !tiles || !projection) {
      if (this.#strips.size) this.#keep(new Set());
      write(this.credit, "");
      return;
    }
    const toDegrees = (/** @type {number} */ x) => x / projection.narrowing + projection.centre;
    if (settled && this.#fetch(frame.ranges[0].map(toDegrees), frame.ranges[1], frame.width, tiles.address)) {
      const credit = escapeHtml(tiles.credit);
      write(
        this.credit,
        tiles.link ? `<a href="${escapeHtml(tiles.link)}" target="_blank" rel="noopener">${credit}</a>` : credit,
      );
    }
    for (const { strip, edges } of this.#strips.values()) {
      const [west, north, east, south] = edges;
      const [left, top] = frame.toPixel((west - projection.centre) * projection.narrowing, north).map(Math.round);
      const [right, bottom] = frame.toPixel((east - projection.centre) * projection.narrowing, south).map(Math.round);
      strip.style.cssText = `left:${left}px;top:${top}px;width:${right - left}px;height:${bottom - top}px`;
    }
  }

  /** Whether any tile was new. @param {number[]} longitudes @param {number[]} latitudes @param {number} width @param {string} address */
  #fetch([west, east], [south, north], width, address) {
    const zoom = Math.max(0, Math.min(MAX_ZOOM, Math.round(Math.log2((360 * width) / (TILE * (east - west))))));
    const count = 2 ** zoom;
    // Our latitudes are evenly spaced and a tile's are not, so a large tile is laid down in strips.
    const cuts = Math.max(1, Math.min(16, 2 ** (7 - zoom)));
    const wanted = new Set();
    let fresh = false;
    for (let x = Math.floor(((west + 180) / 360) * count); x < ((east + 180) / 360) * count; x++) {
      for (let row = Math.floor(rowAt(north) * count * cuts); row < rowAt(south) * count * cuts; row++) {
        const key = `${zoom} ${x} ${row}`;
        wanted.add(key);
        if (this.#strips.has(key)) continue;
        const source = address
          .replace("{z}", `${zoom}`)
          .replace("{x}", `${((x % count) + count) % count}`)
          .replace("{y}", `${Math.floor(row / cuts)}`);
        const strip =
          element(`<div><img alt="" referrerpolicy="strict-origin-when-cross-origin" src="${escapeHtml(source)}"
          style="top:${-100 * (row % cuts)}%;height:${100 * cuts}%"></div>`);
        const edges = [0, 1].flatMap((far) => [
          ((x + far) / count) * 360 - 180,
          latitudeAt((row + far) / (count * cuts)),
        ]);
        this.#strips.set(key, { strip, edges });
        this.root.append(strip);
        fresh = true;
      }
    }
    this.#keep(wanted);
    return fresh;
  }

  /** @param {Set<string>} wanted */
  #keep(wanted) {
    for (const [key, { strip }] of this.#strips) {
      if (wanted.has(key)) continue;
      this.#strips.delete(key);
      strip.remove();
    }
  }
}
