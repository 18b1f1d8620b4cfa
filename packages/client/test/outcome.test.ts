import assert from "node:assert/strict";
import { test } from "node:test";

import { outcomeOf } from "../src/outcome.js";
import type { Request } from "../src/request.js";

const EVENTS: Partial<Record<string, [string, Record<string, string>]>> = {
  s: ["wasm", { by: "1", lane: "0", nonce: "0", sponsor: "it" }],
  r: ["wasm", { by: "2", lane: "0", nonce: "0" }],
  p: ["wasm-sponsor_paid", {}],
  f: ["wasm", { action: "request_failed", error: "why" }],
};

test("a request that a sponsor relays neither hides a failure nor fakes one", () => {
  const request = { account: "ours", sub_key_number: 1, nonce: 0 } as Request;
  const status = (story: string) => {
    const events = Array.from(story, (letter) => {
      const [type, own] = EVENTS[letter] ?? assert.fail(letter);
      const all = Object.entries({ _contract_address: "ours", ...own });
      return { type, attributes: all.map(([key, value]) => ({ key, value })) };
    });
    return outcomeOf({ transactionHash: "", events }, request).status;
  };
  assert.deepEqual(["sf", "spf", "srpf"].map(status), ["failed", "failed", "failed"]);
  assert.deepEqual(["sp", "srfp", "sprf"].map(status), ["done", "done", "done"]);
});
