// A student's answers to each lesson, kept in this browser and nowhere else.

import { keep, recall } from "../../exercises/web/storage.js";
import { all } from "./dom.js";

/**
 * @typedef {{answer?: any, done?: boolean, draw?: number}} Attempt
 * @typedef {{tasks?: Record<string, Attempt>, done?: number, total?: number}} Saved
 */

const nameOf = (/** @type {string} */ lesson) => `lesson/${lesson}`;

/** @param {string} lesson @returns {Saved} */
const read = (lesson) => recall(nameOf(lesson));

export class Progress {
  isKept = true;

  /**
   * @param {string} lesson
   * @param {string[]} ids  Its tasks.
   * @param {() => void} changed
   */
  constructor(lesson, ids, changed) {
    this.lesson = lesson;
    this.ids = ids;
    this.changed = changed;
    /** @type {Record<string, Attempt>} */
    this.tasks = read(lesson).tasks ?? {};
  }

  get done() {
    return this.ids.filter((id) => this.tasks[id]?.done).length;
  }

  get isBegun() {
    return this.ids.some((id) => this.tasks[id]);
  }

  /**
   * A task once done stays done.
   * @param {string} id
   * @param {Attempt} attempt
   */
  record(id, attempt) {
    this.tasks = { ...this.tasks, ...read(this.lesson).tasks }; // another tab may have gone on
    const done = Boolean(attempt.done || this.tasks[id]?.done);
    this.tasks[id] = { ...this.tasks[id], ...attempt, done };
    this.#save();
  }

  clear() {
    this.tasks = {};
    this.#save();
  }

  #save() {
    this.isKept = keep(nameOf(this.lesson), { tasks: this.tasks, done: this.done, total: this.ids.length });
    this.changed();
  }
}

/**
 * Put a count, or a tick, on each link to a lesson that has been begun.
 * @param {Element} root
 */
export function showProgress(root) {
  for (const link of all(root, "[data-progress]")) {
    const { done = 0, total = 0 } = read(link.dataset.progress ?? "");
    link.querySelector(".fc-ticks")?.remove();
    if (!done) continue;
    const ticks = Object.assign(document.createElement("span"), { className: "fc-ticks", role: "img" });
    ticks.textContent = done === total ? "✓" : `${done}/${total}`;
    ticks.ariaLabel = done === total ? "finished" : `${done} of ${total} done`;
    link.append(ticks);
  }
}
