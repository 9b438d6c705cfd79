// Map coordinates to pixels, for one state of the zoom.

import { pair, ring, round } from "./shapes.js";

/** @import {Anchor, Point, Ranges, Scene} from "../types.js" */

const EARTH_RADIUS_KM = 6371.0088;
export const KM_PER_DEGREE = (EARTH_RADIUS_KM * Math.PI) / 180;
export const RADIANS = Math.PI / 180;

const CORNERS_OF_A_BALL = 48;
/** In pixels: how far outside the view a point still shows its edge. */
const OVERHANG = 8;
/** In pixels: how near a point the pointer must be, and how near if only one kind of point can be picked. */
const REACH = 14;
const WIDE_REACH = 22;
const SITES_HEAD_START = 5;

/** Ranges widened to the shape of a stage, so that a resize never drifts the zoom. @param {Ranges} ranges @param {number} width @param {number} height */
export function fitted([x, y], width, height) {
  const perPixel = Math.max((x[1] - x[0]) / width, (y[1] - y[0]) / height);
  const about = (/** @type {number[]} */ [low, high], /** @type {number} */ pixels) =>
    [-1, 1].map((side) => (low + high + side * perPixel * pixels) / 2);
  return [about(x, width), about(y, height)];
}

export class Frame {
  /** @param {Scene} scene @param {Ranges} ranges @param {number} width @param {number} height */
  constructor(scene, ranges, width, height) {
    this.scene = scene;
    this.ranges = ranges;
    this.width = width;
    this.height = height;
    this.xScale = width / (ranges[0][1] - ranges[0][0]);
    this.yScale = height / (ranges[1][1] - ranges[1][0]);
    this.clients = this.#project(scene.clients.xy);
    this.nodes = this.#project(scene.nodes);
    this.sites = this.#project(scene.sites.xy);
    this.visibleSites = [...this.sites.keys()].filter((site) => this.holds(this.sites[site]));
    this.visibleClients = [...this.clients.keys()].filter((client) => this.holds(this.clients[client]));
    /** Half the side of an open site's square: smaller as the view gets crowded. */
    this.siteSize = Math.max(3, Math.min(8.5, Math.sqrt(this.#roomForEachSite()) / 9));
    this.#fanOut();
  }

  /** @param {number} x @param {number} y */
  toPixel(x, y) {
    return [(x - this.ranges[0][0]) * this.xScale, (this.ranges[1][1] - y) * this.yScale];
  }

  /** @param {Point} pixel */
  toMap([x, y]) {
    return [this.ranges[0][0] + x / this.xScale, this.ranges[1][1] - y / this.yScale];
  }

  /** @param {Point} pixel */
  holds([x, y]) {
    return x > -OVERHANG && y > -OVERHANG && x < this.width + OVERHANG && y < this.height + OVERHANG;
  }

  /** @param {Anchor} anchor @returns {Point} */
  locate([type, value]) {
    if (type === "xy") return this.toPixel(value[0], value[1]);
    if (type === "site") return this.sites[value];
    if (type === "client") return this.clients[value];
    if (type === "node") return this.nodes[value];
    const points = /** @type {Anchor[]} */ (value).map((inner) => this.locate(inner));
    return [0, 1].map((axis) => points.reduce((sum, point) => sum + point[axis], 0) / points.length);
  }

  /** The outline of all points at a distance from an anchor; on a globe that is no circle on the map. @param {Anchor} anchor @param {number} distance */
  ball(anchor, distance) {
    const { measure, unit, kmPerUnit, projection } = this.scene;
    const centre = this.locate(anchor);
    if (measure !== "sphere" || !projection) return ring(centre, round(Math.min(distance * unit * this.yScale, 1e5)));
    const [east, north] = this.toMap(centre);
    const arc = Math.min((distance * (kmPerUnit ?? 1)) / KM_PER_DEGREE, 179) * RADIANS;
    const sin = Math.sin(north * RADIANS);
    const cos = Math.cos(north * RADIANS);
    const points = Array.from({ length: CORNERS_OF_A_BALL }, (_, turn) => {
      const bearing = (2 * Math.PI * turn) / CORNERS_OF_A_BALL;
      const lat = Math.asin(sin * Math.cos(arc) + cos * Math.sin(arc) * Math.cos(bearing));
      const lon = Math.atan2(Math.sin(bearing) * Math.sin(arc) * cos, Math.cos(arc) - sin * Math.sin(lat));
      return pair(this.toPixel(east + (lon / RADIANS) * projection.narrowing, lat / RADIANS));
    });
    return `M${points.join("L")}z`;
  }

  /**
   * The site or client under a pixel. A site wins a close call, since it is drawn on top.
   * @param {Point} pixel
   * @param {string} only  "sites" or "clients", if the other kind is not to be found.
   * @returns {?{type: string, index: number}}
   */
  hit([x, y], only = "") {
    /** @type {?{type: string, index: number}} */
    let best = null;
    let nearest = only ? WIDE_REACH : REACH;
    /** @param {string} type @param {Point[]} points @param {number} headStart */
    const search = (type, points, headStart) => {
      points.forEach((point, index) => {
        const away = Math.hypot(point[0] - x, point[1] - y) - headStart;
        if (away >= nearest) return;
        best = { type, index };
        nearest = away;
      });
    };
    if (only !== "clients") search("site", this.sites, SITES_HEAD_START);
    if (only !== "sites") search("client", this.clients, 0);
    return best;
  }

  /** In square pixels. Empty parts of the map give a huddle of sites no room. */
  #roomForEachSite() {
    const cells = new Set(this.visibleSites.map((site) => String(this.sites[site].map((at) => Math.floor(at / 50)))));
    return Math.min(this.width * this.height, 9000 * Math.max(cells.size, 6)) / Math.max(this.visibleSites.length, 1);
  }

  /** @param {number[]} xy */
  #project(xy) {
    return Array.from({ length: xy.length / 2 }, (_, place) => this.toPixel(xy[2 * place], xy[2 * place + 1]));
  }

  /** Sites at one spot would hide each other, so they stand round it. */
  #fanOut() {
    const { xy } = this.scene.sites;
    /** @type {Map<string, Point[]>} */
    const groups = new Map();
    this.sites.forEach((point, site) => {
      const spot = `${xy[2 * site]} ${xy[2 * site + 1]}`;
      groups.set(spot, [...(groups.get(spot) ?? []), point]);
    });
    for (const group of groups.values()) {
      if (group.length < 2) continue;
      const radius = Math.min(40, (1.25 * this.siteSize) / Math.sin(Math.PI / group.length));
      group.forEach((point, place) => {
        point[0] -= radius * Math.cos((2 * Math.PI * place) / group.length);
        point[1] -= radius * Math.sin((2 * Math.PI * place) / group.length);
      });
    }
  }
}
