import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";

import { readConfig } from "../src/config.js";
import { loadExplain } from "../src/explain.js";
import { lossLimit, permissionOf, termsOf } from "../src/forms/terms.js";
import { accountLink, readRoute, returnLink, safeUrl } from "../src/links.js";

const ROOT = join(import.meta.dirname, "..");
const address = "wasm14hj2tavq8fpesdwxxcu44rty3hh90vhujrvcmstl4zr3txmfvw9s0phg4d";
const units = [
  { name: "ATOM", denom: "uatom", decimals: 6 },
  { name: "ETH", denom: "wei", decimals: 18 },
];
const explain = (await loadExplain(readFileSync(join(ROOT, "generated/explain.wasm"))))({
  address,
  now: () => 0n,
  units,
});

test("all of the built page is at most 1 MB, compressed", (t) => {
  const files = readdirSync(join(ROOT, "dist"), { recursive: true, withFileTypes: true }).filter(
    (it) => it.isFile(),
  );
  const bytes = files.reduce(
    (sum, it) => sum + gzipSync(readFileSync(join(it.parentPath, it.name))).length,
    0,
  );
  t.diagnostic(`${bytes} bytes`);
  assert(files.length > 3 && bytes <= 1_000_000);
});

test("users are sent back only to https or localhost", () => {
  const local = ["http://localhost:3000/a", "http://127.0.0.1/", "http://[::1]/"];
  for (const good of ["https://example.org/?a#b", ...local]) assert(safeUrl(good), good);
  const lookalikes = [
    "http://localhost.example.org",
    "https://example.org@example.net",
    "http://localhost@example.org",
  ];
  for (const bad of [
    "javascript:1",
    "data:,",
    "//example.org",
    "/",
    "ftp://localhost",
    ...lookalikes,
  ]) {
    assert.equal(safeUrl(bad), undefined, bad);
  }
  const planted = new URL("https://example.org/?subkey_account=theirs#page");
  assert.equal(returnLink(planted, undefined), "https://example.org/?subkey_error=declined#page");
  assert.equal(returnLink(planted, "ours"), "https://example.org/?subkey_account=ours#page");
});

test("a link with two requests has none", () => {
  assert.deepEqual(readRoute("#/grant?request=a&request=b"), { page: "grant", request: "" });
  assert.deepEqual(readRoute("#/account/a/b"), { page: "unknown" });
});

test("an account's link keeps its chain", () => {
  const route = { page: "account", address };
  assert.deepEqual(readRoute(accountLink(address, "a&b 1")), { ...route, chain: "a&b 1" });
  assert.deepEqual(readRoute(accountLink(address)), { ...route, chain: null });
});

test("the guide's config.json is read, and a wrong one is named", () => {
  const [, json = ""] =
    /```json\n(.*?)```/s.exec(readFileSync(join(ROOT, "../../docs/guides/console.md"), "utf8")) ??
    [];
  assert.deepEqual(readConfig(JSON.parse(json))[0].max_fee, [{ denom: "uatom", amount: "60000" }]);
  const [chain] = (JSON.parse(json) as { chains: object[] }).chains;
  assert.throws(() => readConfig({ chains: [] }), /lists no chains/);
  assert.throws(
    () => readConfig({ chains: [chain, { ...chain, rpc: "http://example.org" }] }),
    /chain 2 needs an https/,
  );
  assert.throws(() => readConfig({ chains: [{ ...chain, registry: 5 }] }), /bad registry/);
});

test("a form that is left alone gives back the permission it was made from", () => {
  const permission = {
    permissioned_routes: [{ bank: {} }],
    daily_spendable_allowance: [
      { denom: "wei", amount: "123456789012345678901" },
      { denom: "uatom", amount: "unlimited" },
      { denom: "uother", amount: "7" },
    ],
    fee_allowance: [{ denom: "uatom", amount: "1" }],
    limits: [{ payment: { denom: "uatom", amount: "9" } }],
    not_before: { at_height: 5 },
    expires: { at_height: 9 },
  };
  assert.deepEqual(permissionOf(explain, termsOf(explain, permission, 0n)), permission);
});

test("a loss limit's prices are for the smallest units", () => {
  const daily = ["uatom", "wei"].map((denom) => ({ denom, figure: "1" }));
  const prices = [
    { denom: "uatom", price: { fixed: "1" } },
    { denom: "wei", price: { fixed: "0.000000000400000000" } },
  ];
  assert.deepEqual(lossLimit(explain, daily, "2.5", { wei: "400" }), {
    loss: { amount: "2500000", window: { seconds: 86_400 }, prices },
  });
});
