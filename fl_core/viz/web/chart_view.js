// A Plotly chart with a cursor at the current step. Stepping moves only the cursor; a click seeks.

import { element } from "./text.js";

export class ChartView {
  /** @param {(x: number) => void} onSeek */
  constructor(onSeek) {
    this.root = element(`<div class="fl-chart" aria-hidden="true"><div></div><div class="fl-cursor"></div></div>`);
    [this.plot, this.cursor] = this.root.children;
    this.root.addEventListener("click", (event) => {
      const axis = this.plot._fullLayout?.xaxis;
      if (axis) onSeek(axis.p2d(event.clientX - this.root.getBoundingClientRect().left - axis._offset));
    });
    this.resizes = new ResizeObserver(() => this.#plot());
    this.resizes.observe(this.root);
  }

  setFigure(figure) {
    this.figure = figure;
    return this.#plot();
  }

  setCursor(x) {
    this.x = x;
    const { xaxis, yaxis } = this.plot._fullLayout ?? {};
    if (!xaxis || x === undefined) return;
    const left = xaxis._offset + Math.max(0, Math.min(xaxis._length, xaxis.d2p(x)));
    Object.assign(this.cursor.style, { translate: `${left}px ${yaxis._offset}px`, height: `${yaxis._length}px` });
  }

  destroy() {
    this.resizes.disconnect();
    Plotly.purge(this.plot);
  }

  async #plot() {
    const { clientWidth: width, clientHeight: height } = this.root;
    if (!this.figure || width < 20 || height < 20) return;
    const wanted = JSON.stringify([this.figure, width, height]);
    if (wanted === this.plotted) return;
    this.plotted = wanted;
    const [{ data, layout }] = JSON.parse(wanted);
    await Plotly.react(this.plot, data, { ...layout, width, height }, { staticPlot: true });
    this.setCursor(this.x);
  }
}
