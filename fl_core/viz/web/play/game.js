// Play: the learner opens and closes sites, against the scores of the algorithms.

import { column, escapeHtml, listing, number, signed, withUnit } from "../text.js";
import { SENT } from "../tolerances.js";
import { costOf, Trace } from "../trace.js";
import { ringsOn } from "./preview.js";
import { describeChange, flipped } from "./pricer.js";

/** @import {Opponent, Overlay, Position, Run, Scene} from "../types.js" */

/** Below zero if `cost` is the lower one, and zero if they differ by rounding error. @param {number} cost @param {number} other */
const against = (cost, other) => (Math.abs(cost - other) <= SENT * Math.max(cost, other) ? 0 : cost - other);

/** @param {Scene} scene @param {Position} before @param {Position} after */
function sentence(scene, before, after) {
  const move = `You ${describeChange(scene, before.open, after.open)}`;
  const { costName, costUnit, twoCosts, service } = scene.rules;
  if (after.fault) return `${move}. Not a solution yet. ${after.fault}`;
  const total = `the ${costName} is ${withUnit(costOf(after), costUnit)}.`;
  if (before.fault) return service === "uncovered" ? `${move}: ${total}` : `${move}. Everyone is served, and ${total}`;
  const change = against(costOf(after), costOf(before));
  const parts = twoCosts
    ? `opening ${signed(against(after.opening, before.opening))}, service ${signed(against(after.service, before.service))}, `
    : "";
  const amount = number(Math.abs(change));
  return change > 0 ? `${move}: ${parts}costs ${amount} more.` : `${move}: ${parts}saves ${amount}.`;
}

/** Who is beaten or matched, and how far off the optimum is. @param {number} cost @param {Opponent[]} opponents */
function standing(cost, opponents) {
  const algorithms = opponents.filter(({ kind }) => kind === "algorithm");
  const beaten = algorithms.filter((one) => against(cost, one.cost) < 0).map(({ name }) => name);
  const matched = algorithms.filter((one) => against(cost, one.cost) === 0).map(({ name }) => name);
  const best = opponents.find(({ kind }) => kind !== "algorithm");
  const sentences = [];
  if (beaten.length) sentences.push(`You beat ${listing(beaten)}!`);
  if (matched.length) sentences.push(`You match ${listing(matched)}.`);
  if (best && against(cost, best.cost) <= 0) sentences.push("This is the optimum: nobody can do better.");
  else if (best && best.cost > 0) {
    const gap = number((100 * (cost - best.cost)) / best.cost);
    sentences.push(`This is ${best.kind === "optimum" ? "" : "at most "}${gap} % above the optimum.`);
  }
  return sentences.join(" ");
}

/** What the scoreboard says beside an opponent. @param {number} cost  Infinity with no solution. @param {Opponent} opponent */
function noteOn(cost, opponent) {
  if (opponent.kind === "bound" || cost === Infinity) return "";
  const difference = against(cost, opponent.cost);
  if (difference > 0) return "";
  return difference < 0 ? "beaten" : "matched";
}

export class Game {
  /** The position after each step. @type {Position[]} */
  #history = [];
  /** An answer to the last thing the learner did, if that changed nothing. */
  #message = "";
  /** @type {Overlay[]} */
  marks = [];
  /** Whether the last thing that the learner did was to ask for a hint. */
  hinting = false;
  #queue = Promise.resolve();

  /** @param {Scene} scene @param {Run} run  Its steps become the learner's. @param {import("./pricer.js").Pricer} pricer */
  constructor(scene, run, pricer) {
    this.scene = scene;
    this.run = { ...run, steps: run.steps.slice(0, 1) };
    this.pricer = pricer;
    const trace = new Trace(scene, this.run).seek(0);
    // The first step shows the sites that must be open; its kind says whether they are a solution.
    this.#history = [{ ...trace.step, open: trace.open, fault: trace.step.kind === "start" ? null : "Open a site." }];
  }

  /** What a page needs to take the game up again, or to hand it to an algorithm. */
  get state() {
    const { open, fault } = this.#history[this.#history.length - 1];
    return {
      moves: this.run.steps.slice(1).flatMap(({ opened, closed }) => [...opened, ...closed]),
      open,
      feasible: !fault,
    };
  }

  /** Flip a site. A click on an earlier step goes on from there. @param {number} site @param {?number} at */
  click(site, at = null) {
    return this.#inTurn(async () => {
      const { sites, rules } = this.scene;
      const from = Math.min(at ?? Infinity, this.#history.length - 1);
      const before = this.#history[from];
      const name = sites.names[site];
      const open = flipped(before.open, [site]);
      if (name === undefined) return "";
      if (sites.status[site]) return `${name} must stay ${sites.status[site]}.`;
      if (open.length > rules.maxOpen)
        return `${rules.limitName} is ${rules.maxOpen}, so close a site before you open ${name}.`;
      const after = await this.pricer.price(open);
      if (!after) return "This page holds no price for that position. The app prices any.";
      const step = new Trace(this.scene, this.run).seek(from).stepTo(after);
      this.#cut(from + 1);
      this.#history.push(after);
      this.run.steps.push({ ...step, text: sentence(this.scene, before, after) });
      return "";
    });
  }

  /** Take back the last move, or all of them. @param {boolean} all */
  undo(all) {
    return this.#inTurn(async () => {
      this.#cut(all ? 1 : Math.max(1, this.#history.length - 1));
      return "";
    });
  }

  hint() {
    return this.#inTurn(async () => {
      this.hinting = true;
      const now = this.#history[this.#history.length - 1];
      const { open, complete } = await this.pricer.bestChange(now);
      if (!open && !complete) return "None of the moves that could be tried helps.";
      if (!open) return `No single add, drop or swap helps${now.fault ? "." : ": you are at a local optimum."}`;
      const after = now.fault ? null : await this.pricer.price(open);
      const move = {
        opened: open.filter((site) => !now.open.includes(site)),
        closed: now.open.filter((site) => !open.includes(site)),
      };
      this.marks = ringsOn(move, "hint", ["open it", "close it"]);
      return `Hint: ${describeChange(this.scene, now.open, open)}${after ? `, which saves ${number(costOf(now) - costOf(after))}` : ""}.`;
    });
  }

  /** @param {number} at @param {Opponent[]} opponents */
  verdict(at, opponents) {
    const position = this.#history[at];
    return this.#message || (position.fault ? "" : standing(costOf(position), opponents));
  }

  /** The scoreboard, lowest cost first, and the buttons. @param {number} at @param {Opponent[]} opponents */
  markup(at, opponents) {
    const position = this.#history[at];
    const cost = position.fault ? Infinity : costOf(position);
    const written = column([cost, ...opponents.map((one) => one.cost)].filter(Number.isFinite));
    const rows = opponents.map((one) => ({ name: one.name, cost: one.cost, style: "", note: noteOn(cost, one) }));
    const you = { name: "You", cost, style: "fl-chosen", note: "" };
    const sortable = (/** @type {number} */ score) => Math.min(score, Number.MAX_VALUE);
    const board = [...rows, you]
      .sort((a, b) => against(sortable(a.cost), sortable(b.cost)))
      .map(
        ({ name, cost: score, style, note }) =>
          `<tr class="${style}"><th scope="row">${escapeHtml(name)}</th><td class="fl-number">${score < Infinity ? written(score) : "no solution yet"}</td><td class="fl-gain">${note}</td></tr>`,
      );
    const idle = this.#history.length < 2;
    /** @param {string} act @param {string} label @param {boolean} off */
    const button = (act, label, off) =>
      `<button type="button" data-act="${act}" data-focus="${act}" aria-disabled="${off}">${label}</button> `;
    return `<div class="fl-quiz"><div class="fl-title">Scores <small>lowest wins</small></div><table class="fl-board">${board.join("")}</table>
      ${button("hint", "Hint", false)}${button("undo", "Undo", idle)}${button("restart", "Restart", idle)}</div>`;
  }

  /** The learner's costs on the empty chart that Python drew. @param {any} figure */
  chart({ data: [own, ...others], layout }) {
    const y = this.#history.map((position) => (position.fault ? null : costOf(position)));
    const xaxis = { ...layout.xaxis, range: [-0.3, Math.max(5, y.length - 0.7)] };
    return { data: [{ ...own, x: [...y.keys()], y }, ...others], layout: { ...layout, xaxis } };
  }

  /** @param {number} length */
  #cut(length) {
    this.#history = this.#history.slice(0, length);
    this.run = { ...this.run, steps: this.run.steps.slice(0, length) };
  }

  /** Quick clicks wait for the prices of earlier ones. @param {() => Promise<string>} act  Returns its message. */
  #inTurn(act) {
    this.#queue = this.#queue.then(async () => {
      this.marks = [];
      this.hinting = false;
      this.#message = await act();
    });
    return this.#queue;
  }
}
