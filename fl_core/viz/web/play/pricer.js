// Prices for open sets that no step visits: worked out here, looked up, or asked of the server.

import { listing } from "../text.js";
import { AGREEMENT } from "../tolerances.js";
import { costOf } from "../trace.js";
import { DirectPricer } from "./price.js";

/** @import {Position, Pricing, Scene} from "../types.js" */

const HINT_MS = 3000;
/** Beyond this many pairs, a server finds the best move sooner. */
const MAX_HINT_PAIRS = 20000;

/** @param {number[]} open @param {number[]} sites */
export function flipped(open, sites) {
  const after = new Set(open);
  for (const site of sites) if (!after.delete(site)) after.add(site);
  return [...after].sort((a, b) => a - b);
}

/** "open A and close B" @param {Scene} scene @param {number[]} before @param {number[]} after */
export function describeChange({ sites }, before, after) {
  /** @param {string} verb @param {number[]} these @param {number[]} butNot */
  const part = (verb, these, butNot) => {
    const names = these.filter((site) => !butNot.includes(site)).map((site) => sites.names[site]);
    return names.length ? [`${verb} ${listing(names)}`] : [];
  };
  return [...part("open", after, before), ...part("close", before, after)].join(" and ") || "change nothing";
}

/** Solutions come before other positions, and those that serve more before those that serve less. @param {Position} one @param {Position} other */
function isBetter(one, other) {
  if (!one.fault !== !other.fault) return !one.fault;
  if (Math.abs(one.unserved - other.unserved) > AGREEMENT * other.unserved) return one.unserved < other.unserved;
  return costOf(one) < costOf(other) * (1 - AGREEMENT);
}

export class Pricer {
  /** @type {?{id: unknown, resolve: (value: any) => void}} */
  #awaited = null;

  /** @param {Scene} scene @param {?Pricing | undefined} pricing @param {(event: object) => unknown} send */
  constructor(scene, pricing, send) {
    this.scene = scene;
    this.send = send;
    this.direct = pricing?.direct ? new DirectPricer(scene, pricing.direct) : null;
    this.table = new Map(Object.entries(pricing?.table ?? {}));
    this.canAsk = Boolean(pricing?.ask);
  }

  get busy() {
    return this.#awaited !== null;
  }

  /** Null where no price is to be had. @param {number[]} open @returns {Promise<?Position>} */
  async price(open) {
    const position = this.#known(open) ?? (await this.#ask({ type: "price", open }));
    if (position && !this.direct) this.table.set(String(open), position);
    return position;
  }

  /**
   * The best open set one add, drop or swap away, or null if none is better; and whether all were tried.
   * @param {Position} position
   * @returns {Promise<{open: ?number[], complete: boolean}>}
   */
  async bestChange(position) {
    const { sites, clients, rules } = this.scene;
    const isQuickHere = this.direct && sites.names.length * clients.names.length <= MAX_HINT_PAIRS;
    if (this.canAsk && !isQuickHere) {
      return (await this.#ask({ type: "hint", open: position.open })) ?? { open: null, complete: false };
    }
    const free = [...sites.names.keys()].filter((site) => !sites.status[site]);
    const leaving = free.filter((site) => position.open.includes(site));
    const entering = free.filter((site) => !position.open.includes(site));
    const drops = leaving.map((site) => [site]);
    const adds = position.open.length < rules.maxOpen ? entering.map((site) => [site]) : [];
    const swaps = leaving.flatMap((out) => entering.map((site) => [out, site]));
    const deadline = performance.now() + HINT_MS;
    let best = position;
    let complete = true;
    for (const move of [...drops, ...adds, ...swaps]) {
      const other = performance.now() < deadline && this.#known(flipped(position.open, move));
      if (!other) complete = false;
      else if (isBetter(other, best)) best = other;
    }
    return { open: best === position ? null : best.open, complete };
  }

  /** @param {import("../types.js").Live["answer"]} answer */
  accept(answer) {
    if (!answer || answer.id !== this.#awaited?.id) return;
    this.#awaited?.resolve(answer.value);
    this.#awaited = null;
  }

  /** @param {number[]} open */
  #known(open) {
    return this.direct?.price(open) ?? this.table.get(String(open));
  }

  /** The server answers only the latest question, so an earlier one is given up. @param {object} event @returns {Promise<any>} */
  async #ask(event) {
    this.#awaited?.resolve(null);
    if (!this.canAsk) return null;
    return new Promise((resolve) => {
      this.#awaited = { id: this.send(event), resolve };
    });
  }
}
