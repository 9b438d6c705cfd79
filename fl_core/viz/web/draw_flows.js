// Who serves whom, as a handful of SVG paths however many clients there are.

import { pair, ring } from "./frame.js";

const WIDTHS = 4;

/** Collects segments by style. On a network, flows follow its edges and add up along them. */
class Lines {
  constructor(frame, routes) {
    Object.assign(this, { frame, routes, segments: new Map() });
  }

  add(style, site, client, amount) {
    const { scene, sites, clients, nodes } = this.frame;
    const hops = this.routes?.[scene.siteNodes[site]];
    if (!hops) return this.#put(`${style} ${site} ${client}`, style, clients[client], sites[site], amount);
    let node = scene.clientNodes[client];
    this.#put(`${style} c${client}`, style, clients[client], nodes[node], amount);
    for (; hops[node] >= 0; node = hops[node]) {
      this.#put(`${style} ${node} ${hops[node]}`, style, nodes[node], nodes[hops[node]], amount);
    }
    this.#put(`${style} s${site}`, style, nodes[node], sites[site], amount);
  }

  #put(key, style, from, to, amount) {
    const known = this.segments.get(key);
    if (known) known.amount += amount;
    else if (from[0] !== to[0] || from[1] !== to[1]) this.segments.set(key, { style, from, to, amount });
  }

  markup(thickness) {
    let [least, most] = [Infinity, 0];
    for (const { amount } of this.segments.values()) [least, most] = [Math.min(least, amount), Math.max(most, amount)];
    const paths = new Map();
    for (const { style, from, to, amount } of this.segments.values()) {
      const width = most > least ? Math.ceil(WIDTHS * Math.sqrt(amount / most) - 1e-9) : 2;
      const key = `class="fl-flow ${style}" style="--width:${(thickness * (0.25 + 0.45 * width)).toFixed(2)}px"`;
      paths.set(key, `${paths.get(key) ?? ""}M${pair(from)}L${pair(to)}`);
    }
    return [...paths].map(([attributes, path]) => `<path ${attributes} d="${path}"/>`).join("");
  }
}

/** @param {import("./trace.js").Trace} trace @param {import("./frame.js").Frame} frame */
export function drawFlows(trace, frame, highlight) {
  const { step, demands } = trace;
  const lines = new Lines(frame, trace.run.routes);
  const gained = new Set();
  const pairOf = (site, client) => client * trace.isOpen.length + site;
  // Where demand itself changes from step to step, growing or shrinking in place is not a move.
  const changes = (sign) => new Set(step.clients.filter((_, row) => sign * step.amounts[row] > 0));
  const [grew, shrank] = step.demands ? [changes(1), changes(-1)] : [];
  const moves = (row) => highlight && (!step.demands || (grew.has(step.clients[row]) && shrank.has(step.clients[row])));
  step.amounts.forEach((amount, row) => {
    if (amount > 0 && moves(row)) gained.add(pairOf(step.sites[row], step.clients[row]));
  });
  const served = new Float64Array(demands.length);
  const shares = new Uint16Array(demands.length);
  for (const { client, amount } of trace.flows.values()) {
    served[client] += amount;
    shares[client] += 1;
  }
  const split = (client) => (shares[client] > 1 ? " fl-split" : "");
  for (const [key, { site, client, amount }] of trace.flows) {
    if (!gained.has(key)) lines.add(`fl-steady${split(client)}`, site, client, amount);
  }
  step.amounts.forEach((amount, row) => {
    if (amount < 0 && moves(row)) lines.add("fl-left", step.sites[row], step.clients[row], -amount);
  });
  for (const key of gained) {
    const flow = trace.flows.get(key);
    if (flow) lines.add(`fl-joined${split(flow.client)}`, flow.site, flow.client, flow.amount);
  }
  const crowded = demands.length > 400;
  // While nothing is served, a ring on every client would say nothing.
  const waiting = trace.flows.size && step.unserved
    ? frame.clients.filter((_, client) => served[client] < demands[client] * (1 - 1e-7))
    : [];
  return `${lines.markup(crowded ? 0.55 : trace.run.routes ? 1.9 : 1.15)}
    <path class="fl-waiting" d="${waiting.map((point) => ring(point, Math.min(14, Math.round(2 + 64 / Math.sqrt(demands.length))))).join("")}"/>`;
}
