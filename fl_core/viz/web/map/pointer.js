// Hover, click and drag on a map. Plotly keeps panning and the wheel.

import { dataAt, find } from "../text.js";
import { tooltip } from "./tooltip.js";

/** @import {MapView} from "./view.js" */

/** In pixels. A press that travels no farther is a click. */
const CLICK_SLOP = 5;
const TIP_GAP = 14;

/** @param {MapView} view @param {PointerEvent} event */
function pixelOf({ stage }, { clientX, clientY }) {
  const box = stage.getBoundingClientRect();
  return [clientX - box.left, clientY - box.top];
}

/** What a click here would pick. @param {MapView} view @param {number[]} pixel */
function picked({ frame, look }, pixel) {
  const clicks = look?.clicks ?? "none";
  if (clicks === "none") return null;
  const only = clicks === "sites" || clicks === "clients" ? clicks : "";
  return frame?.hit(pixel, only);
}

/** @param {MapView} view @param {PointerEvent} event */
function hover(view, event) {
  const { frame, sight, tip, stage } = view;
  const [x, y] = pixelOf(view, event);
  const hit = !event.buttons && frame?.hit([x, y]);
  tip.hidden = !hit || !sight;
  stage.classList.toggle("fl-pointing", !event.buttons && Boolean(picked(view, [x, y])));
  if (!hit || !sight || !frame) return;
  tip.innerHTML = tooltip(sight.trace, frame, hit);
  const fitsOnTheRight = x + TIP_GAP + tip.offsetWidth <= frame.width;
  const left = fitsOnTheRight ? x + TIP_GAP : x - TIP_GAP - tip.offsetWidth;
  tip.style.left = `${Math.max(0, left)}px`;
  tip.style.top = `${Math.max(0, Math.min(y + TIP_GAP, frame.height - tip.offsetHeight))}px`;
}

/** @param {MapView} view @param {PointerEvent} down */
function press(view, down) {
  if (down.button !== 0) return;
  const ghost = find(view.root, ".fl-ghost");
  const hit = picked(view, pixelOf(view, down));
  const carrying = Boolean(hit) && view.look?.clicks === "edit";
  const travelled = (/** @type {PointerEvent} */ event) =>
    Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) > CLICK_SLOP;
  // No mouse events follow a cancelled pointerdown, so Plotly does not pan.
  if (carrying) down.preventDefault();
  const gesture = new AbortController();
  const { signal } = gesture;
  signal.addEventListener("abort", () => ghost.toggleAttribute("hidden", true));
  addEventListener("pointercancel", () => gesture.abort(), { signal });
  const move = (/** @type {PointerEvent} */ event) => {
    ghost.hidden = !(carrying && travelled(event));
    ghost.style.translate = `${pixelOf(view, event).join("px ")}px`;
  };
  const release = (/** @type {PointerEvent} */ up) => {
    gesture.abort();
    if (!view.frame) return;
    const [x, y] = view.frame.toMap(pixelOf(view, up));
    const target = { on: hit?.type ?? null, index: hit?.index ?? null, x, y };
    if (!travelled(up)) {
      if (up.pointerType === "touch") hover(view, up);
      view.hooks.onPoint({ type: "click", ...target });
    } else if (carrying) view.hooks.onPoint({ type: "drag", ...target });
  };
  addEventListener("pointermove", move, { signal });
  addEventListener("pointerup", release, { signal });
}

/** @param {MapView} view */
export function listen(view) {
  const { stage, tip } = view;
  stage.addEventListener("pointermove", (event) => hover(view, event));
  stage.addEventListener("pointerleave", (event) => {
    tip.hidden ||= event.pointerType !== "touch";
  });
  stage.addEventListener("pointerdown", (event) => press(view, event), true);
  stage.addEventListener("keydown", (event) => {
    const { on, index } = dataAt(event, ".fl-target");
    if (!on || !view.frame || !["Enter", " "].includes(event.key)) return;
    event.preventDefault();
    const [x, y] = view.frame.toMap(view.frame.locate([on, Number(index)]));
    view.hooks.onPoint({ type: "click", on, index: Number(index), x, y });
  });
}
