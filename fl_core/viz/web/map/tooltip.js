// What hovering over a site or client says.

import { curveSketch } from "../panel/curves.js";
import { escapeHtml, number, withUnit } from "../text.js";

/** @import {Trace} from "../trace.js" */

/** @param {Trace} trace @param {number} site */
function siteLines(trace, site) {
  const { sites, rules } = trace.scene;
  const status = sites.status[site];
  const capacity = sites.capacities[site];
  const state = trace.isOpen[site] ? "Open site" : "Closed site";
  const lines = [status ? `${state}, forced ${status}` : state];
  if (rules.chargesOpening && !sites.curves)
    lines.push(`Opening cost ${withUnit(trace.openingCost(site), rules.costUnit)}`);
  if (trace.flows.size && trace.isOpen[site]) {
    const load = `Load ${number(trace.loads[site])}`;
    lines.push(capacity === null ? load : `${load} of ${number(capacity)}`);
  } else if (capacity !== null) lines.push(`Capacity ${number(capacity)}`);
  if (trace.minLoad > 0) lines.push(`Minimum load ${number(trace.minLoad)}`);
  return lines;
}

/** @param {Trace} trace @param {number} client */
function clientLines({ flows, demands, scene }, client) {
  const served = [...flows.values()].filter((flow) => flow.client === client);
  const away = (/** @type {?number} */ distance) =>
    distance === null ? "" : `, ${withUnit(distance, scene.rules.distanceUnit)} away`;
  return [
    `Client with demand ${number(demands[client])}`,
    ...served.map(({ site, amount, distance }) => `${number(amount)} from ${scene.sites.names[site]}${away(distance)}`),
  ];
}

/** @param {string} name @param {string[]} lines */
const part = (name, lines) =>
  `<strong>${escapeHtml(name)}</strong>${lines.map((line) => `<div>${escapeHtml(line)}</div>`).join("")}`;

/** A site that stands on a client is described together with it. @param {Trace} trace @param {import("./frame.js").Frame} frame @param {{type: string, index: number}} hit */
export function tooltip(trace, frame, { type, index }) {
  const { sites, clients } = trace.scene;
  const clientPart = (/** @type {number} */ client) => part(clients.names[client], clientLines(trace, client));
  if (type === "client") return clientPart(index);
  const [x, y] = frame.sites[index];
  const under = frame.clients.findIndex((point) => Math.hypot(point[0] - x, point[1] - y) < 2);
  const curve = sites.curves ? curveSketch(sites.curves[index], trace.loads[index], null, sites.curves) : "";
  return part(sites.names[index], siteLines(trace, index)) + curve + (under < 0 ? "" : `<hr>${clientPart(under)}`);
}
