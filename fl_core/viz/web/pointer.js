// Hover, click and drag on a map. Plotly keeps panning and the wheel.

import { tooltip } from "./tooltip.js";

const CLICK_SLOP = 5;

/** @param {import("./map_view.js").MapView} view */
export function listen(view) {
  const { stage, tip, ghost } = view;
  const at = (event) => {
    const box = stage.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  };

  function hover(event) {
    const [x, y] = at(event);
    const hit = !event.buttons && view.frame && view.trace ? view.frame.hit(x, y) : null;
    tip.hidden = !hit;
    stage.classList.toggle("fl-pointing", Boolean(hit) && (view.clicks === "edit" || (view.clicks === "sites" && hit.type === "site")));
    if (!hit) return;
    tip.innerHTML = tooltip(view.trace, view.frame, hit);
    tip.style.left = `${Math.max(0, x + 14 + tip.offsetWidth > view.frame.width ? x - 14 - tip.offsetWidth : x + 14)}px`;
    tip.style.top = `${Math.max(0, Math.min(y + 14, view.frame.height - tip.offsetHeight))}px`;
  }

  function press(down) {
    if (down.button !== 0 || !view.frame) return;
    const from = at(down);
    const hit = view.frame.hit(...from);
    const carrying = Boolean(hit) && view.clicks === "edit";
    const travelled = (event) => Math.hypot(at(event)[0] - from[0], at(event)[1] - from[1]) > CLICK_SLOP;
    // No mouse events follow a cancelled pointerdown, so Plotly does not pan.
    if (carrying) down.preventDefault();
    const gesture = new AbortController();
    const { signal } = gesture;
    signal.addEventListener("abort", () => (ghost.hidden = true));
    addEventListener("pointercancel", () => gesture.abort(), { signal });
    addEventListener("pointermove", (move) => {
      ghost.hidden = !(carrying && travelled(move));
      ghost.style.translate = at(move).map((pixels) => `${pixels}px`).join(" ");
    }, { signal });
    addEventListener("pointerup", (up) => {
      gesture.abort();
      const [x, y] = view.frame.toMap(...at(up));
      const target = { on: hit?.type ?? null, index: hit?.index ?? null, x, y };
      if (!travelled(up)) {
        if (up.pointerType === "touch") hover(up);
        view.onPoint({ type: "click", ...target });
      } else if (carrying) view.onPoint({ type: "drag", ...target });
    }, { signal });
  }

  stage.addEventListener("pointermove", hover);
  stage.addEventListener("pointerleave", (event) => (tip.hidden ||= event.pointerType !== "touch"));
  stage.addEventListener("pointerdown", press, true);
  stage.addEventListener("keydown", (event) => {
    const site = event.target.dataset.site;
    if (site === undefined || !["Enter", " "].includes(event.key)) return;
    event.preventDefault();
    view.onPoint({ type: "click", on: "site", index: Number(site), x: 0, y: 0 });
  });
}
