import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";

import { outcomeOf } from "../src/outcome.js";
import type { Request } from "../src/request.js";

/** The Rust test beside this file says how to read it. */
const { events: EVENTS, stories: STORIES } = JSON.parse(
  readFileSync(new URL("../../api/tests/outcomes.json", import.meta.url), "utf8"),
) as {
  events: Partial<Record<string, [string, string, Record<string, string>]>>;
  stories: Record<string, string[]>;
};

test("a request that a sponsor relays neither hides a failure nor fakes one", () => {
  for (const [story, expected] of Object.entries(STORIES)) {
    let requests = 0;
    const events = Array.from(story, (letter) => {
      const [type, _contract_address, own] = EVENTS[letter] ?? assert.fail(letter);
      const nonce: Record<string, string> = "rs".includes(letter)
        ? { nonce: String(requests++) }
        : {};
      const all = Object.entries({ _contract_address, ...own, ...nonce });
      return { type, attributes: all.map(([key, value]) => ({ key, value })) };
    });
    const statuses = Array.from({ length: requests }, (_, nonce) => {
      const request = { account: "ours", sub_key_number: 1, nonce } as Request;
      return outcomeOf({ transactionHash: "", events }, request).status;
    });
    assert.deepEqual(statuses, expected, story);
  }
});
