// One map. Plotly draws what no step changes and owns the zoom; SVG layers, under and over it, draw the step.

import { dataAt, element, find, patch, write } from "../text.js";
import { rangesOfMove } from "./follow.js";
import { Frame, fitted } from "./frame.js";
import { Legend } from "./legend.js";
import { drawCircles } from "./overlays.js";
import { paint } from "./paint.js";
import { listen } from "./pointer.js";
import { Tiles } from "./tiles.js";

/** @import {Look, Overlay, Ranges, Scene, Sight} from "../types.js" */

const GROWTH_MS = 600;
const MAX_ANIMATED_FLOWS = 1000;
/** With more sites, a part of the proof is zoomed to, or it could not be seen. */
const MAX_SITES_OF_WHOLE_PROOF = 40;
const LEAST_PIXELS = 50;
const TOUCH = matchMedia("(pointer: coarse)");
const REDUCED_MOTION = matchMedia("(prefers-reduced-motion: reduce)");

/** Equal for ranges that differ only by rounding error. @param {?Ranges} ranges */
const keyOf = (ranges) => JSON.stringify(ranges?.map((range) => range.map((end) => end.toPrecision(6))) ?? null);

export class MapView {
  root = element(`<div class="fl-map">
    <div class="fl-stage"><svg class="fl-under" aria-hidden="true"><g></g><g></g></svg><div class="fl-plot" aria-hidden="true"></div>
      <svg class="fl-dots" aria-hidden="true"></svg><svg class="fl-over" role="group" aria-label="Map of sites and clients"><g></g><g></g></svg>
      <div class="fl-ghost" hidden></div><div class="fl-tip" hidden></div></div>
    <div class="fl-note"></div>
    <div class="fl-tools">
      <button type="button" data-zoom="0.6" aria-label="Zoom in" title="Zoom in">+</button>
      <button type="button" data-zoom="1.667" aria-label="Zoom out" title="Zoom out">−</button>
      <button type="button" data-zoom="0" title="Show everything">Fit</button>
    </div></div>`);
  stage = find(this.root, ".fl-stage");
  tip = find(this.root, ".fl-tip");
  /** @type {any} */
  plot = find(this.root, ".fl-plot");
  legend = new Legend();
  font = { size: 12, family: "sans-serif" };
  /** @type {?Scene} */
  scene = null;
  /** @type {?Frame} */
  frame = null;
  /** @type {?Sight} */
  sight = null;
  /** @type {?Look} */
  look = null;
  /** What the user, or following, has narrowed the view to. @type {?Ranges} */
  zoomed = null;
  /** A zoom to take at the next drawing, whatever its move. @type {?Ranges} */
  nextZoom = null;
  #under = find(this.root, ".fl-under").children;
  #dots = find(this.root, ".fl-dots");
  #over = find(this.root, ".fl-over");
  #tiles = new Tiles();
  #resizes = new ResizeObserver(() => this.#resize());
  #growing = 0;
  #followed = keyOf(null);
  /** @type {number[] | undefined} */
  #sizes;

  /** @param {{onPoint: (event: any) => void, onZoom: (view: MapView) => void, onRepaint: () => void}} hooks */
  constructor(hooks) {
    this.hooks = hooks;
    this.stage.prepend(this.#tiles.root);
    this.root.append(this.#tiles.credit);
    find(this.root, ".fl-tools").addEventListener("click", (event) => {
      const { zoom } = dataAt(event, "button");
      if (zoom) this.#zoomBy(Number(zoom));
    });
    listen(this);
    this.#resizes.observe(this.stage);
  }

  /** What is in view, unless the player would show just that by itself. */
  get ownZoom() {
    if (keyOf(this.zoomed) === this.#followed) return null;
    return this.zoomed ?? this.scene?.bounds ?? null;
  }

  /** @param {Scene} scene @param {{keepView: boolean, wheel: boolean}} how */
  async setScene(scene, { keepView, wheel }) {
    if (scene.id === this.scene?.id) return;
    // With a new scene, even an unzoomed view is held, so that an edit does not shift the map.
    this.zoomed = keepView ? (this.frame?.ranges ?? null) : null;
    this.scene = scene;
    this.sight = null;
    this.#sizes = undefined;
    this.#followed = keyOf(null);
    find(this.root, ".fl-note").textContent = scene.note;
    this.root.classList.toggle("fl-plain", !scene.figure);
    const { ranges, width, height, dragmode } = this.#fit(scene);
    if (scene.figure) {
      const first = !this.plot.on;
      const { data, layout } = structuredClone(scene.figure);
      [layout.xaxis.range, layout.yaxis.range] = ranges;
      const config = { displayModeBar: false, scrollZoom: wheel, doubleClick: false, showTips: false };
      await Plotly.react(
        this.plot,
        data,
        { ...layout, width, height, dragmode, hovermode: false, showlegend: false },
        config,
      );
      if (first) {
        this.plot.on("plotly_relayouting", (/** @type {any} */ change) => this.#moved(change, false));
        this.plot.on("plotly_relayout", (/** @type {any} */ change) => this.#moved(change, true));
      }
    }
    this.#reframe(scene, ranges, width, height);
    this.#resize();
  }

  /** Show a part of the map; null shows everything. @param {?Ranges} zoomed */
  setRanges(zoomed) {
    this.#look(zoomed);
    this.#repaint();
  }

  /** @param {Sight} sight @param {Look} look */
  draw(sight, look, animate = false) {
    const before = this.sight?.overlays ?? [];
    const { trace, overlays } = sight;
    this.sight = sight;
    this.look = look;
    this.tip.hidden = true;
    this.root.classList.toggle("fl-editing", look.clicks === "edit");
    if (this.scene?.figure && trace.step.sizes && trace.step.sizes !== this.#sizes) {
      this.#sizes = trace.step.sizes;
      Plotly.restyle(this.plot, { "marker.size": [this.#sizes] }, [this.plot.data.length - 1]);
    }
    this.#follow(sight, look);
    const moving = animate && !REDUCED_MOTION.matches && trace.flows.size < MAX_ANIMATED_FLOWS;
    this.#paint(moving, true);
    if (moving && overlays.some(({ type }) => type === "circle")) this.#grow(before, performance.now());
  }

  destroy() {
    this.#resizes.disconnect();
    cancelAnimationFrame(this.#growing);
    if (this.plot.on) Plotly.purge(this.plot);
  }

  /** @param {Sight} sight @param {Look} look */
  #follow(sight, look) {
    if (!this.frame) return;
    const crowdedProof = sight.spotlight && this.frame.sites.length > MAX_SITES_OF_WHOLE_PROOF;
    const ranges = look.follow || crowdedProof ? rangesOfMove(sight, this.frame) : null;
    // The user's own zoom lasts until the move is another.
    const key = keyOf(ranges);
    if (this.nextZoom || key !== this.#followed) this.#look(this.nextZoom ?? ranges);
    this.nextZoom = null;
    this.#followed = key;
  }

  /** @param {boolean} moving @param {boolean} settled */
  #paint(moving, settled) {
    const { sight, look, scene } = this;
    if (!sight || !look || !scene || !this.frame) return;
    // A caller may have moved the points.
    const placed = sight.trace.scene;
    if (placed !== this.frame.scene)
      this.frame = new Frame(placed, this.frame.ranges, this.frame.width, this.frame.height);
    cancelAnimationFrame(this.#growing);
    const { circles, under, dots, over, tags, legend, ownClients } = paint(
      sight,
      this.frame,
      look,
      this.font,
      !placed.figure,
    );
    this.legend = legend;
    this.root.classList.toggle("fl-moving", moving);
    this.root.classList.toggle("fl-own-clients", ownClients);
    this.root.classList.toggle("fl-streets", look.streets);
    this.#tiles.show(this.frame, look.streets, settled);
    write(this.#under[0], circles);
    write(this.#under[1], under);
    patch(this.#dots, dots);
    write(this.#over.children[0], over);
    patch(this.#over.children[1], tags);
  }

  #repaint(settled = true) {
    this.#paint(false, settled);
    this.hooks.onRepaint();
  }

  /** @param {Overlay[]} before @param {number} began */
  #grow(before, began) {
    if (!this.sight || !this.frame) return;
    const share = Math.min(1, (performance.now() - began) / GROWTH_MS);
    write(this.#under[0], drawCircles(this.sight.overlays, before, share, this.frame));
    if (share < 1) this.#growing = requestAnimationFrame(() => this.#grow(before, began));
  }

  /** @param {Scene} scene */
  #fit({ bounds }) {
    const width = Math.max(this.stage.clientWidth, LEAST_PIXELS);
    const height = Math.max(this.stage.clientHeight, LEAST_PIXELS);
    // On a phone a finger scrolls the page until the map is zoomed.
    const dragmode = TOUCH.matches && !this.zoomed ? false : "pan";
    return { ranges: fitted(this.zoomed ?? bounds, width, height), width, height, dragmode };
  }

  /** @param {?Ranges} zoomed */
  #look(zoomed) {
    this.zoomed = zoomed;
    if (!this.scene) return;
    const { ranges, ...layout } = this.#fit(this.scene);
    if (this.scene.figure)
      Plotly.relayout(this.plot, { "xaxis.range": [...ranges[0]], "yaxis.range": [...ranges[1]], ...layout });
    this.#reframe(this.scene, ranges, layout.width, layout.height);
  }

  /** @param {Scene} scene @param {Ranges} ranges @param {number} width @param {number} height */
  #reframe(scene, ranges, width, height) {
    const { fontSize, fontFamily } = getComputedStyle(this.#over);
    this.frame = new Frame(scene, ranges, width, height);
    this.font = { size: Number.parseFloat(fontSize) || 12, family: fontFamily };
    this.stage.dataset.ranges = JSON.stringify(ranges);
  }

  /** @param {Record<string, number>} change @param {boolean} finished */
  #moved(change, finished) {
    // Only the user's gestures report each end of a range by itself.
    if (!this.frame || !("xaxis.range[0]" in change || "yaxis.range[0]" in change)) return;
    const { scene, ranges, width, height } = this.frame;
    this.zoomed = ["x", "y"].map((axis, which) =>
      [0, 1].map((end) => change[`${axis}axis.range[${end}]`] ?? ranges[which][end]),
    );
    this.#reframe(scene, this.zoomed, width, height);
    this.#repaint(finished);
    if (finished) this.hooks.onZoom(this);
  }

  /** @param {number} factor  Zero shows everything. */
  #zoomBy(factor) {
    const scaled = (/** @type {number[]} */ [low, high]) =>
      [-1, 1].map((side) => (low + high + side * factor * (high - low)) / 2);
    this.setRanges(factor && this.frame ? this.frame.ranges.map(scaled) : null);
    this.hooks.onZoom(this);
  }

  #resize() {
    const { frame, stage } = this;
    const changed =
      frame && stage.clientWidth && (frame.width !== stage.clientWidth || frame.height !== stage.clientHeight);
    if (changed) this.setRanges(this.zoomed);
  }
}
