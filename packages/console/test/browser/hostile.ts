import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { ethereumSigner, secp256k1Signer } from "../../../client/src/index.js";
import {
  client,
  daily,
  newAccount,
  newAddress,
  payer,
  registry,
  setting,
} from "../../../client/test/support/devnet.js";
import { ethereumWith } from "../../../client/test/support/wallets.js";
import { authenticator, click, CONSOLE, GAME, inspect, see, visitor } from "../support/browser.js";
import { link } from "../support/links.js";
import { installEthereum } from "../support/wallets.js";

const MARKUP = '<img src=x onerror="document.title=1">\u202e';

test("a bad link says why, and offers nothing to sign", async (t) => {
  const page = await (await visitor(t)).newPage();
  for (const [url, why] of [
    [`${CONSOLE}/#/grant`, /link/],
    [`${CONSOLE}/#/grant?request=%%%`, /link/],
    [link({ label: "x".repeat(500_000) }), /too (large|long)/],
    [link({ rpc: "https://example.org" }), /rpc/],
    [link({ chain_id: "other-1" }), /does not serve/],
    [link({ credential: { address: "wasm1nonsense" } }), /address/],
    [
      link({ permission: { limited: { permissioned_routes: [{ bank: { recipient: [] } }] } } }),
      /recipient/,
    ],
    [link({ return_url: "javascript:alert(1)" }), /neither https nor localhost/],
    [link({ return_url: "http://example.org" }), /neither https nor localhost/],
  ] as const) {
    await page.goto("about:blank");
    await page.goto(url);
    await see(page, "This link cannot be used");
    assert.match(await page.getByRole("alert").innerText(), why);
    assert.equal(await page.getByRole("main").getByRole("button").count(), 0);
  }
  await inspect(page, "bad link");
});

test("full access takes a second step, and declining goes back with no key", async (t) => {
  const page = await (await visitor(t)).newPage();
  await authenticator(page);
  await page.goto(
    link({ permission: { full_access: {} }, label: MARKUP, return_url: `${GAME}/?keep=1` }),
  );
  await click(page, "Create a passkey");
  await click(page, "Create an account");
  await click(page, "Review the risk");
  assert(await page.getByRole("button", { name: "Grant the key" }).isDisabled());
  await see(page, "<img src=x");
  assert.equal(await page.getByRole("main").locator("img").count(), 0);
  await inspect(page, "full access");
  await click(page, "Decline");
  await page.waitForURL(`${GAME}/?keep=1&subkey_error=declined`);
});

test("a link that is bounded in name only takes a second step, and a stranger's account is marked", async (t) => {
  const [context, secret, theirs] = [await visitor(t), randomBytes(32), await newAccount()];
  const { credential } = await ethereumSigner(ethereumWith(secret));
  await theirs.addKey(payer, { credential, permission: { full_access: {} } });
  await installEthereum(context, secret);
  const page = await context.newPage();
  const limited = {
    permissioned_routes: [{ bank: {} }],
    daily_spendable_allowance: [{ denom: "uatom", amount: "999999999" }],
    expires: { at_time: "18000000000000000000" },
  };
  await page.goto(link({ permission: { limited } }));
  await click(page, "Ethereum wallet");
  await see(page, "you are not its only owner");
  await click(page, "Review the risk");
  await see(page, "covers all the 0.001 ATOM");
  await see(page, "more than a year");
  await inspect(page, "nominal");
});

test("what a stranger keeps of an account is shown, and what a link lists is looked up", async (t) => {
  const [context, secret, theirs] = [await visitor(t), randomBytes(32), await newAccount()];
  const [{ address }, me] = [theirs, payer.address];
  const { credential } = await ethereumSigner(ethereumWith(secret));
  await theirs.addKey(payer, { credential, permission: { full_access: {} } });
  const keepAdmin = { wasm: { update_admin: { contract_addr: address, admin: me } } };
  await payer.execute(address, { execute: { msgs: [keepAdmin] } });
  await payer.execute(address, { bind_wallet: { address: me } });
  await payer.execute(address, { delete_sub_key: { sub_key_number: 0 } });

  const wasm = readFileSync(join(setting("SUBKEY_WASM"), "fixtures/cw20_base.wasm"));
  const { codeId } = await client.upload(me, wasm, "auto");
  const initial_balances = [{ address, amount: "70" }];
  const setup = { name: "Token", symbol: "TOK", decimals: 6, initial_balances };
  const { contractAddress: token } = await client.instantiate(me, codeId, setup, "Token", "auto");

  await installEthereum(context, secret);
  const page = await context.newPage();
  const limited = {
    permissioned_routes: [
      ...[token, registry].map((contract) => ({ wasm: { contract, methods: ["burn"] } })),
      { call: { contract: token, method: "update_minter", rules: [] } },
    ],
    daily_spendable_allowance: [
      { denom: `cw20:${token.toUpperCase()}`, amount: "70" },
      { denom: `cw20:${registry}`, amount: "0" },
      { denom: "ustake", amount: "999999999999" },
    ],
    expires: { at_time: `${Date.now() + 3_600_000}000000` },
  };
  await page.goto(link({ permission: { limited } }));
  await click(page, "Ethereum wallet");
  await see(page, "is its wasm admin");
  await see(page, "Its keys can act for the wallet");
  await see(page, "was not made in this browser");
  await click(page, "Review the risk");
  await see(page, `covers all the 70cw20:${token} that the account holds`);
  await see(page, "that its bound wallet holds");
  await see(page, `${registry} does not answer as a cw20 token`);
  await see(page, "can destroy or change");
  await inspect(page, "handed over");
});

test("a link names its account's chain, and a flood of child keys is folded", async (t) => {
  const [context, account] = [await visitor(t), await newAccount()];
  const parent = secp256k1Signer(randomBytes(32));
  const permission = { limited: { permissioned_routes: [{ auth: {} }] } };
  await account.addKey(payer, { credential: parent.credential, permission });
  for (let count = 0; count < 4; count++) {
    const child = {
      credential: { address: newAddress() },
      permission: { limited: { permissioned_routes: [] } },
    };
    await (await account.key(parent)).send(payer, { add_sub_key: child });
  }
  // The first chain has the same prefix, and so would open if the link did not name the other.
  await context.route(`${CONSOLE}/config.json`, async (route) => {
    const { chains } = (await (await route.fetch()).json()) as { chains: object[] };
    await route.fulfill({ json: { chains: [{ ...chains[0], chain_id: "twin-1" }, ...chains] } });
  });
  const page = await context.newPage();
  await page.goto(`${CONSOLE}/#/account/${account.address}?chain=other-1`);
  await see(page, "does not serve that chain");
  await page.goto(`${CONSOLE}/#/account/${account.address}?chain=subkey-devnet`);
  await see(page, "Show 1 more");
  assert.equal(await page.getByRole("article").count(), 5);
  await click(page, "Show 1 more that limited keys have added");
  await page.getByRole("article", { name: "Key 5" }).waitFor();
});

test("anyone can look at an account, whose text stays text, until the node goes down", async (t) => {
  const [context, account] = [await visitor(t), await newAccount()];
  await account.addKey(payer, {
    credential: { address: newAddress() },
    permission: daily(5),
    label: MARKUP,
  });
  const page = await context.newPage();
  await page.goto(`${CONSOLE}/#/account/${account.address}`);
  await see(page.getByRole("article", { name: "Key 1" }), "<img src=x");
  assert.equal(await page.getByRole("main").locator("img").count(), 0);
  assert(!(await page.getByRole("main").innerText()).includes("\u202e"));
  await see(page, "Sign in to use or manage a key.");

  await page.goto(`${CONSOLE}/#/account/${registry}`);
  await see(page.getByRole("alert"), "is not a Subkey account");
  await page.goto(`${CONSOLE}/#/account/${account.address}`);
  await see(page, "Balances");
  await context.route(`${setting("SUBKEY_RPC")}/**`, (route) => route.abort());
  await see(page, "does not answer. What you see may be out of date.");
  await page.reload();
  await see(page, "The chain cannot be reached");
  await inspect(page, "node down");
  await context.unroute(`${setting("SUBKEY_RPC")}/**`);
  await click(page, "Try again");
  await see(page, "Balances");
});

test("it does not work inside a frame", async (t) => {
  const context = await visitor(t);
  const page = await context.newPage();
  // A real answer, since a browser keeps a made-up page from framing localhost.
  await page.goto(`${GAME}/config.json`);
  await page.evaluate(
    (src) => document.body.append(Object.assign(document.createElement("iframe"), { src })),
    link({}),
  );
  await see(page.frameLocator("iframe"), "does not work inside a frame");
});
