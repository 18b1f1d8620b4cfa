import assert from "node:assert/strict";
import { test } from "node:test";

import { grantLink, requestKey, secp256k1Signer } from "../src/index.js";
import type { Credential, GrantOptions, GrantRequest, Permission, Reader } from "../src/index.js";

const [CONSOLE, PAGE, ACCOUNT] = ["https://console.test", "https://game.test/play", "wasm1account"];
const ASKED: Permission = { limited: { permissioned_routes: [{ bank: {} }, { gov: {} }] } };
const NARROWED: Permission = { limited: { permissioned_routes: [{ gov: {} }] } };
const UNKNOWN = "Query failed with (6): unknown_key: no such key: query wasm contract failed";

function requestOf(link: string): GrantRequest {
  const [, encoded = ""] = /#\/grant\?request=([\w-]+)$/.exec(link) ?? [];
  return JSON.parse(Buffer.from(encoded, "base64url").toString()) as GrantRequest;
}

/** `answer` is the query that the window comes back with, unless it is `close` or `stay`. */
function setUp(answer = `subkey_account=${ACCOUNT}`) {
  let [link, looks] = ["", 0];
  const popup = {
    opened: 0,
    closed: false,
    close() {
      popup.closed = true;
    },
    location: {
      replace(url: string) {
        link = url;
      },
      get href() {
        const isAway = ++looks < 3;
        if (!isAway && answer === "close") popup.close();
        if (isAway || !answer.includes("=")) throw new DOMException("", "SecurityError");
        return `${PAGE}?${answer}`;
      },
    },
  };
  const node = { failures: 0, error: UNKNOWN, other: undefined as Credential | undefined };
  const client: Reader = {
    getChainId: () => Promise.resolve("test"),
    getBlock: () => Promise.reject(new Error("not needed")),
    queryContractSmart(address, query: { sub_key_by_credential: { credential: Credential } }) {
      if (address !== ACCOUNT) return Promise.reject(new Error("No contract found at address"));
      if (node.failures-- > 0) return Promise.reject(new Error(node.error));
      const credential = node.other ?? query.sub_key_by_credential.credential;
      return Promise.resolve({ credential, sub_key_number: 4, lanes: 1, permission: NARROWED });
    },
  };
  const open = () => {
    popup.opened++;
    return popup;
  };
  const usual = { consoleUrl: CONSOLE, permission: ASKED, label: "Game", returnUrl: PAGE, open };
  const ask = (options?: Partial<GrantOptions>) =>
    requestKey(client, { ...usual, pollIntervalMs: 1, confirmMs: 50, ...options });
  return { popup, node, client, ask, link: () => link };
}

test("a link holds the request's own fields, in base64url", () => {
  const credential = { address: ACCOUNT };
  const request = { chain_id: "test", credential, permission: ASKED, label: "é🎲???>>>~~~" };
  const extended = { ...request, secret: "no" };
  assert.deepEqual(requestOf(grantLink(CONSOLE, extended)), request);
  for (const [given, base] of [
    ["", "/"],
    ["/keys", "/keys/"],
    ["/keys/#/account/x", "/keys/"],
    ["/index.html", "/index.html"],
  ] as const) {
    assert.equal(grantLink(CONSOLE + given, request).split("#")[0], CONSOLE + base);
  }
  assert.throws(() => grantLink("javascript:void 0", request), TypeError);
});

test("the window opens at once, and the grant is the chain's", async () => {
  const { ask, popup, link } = setUp();
  const asking = ask();
  assert.equal(popup.opened, 1);
  const { account, key, granted, secret } = await asking;
  assert.deepEqual([account.address, key.number, granted.permission], [ACCOUNT, 4, NARROWED]);
  assert.deepEqual(requestOf(link()), {
    chain_id: "test",
    credential: secp256k1Signer(secret).credential,
    permission: ASKED,
    label: "Game",
    return_url: PAGE,
  });
  assert(popup.closed);
  assert.notDeepEqual((await setUp().ask()).secret, secret);
});

test("the window returns to this page without an old answer, and to no other origin", async (t) => {
  Object.assign(globalThis, { location: { href: `${PAGE}?a=1&subkey_error=declined#top` } });
  t.after(() => Reflect.deleteProperty(globalThis, "location"));
  const { ask, link, popup } = setUp();
  await assert.rejects(ask({ returnUrl: CONSOLE }), TypeError);
  assert.equal(popup.opened, 0);
  await ask({ returnUrl: undefined });
  assert.equal(requestOf(link()).return_url, `${PAGE}?a=1#top`);
});

test("each way to get no key has its code, and leaves no window", async () => {
  await assert.rejects(setUp().ask({ open: () => null }), { name: "GrantError", code: "blocked" });
  for (const [answer, code, timeoutMs] of [
    ["close", "closed"],
    ["subkey_error=declined", "declined"],
    ["subkey_account=wasm1other", "not_granted"],
    ["stay", "timeout", 20],
  ] as const) {
    const { ask, popup } = setUp(answer);
    await assert.rejects(ask({ timeoutMs }), { name: "GrantError", code });
    assert(popup.closed);
  }
});

test("a node that lags is waited for, but the console's word is not enough", async () => {
  const lagging = setUp();
  lagging.node.failures = 5;
  await lagging.ask({ confirmMs: 10_000 });

  for (const [change, code] of [
    [{ failures: Infinity }, "not_granted"],
    [{ other: { address: ACCOUNT } }, "not_granted"],
    [{ failures: Infinity, error: "fetch failed" }, "timeout"],
  ] as const) {
    const { ask, node } = setUp();
    Object.assign(node, change);
    await assert.rejects(ask(), { code });
  }
});

test("a signal ends the wait, even for a node that never answers", async () => {
  const { ask, popup, client } = setUp("stay");
  await assert.rejects(ask({ signal: AbortSignal.abort() }), { name: "AbortError" });
  assert.equal(popup.opened, 0);

  client.getChainId = () => new Promise(() => undefined);
  const controller = new AbortController();
  const asking = ask({ signal: controller.signal });
  controller.abort();
  await assert.rejects(asking, { name: "AbortError" });
  assert(popup.closed);
});
