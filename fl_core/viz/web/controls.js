// The control bar, and the keys that do the same.

import { element } from "./text.js";

const ICONS = {
  first: "M5 4h2v12H5zM16 4v12L8 10z",
  back: "M13.5 3.5 15 5l-5 5 5 5-1.5 1.5L7 10z",
  play: "M6 3.5v13L17 10z",
  pause: "M5 4h3.5v12H5zM11.5 4H15v12h-3.5z",
  next: "M6.5 3.5 5 5l5 5-5 5 1.5 1.5L13 10z",
  last: "M13 4h2v12h-2zM4 4v12l8-6z",
  present: "M3 3h5v2H5v3H3zM12 3h5v5h-2V5h-3zM3 12h2v3h3v2H3zM15 12h2v5h-5v-2h3z",
};
const KEYS = { ArrowLeft: "back", ArrowRight: "next", Home: "first", End: "last", " ": "play", f: "present" };
const PRESENTER_KEYS = { PageUp: "back", PageDown: "next", Escape: "present" };

const icon = (name) => `<svg viewBox="0 0 20 20" aria-hidden="true"><path d="${ICONS[name]}"/></svg>`;
const button = (name, label, key) => `<button data-act="${name}" aria-label="${label}" title="${label} (${key})">${icon(name)}</button>`;

/** Keys go to the player last touched, or to the first on the page. */
let touched = null;

export class Controls {
  /** @param {HTMLElement} player @param {Record<string, (value?: any) => void>} actions */
  constructor(player, actions) {
    this.root = element(`<div class="fl-controls" role="group" aria-label="Playback">
      <span class="fl-transport">${button("first", "First step", "Home")}${button("back", "Previous step", "←")}
        <button data-act="play" class="fl-play" title="Play or pause (space)"></button>
        ${button("next", "Next step", "→")}${button("last", "Last step", "End")}</span>
      <input type="range" min="0" step="1" aria-label="Step"><span class="fl-count"></span>
      <select data-set="speed" aria-label="Speed" title="Speed">${[0.5, 1, 2, 4, 16].map((speed) =>
        `<option value="${speed}"${speed === 1 ? " selected" : ""}>${speed}×</option>`).join("")}</select>
      <select data-set="align" aria-label="Align the runs"><option value="step">By step</option><option value="time">By time</option></select>
      <button data-act="predict" title="Guess each move before you see it">Predict</button>
      ${button("present", "Presentation mode", "F")}</div>`);
    this.find = (selector) => this.root.querySelector(selector);
    this.root.addEventListener("click", ({ target }) => actions[target.closest("[data-act]")?.dataset.act]?.());
    this.root.addEventListener("change", ({ target }) => actions[target.dataset.set]?.(target.value));
    this.find("input").addEventListener("input", ({ target }) => actions.seek(Number(target.value)));
    for (const type of ["pointerdown", "focusin"]) player.addEventListener(type, () => (touched = player), true);
    this.listening = new AbortController();
    document.addEventListener("keydown", (event) => this.#key(event, player, actions), { signal: this.listening.signal });
  }

  get speed() {
    return Number(this.find("[data-set=speed]").value);
  }

  show({ position, length, label, playing, predicting, canPredict, canAlign }) {
    Object.assign(this.find("input"), { max: length - 1, value: position }).setAttribute("aria-valuetext", label);
    this.find(".fl-count").textContent = label;
    if (playing !== this.playing) this.find(".fl-play").innerHTML = playing ? `${icon("pause")}Pause` : `${icon("play")}Play`;
    this.playing = playing;
    // Not `disabled`, which would drop the keyboard focus at either end.
    for (const [name, atEnd] of [["first", 0], ["back", 0], ["next", length - 1], ["last", length - 1]]) {
      this.find(`[data-act=${name}]`).setAttribute("aria-disabled", position === atEnd);
    }
    Object.assign(this.find("[data-act=predict]"), { hidden: !canPredict, ariaPressed: predicting });
    this.find("[data-set=align]").hidden = !canAlign;
  }

  destroy() {
    this.listening.abort();
  }

  #key(event, player, actions) {
    const mine = player === (touched?.isConnected ? touched : document.querySelector(".fl-player"));
    const action = KEYS[event.key] ?? (player.classList.contains("fl-present") ? PRESENTER_KEYS[event.key] : null);
    if (!mine || !action || event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey) return;
    const { target } = event;
    const typing = target.closest("input:not([type=range]), textarea, select, canvas, [contenteditable]");
    const elsewhere = !player.contains(target) && target.closest("input, [role=slider], [role=tab], [role=radio], [role=radiogroup], [role=listbox], [role=dialog]");
    if (typing || elsewhere || (action === "play" && target.closest("button, a, summary"))) return;
    event.preventDefault();
    actions[action]();
  }
}
