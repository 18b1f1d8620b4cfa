import assert from "node:assert/strict";
import { test } from "node:test";

import { authenticator, click, CONSOLE, GAME, inspect, see, visitor } from "../support/browser.js";

test("a passkey user makes an account, narrows and grants the game's link, plays, and revokes", async (t) => {
  const context = await visitor(t);
  const page = await context.newPage();
  const passkeys = await authenticator(page);
  await page.goto(CONSOLE);
  await see(page, "One account, many keys");
  await inspect(page, "welcome");
  await click(page, "Create a passkey");
  await see(page, "You hold no key of any account yet.");
  await inspect(page, "no accounts");
  await click(page, "Create an account");
  await see(page.getByRole("region", { name: "Balances" }), "5 ATOM");
  await inspect(page, "new account");

  const game = await context.newPage();
  await game.goto(GAME);
  const [grant] = await Promise.all([game.waitForEvent("popup"), click(game, "Connect account")]);
  await see(grant, "Its own claim, not checked");
  await passkeys.lend(grant);
  await see(grant, new URL(GAME).origin);
  await see(grant, /2 ATOM/);
  await see(grant, "The relayer pays the gas.");
  await inspect(grant, "grant");
  await click(grant, "Narrow it");
  await grant.getByLabel("ATOM a day").fill("3");
  await see(grant, "you can only narrow");
  assert.equal(await grant.getByRole("button", { name: "Grant the key" }).count(), 0);
  await grant.getByLabel("ATOM a day").fill("0.25");
  await grant.getByLabel("Expires").selectOption("In 1 hour");
  await see(grant, "The relayer pays the gas.");
  await inspect(grant, "narrowed");
  await click(grant, "Grant the key");

  await see(game.locator("#allowance"), "250000 uatom");
  await click(game, "Roll");
  await see(game, /You rolled/);
  assert(Number(await game.locator("#position").textContent()) > 0);
  await click(game, "Buy a boost");
  await see(game.locator("#allowance"), "150000 uatom");
  await inspect(game, "game");

  const card = page.getByRole("article", { name: "Key 1" });
  await see(card, "0.15 ATOM left of 0.25 ATOM a day");
  await see(card, "calling itself: Board game");
  await see(card, "added by key 0");
  assert.equal(await card.getByRole("meter").getAttribute("aria-valuenow"), "60");
  await card.getByRole("img", { name: /next 24 hours/ }).waitFor();
  await see(page.getByRole("region", { name: "History" }), /Key 1 .*0\.1 ATOM/);
  await inspect(page, "account");

  await click(page, "Revoke all");
  await see(page, "The relayer pays the gas.");
  await inspect(page, "revoke");
  await click(page, "Revoke them all");
  await card.waitFor({ state: "detached" });
  await click(game, "Roll");
  await see(game.locator("#status"), "Refused (unknown_key");

  // As on a new device, which has the passkey and nothing else.
  const address = await page.locator(".address code").textContent();
  await page.evaluate(() => localStorage.clear());
  await page.goto(CONSOLE);
  await page.reload();
  await click(page, "Use my passkey");
  await see(page.getByRole("link"), address ?? "no address");
  await inspect(page, "accounts");
});
