// The cases that test_twins.py has worked out in Python.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

assert.ok(process.env.FL_LAB_CASES, "Run these through pytest: pytest tests/javascript");

export const cases = JSON.parse(readFileSync(process.env.FL_LAB_CASES, "utf-8"));

assert.ok(cases.length, "There are no cases.");
