import assert from "node:assert/strict";
import { test } from "node:test";
import { Pricer } from "../../fl_core/viz/web/play/pricer.js";
import { cases } from "./cases.js";

const AGREEMENT = 1e-9;
const NOTHING = 1e-12;

for (const { name, scene, pricing, positions } of cases) {
  test(name, async () => {
    const pricer = new Pricer(scene, pricing, () => assert.fail("There is no server to ask."));
    for (const { open, cost } of positions) {
      const position = await pricer.price(open);
      assert.equal(position.fault === null, cost !== null, `sites ${open}: ${position.fault}`);
      if (cost === null) continue;
      const found = position.opening + position.service;
      const allowed = Math.max(AGREEMENT * cost, NOTHING);
      assert.ok(Math.abs(found - cost) <= allowed, `sites ${open} cost ${cost}, not ${found}`);
    }
  });
}
