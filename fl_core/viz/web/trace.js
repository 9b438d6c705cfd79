// The state of a run at any step, reached by adding or undoing the steps' changes.

export class Trace {
  /** @param {import("./types.js").Scene} scene @param {import("./types.js").Run} run */
  constructor(scene, run) {
    this.scene = scene;
    this.run = run;
    this.at = -1;
    this.isOpen = new Uint8Array(scene.sites.names.length);
    this.loads = new Float64Array(scene.sites.names.length);
    /** @type {Map<number, {site: number, client: number, amount: number, distance: number}>} */
    this.flows = new Map();
  }

  get step() {
    return this.run.steps[this.at];
  }

  get previous() {
    return this.run.steps[this.at - 1];
  }

  get isLast() {
    return this.at === this.run.steps.length - 1;
  }

  get demands() {
    return this.step.demands ?? this.scene.clients.demands;
  }

  get minLoad() {
    return this.step.minLoad ?? this.scene.minLoad;
  }

  seek(step) {
    const target = Math.min(step, this.run.steps.length - 1);
    while (this.at < target) this.#apply(this.run.steps[++this.at], 1);
    while (this.at > target) this.#apply(this.run.steps[this.at--], -1);
    this.loads.fill(0);
    for (const flow of this.flows.values()) this.loads[flow.site] += flow.amount;
  }

  #apply(step, sign) {
    for (const site of step.opened) this.isOpen[site] = sign > 0;
    for (const site of step.closed) this.isOpen[site] = sign < 0;
    step.amounts.forEach((change, row) => {
      const site = step.sites[row];
      const client = step.clients[row];
      const key = client * this.isOpen.length + site;
      const amount = (this.flows.get(key)?.amount ?? 0) + sign * change;
      if (amount <= 1e-8 * Math.abs(change)) this.flows.delete(key);
      else this.flows.set(key, { site, client, amount, distance: step.distances[row] });
    });
  }
}

/** The positions of the scrubber, each with the step that every run shows there. */
export function timeline(runs, byTime) {
  if (!byTime) {
    const length = Math.max(...runs.map((run) => run.steps.length));
    return Array.from({ length }, (_, at) => ({ x: runs[0].steps[at]?.x ?? at, steps: runs.map(() => at) }));
  }
  const moments = runs
    .flatMap((run, which) => run.steps.slice(1).map((step) => ({ which, x: step.seconds })))
    .sort((a, b) => a.x - b.x);
  const positions = [{ x: 0, steps: runs.map(() => 0) }];
  for (const { which, x } of moments) {
    positions.push({ x, steps: positions.at(-1).steps.map((step, run) => step + (run === which)) });
  }
  return positions;
}
