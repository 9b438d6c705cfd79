// The part of the map in which a step's move can be seen.

import { anchorsOf } from "./overlays.js";

/** The view is never narrower than this share of the whole map, so that the move keeps its surroundings. */
const LEAST_SHARE = 0.18;
/** A view wider than this share is not worth the zoom. */
const GREATEST_SHARE = 0.85;
/** The view is this many times as wide as the move. */
const MARGIN = 1.35;

/**
 * @param {import("../types.js").Sight} sight
 * @param {import("./frame.js").Frame} frame
 * @returns {?import("../types.js").Ranges} Null for the whole map.
 */
export function rangesOfMove({ trace: { step, scene }, overlays, highlight }, frame) {
  const own = highlight
    ? [
        ...[...step.opened, ...step.closed, ...step.sites].map((site) => frame.sites[site]),
        ...step.clients.map((client) => frame.clients[client]),
      ]
    : [];
  const pixels = own.length ? own : overlays.flatMap(anchorsOf).map((anchor) => frame.locate(anchor));
  if (!pixels.length) return null;
  const points = pixels.map((pixel) => frame.toMap(pixel));
  const ranges = scene.bounds.map(([first, last], axis) => {
    const low = points.reduce((least, point) => Math.min(least, point[axis]), Infinity);
    const high = points.reduce((most, point) => Math.max(most, point[axis]), -Infinity);
    const span = Math.max(MARGIN * (high - low), LEAST_SHARE * (last - first));
    return span < GREATEST_SHARE * (last - first) ? [(low + high - span) / 2, (low + high + span) / 2] : [first, last];
  });
  return String(ranges) === String(scene.bounds) ? null : ranges;
}
