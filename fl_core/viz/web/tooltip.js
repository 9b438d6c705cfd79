// What hovering over a site or client says.

import { curveSketch } from "./curves.js";
import { escape, number } from "./text.js";

function siteLines(trace, site) {
  const { costs, capacities, status, curves } = trace.scene.sites;
  const load = number(trace.loads[site]);
  return [
    `${trace.isOpen[site] ? "Open" : "Closed"} site${status[site] ? `, forced ${escape(status[site])}` : ""}`,
    trace.scene.chargesOpening && !curves && `Opening cost ${number(costs[site])}`,
    capacities[site] === null ? trace.isOpen[site] && `Load ${load}` : `Load ${load} of ${number(capacities[site])}`,
    trace.minLoad && `Minimum load ${number(trace.minLoad)}`,
    curves && curveSketch(curves[site], trace.loads[site], null, curves),
  ];
}

function clientLines(trace, client) {
  const flows = [...trace.flows.values()].filter((flow) => flow.client === client);
  const unit = trace.scene.greatCircle ? " km" : "";
  return [
    `Client with demand ${number(trace.demands[client])}`,
    ...flows.map(({ site, amount, distance }) =>
      `${number(amount)} from ${escape(trace.scene.sites.names[site])}, ${number(distance)}${unit} away`),
  ];
}

/** A site that stands on a client is described together with it. */
export function tooltip(trace, frame, { type, index }) {
  const part = (name, lines) => `<strong>${escape(name)}</strong>${lines.filter(Boolean).map((line) => `<div>${line}</div>`).join("")}`;
  const clientPart = (client) => part(trace.scene.clients.names[client], clientLines(trace, client));
  if (type === "client") return clientPart(index);
  const [x, y] = frame.sites[index];
  const under = frame.clients.findIndex((point) => Math.hypot(point[0] - x, point[1] - y) < 2);
  return part(trace.scene.sites.names[index], siteLines(trace, index)) + (under < 0 ? "" : `<hr>${clientPart(under)}`);
}
