// The overlay vocabulary of model/overlays.py. Tables are drawn by the panel.

import { bar, cross, diamond } from "./draw_sites.js";
import { pair, round } from "./frame.js";

const along = (from, to, share) => [0, 1].map((axis) => from[axis] + share * (to[axis] - from[axis]));
const triangle = ([x, y], half, up) => `M${pair([x, y - up * half * 1.15])}L${pair([x + half, y + up * half * 0.7])}L${pair([x - half, y + up * half * 0.7])}z`;

function hull(points) {
  const sorted = [...points].sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  const chain = (ordered) => {
    const kept = [];
    for (const point of ordered) {
      while (kept.length > 1) {
        const [a, b] = kept.slice(-2);
        if ((b[0] - a[0]) * (point[1] - a[1]) > (b[1] - a[1]) * (point[0] - a[0])) break;
        kept.pop();
      }
      kept.push(point);
    }
    return kept;
  };
  return [...chain(sorted), ...chain(sorted.reverse())];
}

/** Slightly bent, so that two arrows in opposite directions both show. */
function arrow({ start, end, text, tone }, frame, labels) {
  const [from, to] = [frame.locate(start), frame.locate(end)];
  const length = Math.hypot(to[0] - from[0], to[1] - from[1]);
  if (length < 2) {
    labels.add(from, 14, text, `fl-${tone}`);
    return "";
  }
  const middle = along(from, to, 0.5);
  const bend = Math.min(0.14, 40 / length);
  const control = [middle[0] + (to[1] - from[1]) * bend, middle[1] - (to[0] - from[0]) * bend];
  const trim = Math.min(0.5, (2 * (frame.siteSize + 3)) / length);
  const [tail, tip] = [along(from, control, trim * 0.7), along(to, control, trim)];
  const angle = Math.atan2(tip[1] - control[1], tip[0] - control[0]);
  const barb = (turn) => [tip[0] - 10 * Math.cos(angle + turn), tip[1] - 10 * Math.sin(angle + turn)];
  labels.add(along(middle, control, 0.5), 1, text, `fl-strong fl-${tone}`);
  return `<path class="fl-arrow fl-${tone}" d="M${pair(tail)}Q${pair(control)} ${pair(along(barb(0), tip, 0.3))}"/>
    <path class="fl-fill fl-${tone}" d="M${pair(tip)}L${pair(barb(0.42))}L${pair(barb(-0.42))}z"/>`;
}

function mark({ at, text, tone, shape }, frame, labels) {
  const point = frame.locate(at);
  const half = at[0] === "site" ? frame.siteSize + 7 : 9;
  labels.add(point, shape === "none" ? half - 5 : half + 1, text, `fl-strong fl-${tone}`, true);
  if (shape === "none") return "";
  if (shape === "ring") return `<circle class="fl-mark fl-${tone}" cx="${round(point[0])}" cy="${round(point[1])}" r="${round(half)}"/>`;
  const path = shape === "cross" ? cross(point, half * 0.7) : shape === "diamond" ? diamond(point, half * 1.2) : triangle(point, half * 1.2, shape === "up" ? 1 : -1);
  return `<path class="fl-mark fl-${tone}" d="${path}"/>`;
}

const DRAW = {
  arrow,
  mark,
  edge({ start, end, text, tone, dashed }, frame, labels) {
    const [from, to] = [frame.locate(start), frame.locate(end)];
    labels.add(along(from, to, 0.5), 1, text, `fl-${tone}`);
    return `<path class="fl-edge fl-${tone}${dashed ? " fl-dashed" : ""}" d="M${pair(from)}L${pair(to)}"/>`;
  },
  region({ around, tone }, frame) {
    const points = hull(around.map((anchor) => frame.locate(anchor)));
    return points.length ? `<path class="fl-region fl-${tone}" d="M${points.map(pair).join("L")}z"/>` : "";
  },
  gauge: ({ at, value, total, tone }, frame) => bar(frame.locate(at), frame.siteSize, total ? value / total : 1, tone),
};

/** The markup of the overlays of the given types. */
export function drawOverlays(overlays, types, frame, labels) {
  return overlays.map((overlay) => (types.includes(overlay.type) ? DRAW[overlay.type](overlay, frame, labels) : "")).join("");
}

/** Circles `share` of the way from their radii in `before` to their radii now. */
export function drawCircles(overlays, before, share, frame) {
  const earlier = new Map(before.filter(({ type }) => type === "circle").map(({ at, radius }) => [String(at), radius]));
  const circles = overlays.filter(({ type, radius }) => type === "circle" && radius !== null);
  const shade = Math.min(0.09, 0.5 / Math.sqrt(circles.length * 3 || 1));
  return circles
    .map(({ at, radius, tone }) => {
      const from = earlier.get(String(at)) ?? 0;
      return `<path class="fl-ball fl-${tone}" fill-opacity="${shade.toFixed(3)}" d="${frame.ball(at, from + share * (radius - from))}"/>`;
    })
    .join("");
}
