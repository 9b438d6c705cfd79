// One map. Plotly draws what no step changes and owns the zoom; two SVG layers, under and over it, draw the step.

import { drawFlows } from "./draw_flows.js";
import { drawCircles, drawOverlays } from "./draw_overlays.js";
import { drawSites, nameChanges, nameOthers } from "./draw_sites.js";
import { Frame } from "./frame.js";
import { Labels } from "./labels.js";
import { savePicture } from "./picture.js";
import { listen } from "./pointer.js";
import { element, number, write } from "./text.js";

const GROWTH_MS = 600;
const TOUCH = matchMedia("(pointer: coarse)");
const REDUCED_MOTION = matchMedia("(prefers-reduced-motion: reduce)");

export class MapView {
  /** @param {(event: object) => void} onPoint @param {(view: MapView) => void} onZoom */
  constructor(onPoint, onZoom) {
    this.root = element(`<div class="fl-map">
      <div class="fl-stage"><svg class="fl-under" aria-hidden="true"><g></g><g></g></svg><div class="fl-plot" aria-hidden="true"></div>
        <svg class="fl-over" role="group" aria-label="Map of sites and clients"></svg>
        <div class="fl-ghost" hidden></div><div class="fl-tip" hidden></div></div>
      <div class="fl-note"></div>
      <div class="fl-tools">
        <button data-zoom="0.6" aria-label="Zoom in" title="Zoom in">+</button>
        <button data-zoom="1.667" aria-label="Zoom out" title="Zoom out">−</button>
        <button data-zoom="0" aria-label="Show everything" title="Show everything">Fit</button>
        <button data-save="png" aria-label="Save the picture as PNG" title="Save the picture">PNG</button>
        <button data-save="svg" aria-label="Save the picture as SVG" title="Save the picture">SVG</button>
      </div></div>`);
    for (const part of ["stage", "under", "plot", "over", "ghost", "tip", "note"]) this[part] = this.root.querySelector(`.fl-${part}`);
    Object.assign(this, { onPoint, onZoom, clicks: "none", zoomed: null });
    this.root.querySelector(".fl-tools").addEventListener("click", ({ target: { dataset } }) => {
      if (dataset.zoom) this.#zoomBy(Number(dataset.zoom));
      if (dataset.save) savePicture(this, dataset.save, `step-${this.trace.at}`);
    });
    listen(this);
    this.resizes = new ResizeObserver(() => this.#resize());
    this.resizes.observe(this.stage);
  }

  /** @param {import("./types.js").Scene} scene */
  async setScene(scene, { keepView, wheel }) {
    if (scene.id === this.scene?.id) return;
    const first = !this.scene;
    // With a new scene, even an unzoomed view is held, so that an edit does not shift the map.
    this.zoomed = keepView && !first ? this.ranges : null;
    Object.assign(this, { scene, trace: null, sizes: undefined });
    this.note.textContent = scene.note;
    const config = { displayModeBar: false, scrollZoom: wheel, doubleClick: false, showTips: false };
    await Plotly.react(this.plot, structuredClone(scene.figure.data), this.#layout(), config);
    if (first) {
      this.plot.on("plotly_relayouting", (change) => this.#moved(change));
      this.plot.on("plotly_relayout", (change) => this.#moved(change, true));
    }
    this.#reframe();
  }

  get ranges() {
    const { xaxis, yaxis } = this.plot._fullLayout;
    return [[...xaxis.range], [...yaxis.range]];
  }

  /** Show the same part of the map as another view; null shows everything. */
  async setRanges(ranges) {
    this.zoomed = ranges;
    const { xaxis, yaxis, width, height, dragmode } = this.#layout();
    await Plotly.relayout(this.plot, { "xaxis.range": xaxis.range, "yaxis.range": yaxis.range, width, height, dragmode });
    this.#reframe();
  }

  /**
   * @param {import("./trace.js").Trace} trace
   * @param {import("./types.js").Overlay[]} overlays
   */
  draw(trace, overlays, animate = false) {
    const before = this.overlays ?? [];
    Object.assign(this, { trace, overlays });
    this.tip.hidden = true;
    if (trace.step.sizes && trace.step.sizes !== this.sizes) {
      this.sizes = trace.step.sizes;
      Plotly.restyle(this.plot, { "marker.size": [this.sizes] }, [this.plot.data.length - 1]);
    }
    const moving = animate && !REDUCED_MOTION.matches && trace.flows.size < 1000;
    this.#paint(moving);
    if (moving && overlays.some(({ type }) => type === "circle")) this.#grow(before, performance.now());
  }

  destroy() {
    this.resizes.disconnect();
    cancelAnimationFrame(this.growing);
    Plotly.purge(this.plot);
  }

  #paint(moving = false) {
    const { trace, frame, overlays } = this;
    if (!trace || !frame) return;
    cancelAnimationFrame(this.growing);
    this.root.classList.toggle("fl-moving", moving);
    const labels = new Labels(frame, this.fontSize);
    const faded = overlays.some(({ type }) => type === "fade");
    const highlight = trace.at > 0;
    const gauged = new Set(overlays.filter(({ type }) => type === "gauge").map(({ at }) => at[1]));
    const sites = drawSites(trace, frame, labels, { highlight, gauged, focusable: this.clicks !== "none" });
    const named = nameChanges(trace, frame, labels, highlight);
    const above = drawOverlays(overlays, ["mark", "gauge"], frame, labels) + drawOverlays(overlays, ["arrow"], frame, labels);
    const below = drawOverlays(overlays, ["region", "edge"], frame, labels);
    nameOthers(trace, frame, labels, named);
    for (const [u, v, length] of overlays.length ? [] : (this.scene.edges ?? [])) {
      labels.add(frame.locate(["centre", [["node", u], ["node", v]]]), 0, number(length), "fl-faint fl-small");
    }
    write(this.under.firstChild, drawCircles(overlays, [], 1, frame));
    write(this.under.lastChild, `<g opacity="${faded ? 0.16 : 1}">${drawFlows(trace, frame, highlight)}</g>${below}`);
    write(this.over, sites + above + labels.markup());
  }

  #grow(before, began) {
    const share = Math.min(1, (performance.now() - began) / GROWTH_MS);
    write(this.under.firstChild, drawCircles(this.overlays, before, share, this.frame));
    if (share < 1) this.growing = requestAnimationFrame(() => this.#grow(before, began));
  }

  /** Ranges are widened here to the stage's shape, so that a resize never drifts the zoom. */
  #layout() {
    const layout = structuredClone(this.scene.figure.layout);
    const [width, height] = [Math.max(this.stage.clientWidth, 50), Math.max(this.stage.clientHeight, 50)];
    const [x, y] = this.zoomed ?? [layout.xaxis.range, layout.yaxis.range];
    const perPixel = Math.max((x[1] - x[0]) / width, (y[1] - y[0]) / height);
    const about = ([low, high], pixels) => [-1, 1].map((side) => (low + high + side * perPixel * pixels) / 2);
    layout.xaxis.range = about(x, width);
    layout.yaxis.range = about(y, height);
    // On a phone a finger scrolls the page until the map is zoomed.
    const dragmode = TOUCH.matches && !this.zoomed ? false : "pan";
    return { ...layout, width, height, dragmode, hovermode: false, showlegend: false };
  }

  #reframe(ranges = this.ranges) {
    const { width, height } = this.plot._fullLayout;
    this.frame = new Frame(this.scene, ...ranges, width, height);
    this.fontSize = parseFloat(getComputedStyle(this.over).fontSize);
    this.#paint();
  }

  #moved(change, finished = false) {
    // Only the user's gestures report each end of a range by itself.
    if (!("xaxis.range[0]" in change || "yaxis.range[0]" in change)) return;
    const now = this.ranges;
    this.zoomed = ["x", "y"].map((axis, which) => [0, 1].map((end) => change[`${axis}axis.range[${end}]`] ?? now[which][end]));
    this.#reframe(this.zoomed);
    if (finished) this.onZoom(this);
  }

  async #zoomBy(factor) {
    const scaled = ([low, high]) => [-1, 1].map((side) => (low + high + side * factor * (high - low)) / 2);
    await this.setRanges(factor ? this.ranges.map(scaled) : null);
    this.onZoom(this);
  }

  #resize() {
    const { frame, stage } = this;
    const changed = frame && stage.clientWidth && (frame.width !== stage.clientWidth || frame.height !== stage.clientHeight);
    if (changed) this.setRanges(this.zoomed);
  }
}
