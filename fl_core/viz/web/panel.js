// The parts of the panel beside the map, as markup.

import { escape, number, signed } from "./text.js";

const cell = (value) => (typeof value === "string" ? `<td>${escape(value)}</td>` : `<td class="fl-number">${number(value)}</td>`);

function change(now, before) {
  const delta = before === undefined || Math.abs(now - before) <= 1e-11 * Math.max(now, before) ? 0 : now - before;
  return `<td class="fl-number ${delta < 0 ? "fl-gain" : "fl-loss"}">${delta ? signed(delta) : ""}</td>`;
}

/** Opening plus service, and what this step did to each. */
export function ledger({ step, previous, scene }) {
  const total = (one) => one && one.opening + one.service;
  const row = (name, now, before, style = "") => `<tr class="${style}"><th>${name}</th>${cell(now)}${change(now, before)}</tr>`;
  const note = (name, value, text = number(value)) => (value === null ? "" : `<tr class="fl-aside"><th>${name}</th><td class="fl-number">${text}</td><td></td></tr>`);
  const estimate = step.estimate === null ? "" : `<tr class="fl-aside"><td colspan="3">Estimated change ${signed(step.estimate)}, exact ${signed(step.change ?? total(step) - total(previous))}</td></tr>`;
  return `<table class="fl-ledger">
    ${scene.chargesOpening ? row(scene.sites.curves ? "Sites" : "Opening", step.opening, previous?.opening) + row("Service", step.service, previous?.service) : ""}
    ${row(step.unserved ? "Cost so far" : "Total cost", total(step), total(previous), "fl-total")}
    ${note("Unserved demand", step.unserved || null)}${note("Lower bound", step.bound)}${estimate}</table>`;
}

export function rejected({ step, isLast }) {
  if (!step.rejected.length) return "";
  const rows = step.rejected.map(({ text, change: price }, place) =>
    `<tr data-rival="${place}"><td>${escape(text)}</td><td class="fl-number">${price === null ? "not feasible" : signed(price)}</td></tr>`);
  return `<h4>${isLast ? "The best moves left" : "Passed over"}</h4><table class="fl-rivals">${rows.join("")}</table>`;
}

export function pseudocode({ run, step }) {
  const lines = run.pseudocode.map((line, place) =>
    `<li${place + 1 === step.line ? ' aria-current="step"' : ""}>${escape(line)}</li>`);
  return lines.length ? `<ol class="fl-code" aria-label="Pseudocode">${lines.join("")}</ol>` : "";
}

export function tables(overlays) {
  return overlays.filter(({ type }) => type === "table").map(({ title, columns, rows, chosen }) => {
    const numeric = (column) => rows.some((row) => typeof row[column] !== "string");
    const head = columns.map((name, column) => `<th${numeric(column) ? ' class="fl-number"' : ""}>${escape(name)}</th>`);
    const body = rows.map((row, place) => `<tr${chosen.includes(place) ? ' class="fl-chosen"' : ""}>${row.map(cell).join("")}</tr>`);
    return `<h4>${escape(title)}</h4><table class="fl-table"><tr>${head.join("")}</tr>${body.join("")}</table>`;
  }).join("");
}

/** Tabs that unfold a step; `groups` are [heading, details], and `selected` counts through all of them. */
export function unfolding(groups, selected) {
  let place = -1;
  const shown = groups.flatMap(([, details]) => details)[selected];
  const tabs = groups.filter(([, details]) => details.length).map(([heading, details]) => {
    const buttons = details.map(({ title }) =>
      `<button data-detail="${++place}" data-focus="detail-${place}" aria-pressed="${place === selected}">${escape(title)}</button>`);
    return `<h4>${heading}</h4><div class="fl-tabs">${buttons.join("")}</div>`;
  });
  return tabs.join("") + (shown ? `<p class="fl-detail">${escape(shown.text)}</p>` : "");
}

/** A button for each stretch of steps in one phase. */
export function phases({ run, at }) {
  const starts = [];
  run.steps.forEach(({ phase }, step) => {
    if (phase && phase !== starts.at(-1)?.phase) starts.push({ phase, step });
  });
  if (starts.length < 2) return "";
  // Phases that alternate get one button each, which leads to the next time round.
  const names = [...new Set(starts.map(({ phase }) => phase))];
  const current = starts.findLast(({ step }) => step <= at);
  return names.map((name, place) => {
    const own = starts.filter(({ phase }) => phase === name);
    const { step } = own.find((start) => start.step > at) ?? own[0];
    return `<button data-go="${step}" data-focus="phase-${place}" aria-pressed="${name === current?.phase}">${escape(name)}</button>`;
  }).join("");
}

/** The key to the map; it lists only what these runs can show. */
export function legend(scene, runs) {
  const item = (shape, words) => `<span><svg viewBox="-1 0 23 14" aria-hidden="true">${shape}</svg>${words}</span>`;
  const steps = runs.flatMap((run) => run.steps);
  const serves = steps.some((step) => step.amounts.length);
  const limited = scene.sites.capacities.some((capacity) => capacity !== null);
  const minimum = scene.minLoad || steps.some((step) => step.minLoad);
  const bar = `<rect class="fl-track" x="1" y="4" width="18" height="6"/><rect class="fl-fill fl-open" x="1" y="4" width="13" height="6"/>`;
  const line = (style) => `<path class="fl-flow ${style}" style="--width:1.6px" d="M1 7H19"/>`;
  return [
    serves && item(`<path class="fl-site-open" d="M4 1h12v12H4z"/>`, "open"),
    item(`<path class="fl-site-shut" d="M10 1l6 6-6 6-6-6z"/>`, serves ? "closed" : "site"),
    scene.sites.status.includes("open") && item(`<path class="fl-site-forced" d="M4 1h12v12H4z"/>`, "forced open"),
    scene.sites.status.includes("closed") && item(`<path class="fl-site-banned" d="M5 2l10 10M15 2L5 12"/>`, "forced closed"),
    item(`<circle class="fl-fill fl-neutral" cx="10" cy="7" r="4.5"/>`, "client, by demand"),
    serves && minimum && item(`${bar}<path class="fl-tick" d="M10 2v10"/>`, "load, minimum"),
    serves && !minimum && limited && item(bar, "load"),
    serves && (minimum || limited) && item(line("fl-steady fl-split"), "split"),
    steps.length > runs.length && item(line("fl-joined"), "moves here") + item(line("fl-left"), "from here"),
  ].filter(Boolean).join("");
}
