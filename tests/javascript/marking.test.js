import assert from "node:assert/strict";
import { test } from "node:test";
import { markAnswer } from "../../fl_core/exercises/web/marking.js";
import { cases } from "./cases.js";

for (const { name, fields, key, marked } of cases) {
  test(name, () => {
    for (const { answer, mark } of marked) {
      assert.deepEqual(markAnswer(fields, key, answer), mark);
    }
  });
}
