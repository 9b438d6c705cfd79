// "Predict the move": the learner picks sites, Python prices the pick, and the score is kept here.

import { escape } from "./text.js";

export class Prediction {
  /** @param {(event: object) => number} send  Returns the id that the answer will carry. */
  constructor(send) {
    Object.assign(this, { send, on: false });
    this.reset();
  }

  reset() {
    /** Whether each guessed step was matched; a second try does not count. */
    this.scores = new Map();
    this.leave();
  }

  leave() {
    Object.assign(this, { picked: null, awaited: null, feedback: null });
  }

  get asking() {
    return this.picked !== null;
  }

  /** Begin a question if the next step opens or closes a site, or ends a search. */
  ask(trace) {
    const next = trace.run.steps[trace.at + 1];
    const isMove = next && (next.opened.length || next.closed.length || (next.kind === "stop" && next.rejected.length));
    if (!this.on || this.asking || !isMove) return false;
    this.leave();
    this.picked = new Set();
    return true;
  }

  pick(site) {
    if (this.awaited === null && !this.picked.delete(site)) this.picked.add(site);
  }

  submit(trace) {
    this.awaited ??= this.send({ type: "guess", step: trace.at, sites: [...this.picked] });
  }

  /** Take the answer if it is the one awaited. */
  accept(answer, trace) {
    if (!answer || answer.id !== this.awaited) return false;
    if (!this.scores.has(trace.at)) this.scores.set(trace.at, answer.won);
    return true;
  }

  overlays(trace) {
    return [...(this.picked ?? [])].map((site) =>
      ({ type: "mark", at: ["site", site], tone: "focus", shape: "ring", text: trace.isOpen[site] ? "you close" : "you open" }));
  }

  markup() {
    if (!this.on) return "";
    const won = [...this.scores.values()].filter(Boolean).length;
    const score = this.scores.size ? `<span class="fl-score">Score ${won} of ${this.scores.size}</span>` : "";
    const card = (body, style = "") => `<div class="fl-quiz ${style}"><h4>Predict the move${score}</h4>${body}</div>`;
    if (this.asking) {
      const label = this.awaited ? "Pricing…" : this.picked.size ? "Price my move" : "No move saves";
      return card(`<p>Click the sites you would open or close next.</p>
        <button data-quiz="submit" data-focus="quiz" class="fl-primary">${label}</button> <button data-quiz="next">Skip</button>`);
    }
    const again = `<button data-quiz="next" data-focus="quiz">Next</button>`;
    if (!this.feedback) return card(`<p>The player stops before each move and asks for yours.</p>${again}`);
    return card(`<p role="status">${escape(this.feedback.text)}</p>${again}`, this.feedback.won ? "fl-won" : "");
  }
}
