import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { test } from "node:test";

import { coin } from "@cosmjs/stargate";

import { Account, ethereumSigner, secp256k1Signer } from "../../../client/src/index.js";
import {
  balance,
  client,
  daily,
  newAccount,
  newAddress,
  payer,
} from "../../../client/test/support/devnet.js";
import { ethereumWith } from "../../../client/test/support/wallets.js";
import { click, CONSOLE, inspect, see, visitor } from "../support/browser.js";
import { installEthereum, installKeplr } from "../support/wallets.js";

test("a wallet user adds keys, edits one, cancels a recovery and deletes a key", async (t) => {
  const context = await visitor(t);
  const { address, user } = await installKeplr(context, randomBytes(32));
  await client.sendTokens(payer.address, address, [coin(2_000_000, "ustake")], "auto");
  const page = await context.newPage();
  const dialog = page.getByRole("dialog");
  await page.goto(CONSOLE);
  await click(page, "Leap");
  await see(page, "This browser has no Leap.");
  await click(page, "Keplr");
  await click(page, "Create an account");
  await see(page, "Nothing yet.");
  const account = new Account(client, (await page.locator(".address code").textContent()) ?? "");
  await client.sendTokens(payer.address, account.address, [coin(300_000, "uatom")], "auto");
  await see(page, "0.3 ATOM");

  await click(page, "Add a key");
  await dialog.getByLabel("Holder").fill(newAddress());
  await dialog.getByLabel("Label").fill("Phone");
  await dialog.getByLabel("Recipients").fill(newAddress());
  await dialog.getByLabel("Add an asset: Daily allowance").selectOption("ATOM");
  await dialog.getByLabel("ATOM a day").fill("0.0000001");
  await see(dialog, /6 decimal places/);
  await dialog.getByLabel("ATOM a day").fill("0.1");
  await see(dialog, "Your wallet pays the gas.");
  await inspect(page, "add");
  await click(dialog, "Add the key");
  await see(page, "The key is added.");

  const card = page.getByRole("article", { name: "Key 1" });
  await click(card, "Edit");
  await dialog.getByLabel("ATOM a day").fill("0.2");
  await see(dialog, "What changes");
  await see(dialog, "Your wallet pays the gas.");
  await inspect(page, "edit");
  user.declines = true;
  await click(dialog, "Save");
  await see(dialog, "The signature was declined");
  user.declines = false;
  await click(dialog, "Save");
  await see(card, "0.2 ATOM left of 0.2 ATOM a day");
  assert.equal((await account.query.spendable({ subKeyNumber: 1 })).assets[0]?.allowance, "200000");

  // By the keyboard, and with the second step that a guardian takes.
  await page.getByRole("button", { name: "Add a key" }).press("Enter");
  await dialog.getByLabel("Holder").fill(payer.address);
  await dialog.getByLabel("Job").selectOption("Guardian");
  await see(dialog, "Your wallet pays the gas.");
  await dialog.getByRole("button", { name: "Review the risk" }).press("Enter");
  assert(await dialog.getByRole("button", { name: "Add the key" }).isDisabled());
  await page.keyboard.press("Shift+Tab");
  await page.keyboard.press("Space");
  await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  await page.getByRole("article", { name: "Key 2" }).waitFor();

  const { credential } = secp256k1Signer(randomBytes(32));
  await client.execute(payer.address, account.address, { propose_recovery: { credential } }, 2);
  await see(page.getByRole("alert"), "A recovery is pending");
  await inspect(page, "recovery");
  await click(page, "Cancel recovery");
  await click(dialog, "Cancel it");
  await page.getByText("A recovery is pending").waitFor({ state: "detached" });
  assert.deepEqual((await account.query.recoveries({})).recoveries, []);

  await click(card, "Delete");
  await click(dialog, "Delete the key");
  await card.waitFor({ state: "detached" });
});

test("a holder with an Ethereum wallet finds its key, pays with it and gives it up", async (t) => {
  const [context, secret, account, shop] = [
    await visitor(t),
    randomBytes(32),
    await newAccount(),
    newAddress(),
  ];
  const { credential } = await ethereumSigner(ethereumWith(secret));
  await account.addKey(payer, { credential, permission: daily(500) });
  await installEthereum(context, secret);
  const page = await context.newPage();
  await page.goto(CONSOLE);
  await click(page, "Ethereum wallet");
  await page.getByRole("link", { name: account.address }).click();
  await click(page, "Pay");
  assert.equal(await page.getByRole("button", { name: /Add a key|Delete|Revoke/ }).count(), 0);
  await page.getByLabel("To", { exact: true }).fill(shop);
  await page.getByLabel("Amount").fill("0.0006");
  await see(page.getByRole("alert"), "allowance_exceeded");
  await page.getByLabel("Amount").fill("0.0001");
  await see(page, "The account pays the relayer");
  await inspect(page, "pay");
  await click(page, "Send the payment");
  await see(page, "The payment is made.");
  assert.equal(await balance(shop), 100);

  // The relayer runs a payment, and says that it has not.
  await page.route("**/v1/relay", async (route) => {
    const json = { code: "fee_too_low", message: "", fee: [coin(40, "uatom")] };
    await route.fulfill({
      response: await route.fetch(),
      status: 400,
      body: JSON.stringify(json),
      headers: { "access-control-allow-origin": "*" },
    });
  });
  await click(page, "Pay");
  await page.getByLabel("To", { exact: true }).fill(shop);
  await page.getByLabel("Amount").fill("0.00001");
  await click(page, "Send the payment");
  await see(page, "Sign again");
  await see(page.getByRole("region", { name: "History" }), /moved 0\.00001 ATOM/);
  await page.unrouteAll();
  // Another amount makes another form, which must not forget the first.
  await page.getByLabel("Amount").fill("0.00002");
  await see(page.getByRole("dialog"), /0\.00002 ATOM/);
  await see(page, "The account pays the relayer");
  await click(page, "Send the payment");
  await see(page, "may have run");
  await page.keyboard.press("Escape");
  assert.equal(await balance(shop), 110);

  await click(page, "Give up");
  await click(page, "Give it up");
  await see(page, "You hold no key of this account");
});
