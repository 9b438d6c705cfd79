// The cheapest way to serve clients from sites with load bounds: successive shortest paths over the sites.
//
// Clients are served one at a time, and the assignment so far is always the cheapest for them. To serve the next, we
// look for the cheapest chain: the client goes to one site, which may pass one of its own clients on to a second, and
// so on to a site with room. As much demand as the chain can carry is moved along it, until the client is served.
// A site below the minimum load is preferred as the end of a chain, whatever that costs.

import { DRIFT, ROUNDING } from "../tolerances.js";

const NO_SITE = -1;

/** @param {Float64Array[]} costs */
function greatestFinite(costs) {
  let greatest = 0;
  for (const row of costs) {
    for (const cost of row) if (cost < Infinity) greatest = Math.max(greatest, cost);
  }
  return greatest;
}

/**
 * @param {Float64Array[]} costs  A row for each open site; Infinity forbids a pair.
 * @param {number[]} demands
 * @param {number[]} capacities
 * @param {number} minLoad  Met wherever it can be.
 * @returns {Array<Map<number, number>>} For each site, the amount of each client that it serves.
 */
export function transport(costs, demands, capacities, minLoad) {
  const dearest = greatestFinite(costs) || 1;
  // Demand that fits nowhere goes to one more site, dearer than any chain of moves.
  const rows = [...costs, new Float64Array(demands.length).fill(2 * dearest * (costs.length + 1))];
  /** @type {Array<Map<number, number>>} */
  const served = rows.map(() => new Map());
  const room = [...capacities, Infinity];
  /** How far each site is below the minimum load; negative once it is above. */
  const shortfall = [...costs.map(() => minLoad), 0];
  const tiny = ROUNDING * demands.reduce((sum, demand) => sum + demand, 0);

  /** @param {number} site @param {number} client @param {number} amount */
  function add(site, client, amount) {
    const total = (served[site].get(client) ?? 0) + amount;
    if (total > tiny) served[site].set(client, total);
    else served[site].delete(client);
  }

  /** The cheapest chain that makes room for a client: each link moves somebody from one site to the next. @param {number} client */
  function cheapestChain(client) {
    const chainCost = rows.map((row) => row[client]);
    const links = rows.map(() => ({ from: NO_SITE, moved: client }));
    const anyShort = shortfall.some((amount) => amount > tiny);
    const waiting = new Set(rows.keys());
    for (const from of waiting) {
      waiting.delete(from);
      // A site that is free to take more and to give some up has nobody who would gain by moving.
      if (!anyShort && room[from] > tiny && (!minLoad || shortfall[from] < -tiny)) continue;
      for (const moved of served[from].keys()) {
        rows.forEach((row, to) => {
          const cost = chainCost[from] + row[moved] - rows[from][moved];
          const isCheaper = cost < chainCost[to] - DRIFT * dearest;
          if (!isCheaper) return;
          chainCost[to] = cost;
          links[to] = { from, moved };
          waiting.add(to);
        });
      }
    }
    const ends = [...rows.keys()].filter((site) => room[site] > tiny && chainCost[site] < Infinity);
    const short = ends.filter((site) => shortfall[site] > tiny);
    const preferred = short.length ? short : ends;
    const end = preferred.reduce((best, site) => (chainCost[site] < chainCost[best] ? site : best));
    const chain = [];
    for (let to = end; to !== NO_SITE; to = links[to].from) chain.push({ to, ...links[to] });
    return chain;
  }

  demands.forEach((demand, client) => {
    let left = demand;
    while (left > tiny) {
      const chain = cheapestChain(client);
      const end = chain[0].to;
      const held = chain.map(({ from, moved }) => served[from]?.get(moved) ?? left);
      const amount = Math.min(room[end], shortfall[end] > tiny ? shortfall[end] : left, ...held);
      for (const { from, to, moved } of chain) {
        add(to, moved, amount);
        if (from !== NO_SITE) add(from, moved, -amount);
      }
      room[end] -= amount;
      shortfall[end] -= amount;
      left -= amount;
    }
  });
  return served.slice(0, -1);
}
