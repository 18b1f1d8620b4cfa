// What was signed has run, and the page does not hear of it.

import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { test } from "node:test";

import { coin } from "@cosmjs/stargate";
import type { BrowserContext, Page } from "playwright-core";

import { secp256k1Signer } from "../../../client/src/index.js";
import {
  balance,
  client,
  newAccount,
  newAddress,
  payer,
  setting,
} from "../../../client/test/support/devnet.js";
import { click, CONSOLE, GAME, inspect, see, visitor } from "../support/browser.js";
import { link } from "../support/links.js";
import { installKeplr } from "../support/wallets.js";

async function walletOwner(context: BrowserContext) {
  const { address } = await installKeplr(context, randomBytes(32));
  await client.sendTokens(payer.address, address, [coin(1_000_000, "ustake")], "auto");
  return newAccount({ address });
}

/** From the next transaction on, the node is out of reach until the result is called. */
async function cutOffOnSending(page: Page, isTaken = true) {
  let isCut = false;
  await page.route(`${setting("SUBKEY_RPC")}/**`, async (route) => {
    if (!isCut && route.request().postData()?.includes("broadcast_tx_sync")) {
      isCut = true;
      if (isTaken) await route.fetch();
    }
    await (isCut ? route.abort() : route.continue());
  });
  return () => page.unrouteAll({ behavior: "ignoreErrors" });
}

test("a grant that may have run cannot be declined, and the app hears of it", async (t) => {
  const context = await visitor(t);
  const [account, page] = [await walletOwner(context), await context.newPage()];
  const { credential } = secp256k1Signer(randomBytes(32));
  const expires = { at_time: `${Date.now() + 3_600_000}000000` };
  const permission = { limited: { permissioned_routes: [{ gov: {} }], expires } };
  await page.goto(link({ credential, permission, return_url: `${GAME}/config.json` }));
  await click(page, "Keplr");
  await see(page, "Your wallet pays the gas.");
  const mend = await cutOffOnSending(page);
  await click(page, "Grant the key");
  await see(page, "this page goes on when it does");
  assert.equal(await page.getByRole("button", { name: "Decline" }).count(), 0);
  await inspect(page, "unsure grant");
  // Not even by opening the link again.
  const url = page.url();
  await page.goto("about:blank");
  await mend();
  await page.goto(url, { waitUntil: "commit" });
  await page.waitForURL(`${GAME}/config.json?subkey_account=${account.address}`);
  assert.deepEqual((await account.query.subKeyByCredential({ credential })).sub_key_number, 1);
});

test("a grant that never arrives binds only its own link, and only for a time", async (t) => {
  const context = await visitor(t);
  await walletOwner(context);
  const page = await context.newPage();
  const { credential } = secp256k1Signer(randomBytes(32));
  const expires = { at_time: `${Date.now() + 3_600_000}000000` };
  const own = link({
    credential,
    permission: { limited: { permissioned_routes: [{ gov: {} }], expires } },
  });
  const decline = page.getByRole("button", { name: "Decline" });
  await page.clock.install();
  await page.goto(own);
  await click(page, "Keplr");
  await see(page, "Your wallet pays the gas.");
  const mend = await cutOffOnSending(page, false);
  await click(page, "Grant the key");
  await see(page, "this page goes on when it does");
  await mend();

  await page.goto(link({ credential, permission: { full_access: {} } }));
  await decline.waitFor();
  await page.goto(own);
  await see(page, "this page goes on when it does");
  await click(page, "Narrow it");
  assert.equal(await decline.count(), 0);
  await page.clock.fastForward("16:00");
  await decline.click();
  await see(page, "You have declined");
});

test("a payment that may have run holds up the next, even after a reload", async (t) => {
  const [context, shop] = [await visitor(t), newAddress()];
  const [account, page] = [await walletOwner(context), await context.newPage()];
  const fillIn = async () => {
    await click(page, "Pay");
    await page.getByLabel("To", { exact: true }).fill(shop);
    await page.getByLabel("Amount").fill("0.00001");
    await see(page, "Your wallet pays the gas.");
  };
  await page.goto(`${CONSOLE}/#/account/${account.address}`);
  await click(page, "Sign in");
  await click(page, "Keplr");
  await fillIn();
  const mend = await cutOffOnSending(page);
  await click(page, "Send the payment");
  await see(page, "may have run, or could still run");
  await mend();
  await page.reload();
  await see(page.getByRole("region", { name: "History" }), "Key 0 acted for the account");
  await fillIn();
  await click(page, "Send the payment");
  await see(page, "so this was not sent");
  assert.equal(await balance(shop), 10);
  await inspect(page, "unsure payment");
  await click(page, "I have looked, so send this one too");
  await see(page, "The payment is made.");
  assert.equal(await balance(shop), 20);
});
