// Sites: a filled square if open, a hollow diamond if closed, with a load bar and a name.

import { pair, round } from "./frame.js";
import { escape, shorten } from "./text.js";

const MAX_NAMED = 40;
const MAX_FOCUSABLE = 200;

const square = ([x, y], half) => `M${pair([x - half, y - half])}h${round(2 * half)}v${round(2 * half)}h${round(-2 * half)}z`;
export const diamond = ([x, y], half) => `M${pair([x, y - half])}L${pair([x + half, y])}L${pair([x, y + half])}L${pair([x - half, y])}z`;
export const cross = ([x, y], half) => `M${pair([x - half, y - half])}L${pair([x + half, y + half])}M${pair([x + half, y - half])}L${pair([x - half, y + half])}`;
const plus = ([x, y], half) => `M${pair([x - half, y])}h${round(2 * half)}M${pair([x, y - half])}v${round(2 * half)}`;

/** A bar under a site, filled to `share`, with a tick at the share `tick`. */
export function bar([x, y], size, share, tone, tick = null) {
  const [width, high] = [round(size * 3.4), round(Math.max(3, size * 0.62))];
  const [left, top] = [round(x - width / 2), round(y + size + 3)];
  const mark = tick === null ? "" : `<path class="fl-tick" d="M${round(left + width * tick)} ${top - 2}v${high + 4}"/>`;
  return `<rect class="fl-track" x="${left}" y="${top}" width="${width}" height="${high}"/>
    <rect class="fl-fill fl-${tone}" x="${left}" y="${top}" width="${round(width * Math.max(0, Math.min(1, share)))}" height="${high}"/>${mark}`;
}

export const isOverloaded = (trace, site) => trace.loads[site] > (trace.scene.sites.capacities[site] ?? Infinity) * (1 + 1e-7);

function loadBar(trace, site, point, size) {
  const [load, capacity] = [trace.loads[site], trace.scene.sites.capacities[site]];
  if (trace.minLoad) {
    // The tick in the middle is the minimum.
    return bar(point, size, load / (2 * trace.minLoad), load < trace.minLoad * (1 - 1e-7) ? "warning" : "open", 0.5);
  }
  if (capacity === null) return "";
  if (isOverloaded(trace, site)) return bar(point, size, 1, "warning", capacity / load);
  return bar(point, size, capacity ? load / capacity : 0, "open");
}

/**
 * @param {import("./trace.js").Trace} trace
 * @param {import("./frame.js").Frame} frame
 * @param {import("./labels.js").Labels} labels
 * @param {{highlight: boolean, gauged: Set<number>, focusable: boolean}} look
 */
export function drawSites(trace, frame, labels, { highlight, gauged, focusable }) {
  const { names, status } = trace.scene.sites;
  const size = frame.siteSize;
  const opened = new Set(highlight ? trace.step.opened : []);
  const closed = new Set(highlight ? trace.step.closed : []);
  const visible = names.map((_, site) => site).filter((site) => frame.holds(frame.sites[site]));
  // Among hundreds of closed sites, the few open ones must still stand out.
  const crowded = visible.length > 400;
  const few = visible.filter((site) => trace.isOpen[site]).length <= 150;
  const paths = { remote: "", shut: "", open: "", opening: "", closing: "", plus: "", cross: "", forced: "", banned: "" };
  let [halos, bars, buttons] = ["", "", ""];
  for (const site of visible) {
    const point = frame.sites[site];
    const big = Math.max(size, 5.5) * 1.15;
    if (opened.has(site) || closed.has(site)) {
      const opens = opened.has(site);
      paths[opens ? "opening" : "closing"] += square(point, big);
      paths[opens ? "plus" : "cross"] += opens ? plus(point, big * 0.6) : cross(point, big * 0.5);
      halos += `<circle class="fl-halo fl-${opens ? "gain" : "loss"}" cx="${round(point[0])}" cy="${round(point[1])}" r="${round(big * 2.5)}"/>`;
    } else if (trace.isOpen[site]) paths.open += square(point, Math.max(size, crowded && few ? 5.5 : 0));
    else paths[crowded ? "remote" : "shut"] += diamond(point, size * (visible.length > 150 ? 0.7 : 0.95));
    if (status[site] === "open") paths.forced += square(point, size + 3.5);
    if (status[site] === "closed") paths.banned += cross(point, size);
    if (trace.isOpen[site] && !gauged.has(site)) bars += loadBar(trace, site, point, opened.has(site) ? big : size);
    if (visible.length <= 150 || trace.isOpen[site]) labels.reserve(point, size);
    if (focusable && visible.length <= MAX_FOCUSABLE) {
      buttons += `<path class="fl-target" d="${square(point, size + 5)}" tabindex="0" role="button" data-site="${site}"
        data-focus="site-${site}" aria-label="${escape(names[site])}, ${trace.isOpen[site] ? "open" : "closed"}"/>`;
    }
  }
  const shapes = Object.entries(paths).map(([name, path]) => (path ? `<path class="fl-site-${name}" d="${path}"/>` : ""));
  return halos + shapes.join("") + bars + buttons;
}

/** Name the sites that this step changes or overloads. */
export function nameChanges(trace, frame, labels, highlight) {
  const { names } = trace.scene.sites;
  const named = new Set();
  const say = (site, words, tone, needed) => {
    named.add(site);
    labels.add(frame.sites[site], Math.max(frame.siteSize, 5.5) + 4, `${shorten(names[site], 22)} ${words}`, `fl-strong fl-${tone}`, needed);
  };
  const { opened, closed } = trace.step;
  if (highlight && opened.length + closed.length <= MAX_NAMED) {
    const few = opened.length + closed.length <= 8;
    for (const site of opened) say(site, trace.run.badges[0], "gain", few);
    for (const site of closed) say(site, trace.run.badges[1], "loss", few);
  }
  trace.loads.forEach((load, site) => {
    if (isOverloaded(trace, site)) say(site, `is ${Math.ceil(100 * (load / trace.scene.sites.capacities[site] - 1) - 1e-6)} % over`, "warning", true);
  });
  return named;
}

/** Name the rest as room allows, open sites first. */
export function nameOthers(trace, frame, labels, named) {
  const { names } = trace.scene.sites;
  const visible = names.map((_, site) => site).filter((site) => !named.has(site) && frame.holds(frame.sites[site]));
  const open = visible.filter((site) => trace.isOpen[site]);
  const rest = visible.length <= MAX_NAMED ? visible.filter((site) => !trace.isOpen[site]) : [];
  for (const site of [...(open.length <= MAX_NAMED ? open : []), ...rest]) {
    labels.add(frame.sites[site], frame.siteSize + 2, shorten(names[site], 22), trace.isOpen[site] ? "fl-strong" : "fl-faint");
  }
  const clients = trace.scene.clients.names;
  const seen = clients.length > 2000 ? [] : clients.map((_, client) => client).filter((client) => frame.holds(frame.clients[client]));
  if (seen.length > 14) return;
  for (const client of seen) {
    if (!names.includes(clients[client])) labels.add(frame.clients[client], 11, shorten(clients[client], 22), "fl-faint fl-italic");
  }
}
