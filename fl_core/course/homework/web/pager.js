// A sheet's pages, one at a time, under a row of buttons.

import { dataAt, element, escapeHtml, find, write } from "../../../viz/web/text.js";

/**
 * @typedef {object} Leaf
 * @property {() => {text: string, spoken: string}} label  Of its button.
 * @property {(holder: HTMLElement) => {destroy: () => void}} show
 */

export class Pager {
  at = 0;
  /** What takes the place of "Next" on the last page. @type {HTMLElement[]} */
  ending = [];
  /** @type {{destroy: () => void} | undefined} */
  #shown;

  /** @param {HTMLElement} root @param {Leaf[]} leaves @param {(at: number) => void} onTurn */
  constructor(root, leaves, onTurn = () => {}) {
    this.leaves = leaves;
    this.onTurn = onTurn;
    this.nav = root.appendChild(element('<nav aria-label="Exercises"></nav>'));
    this.holder = root.appendChild(element("<section></section>"));
    this.footer = root.appendChild(element("<footer></footer>"));
    root.addEventListener("click", (event) => {
      const { leaf } = dataAt(event, ".fl-sheet-button");
      if (!leaf) return;
      this.turnTo(Number(leaf));
      this.nav.scrollIntoView({ block: "nearest" });
      const heading = find(this.holder, "h2");
      heading.tabIndex = -1;
      heading.focus({ preventScroll: true });
    });
  }

  /** @param {number} at */
  turnTo(at) {
    this.at = this.leaves[at] ? at : 0;
    this.#shown?.destroy();
    this.holder.replaceChildren();
    this.#shown = this.leaves[this.at].show(this.holder);
    const step = (/** @type {number} */ to, /** @type {string} */ text) =>
      this.leaves[to] ? `<button class="fl-sheet-button" data-leaf="${to}">${text}</button>` : "";
    this.footer.innerHTML = step(this.at - 1, "Back") + step(this.at + 1, "Next");
    if (!this.leaves[this.at + 1]) this.footer.append(...this.ending);
    this.relabel();
    this.onTurn(this.at);
  }

  relabel() {
    const buttons = this.leaves.map((leaf, place) => {
      const { text, spoken } = leaf.label();
      const current = place === this.at ? 'aria-current="step"' : "";
      const name = escapeHtml(spoken);
      return `<button class="fl-sheet-button" data-leaf="${place}" aria-label="${name}" title="${name}" ${current}>${text}</button>`;
    });
    write(this.nav, buttons.join(""));
  }
}
