import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { test } from "node:test";

import { build } from "esbuild";
import { chromium } from "playwright-core";

import { passkeySigner, type ExecuteMsg, type SignedRequest } from "../../src/index.js";
import { AUTHENTICATOR, launchOptions } from "../support/chromium.js";
import { balance, newAccount, newAddress, pay, payer, setting } from "../support/devnet.js";

/** DER drops or adds a leading byte in most signatures, so a few rounds meet its several lengths. */
const ROUNDS = 6;

test("a passkey made in Chromium owns an account, and signs there", async (t) => {
  const entryPoints = [join(import.meta.dirname, "../support/page.ts")];
  const bundle = await build({ entryPoints, bundle: true, write: false, platform: "browser" });
  // The node allows no other origin, so the page's server passes its queries on.
  const server = createServer((request, response) => {
    if (request.method !== "POST") {
      response.setHeader("content-type", "text/html").end("<title>dApp</title>");
      return;
    }
    text(request)
      .then((body) => fetch(setting("SUBKEY_RPC"), { method: "POST", body }))
      .then(async (answer) => response.end(await answer.text()))
      .catch(() => response.destroy());
  }).listen(0, "127.0.0.1");
  t.after(() => server.close());
  await once(server, "listening");

  const browser = await chromium.launch(launchOptions());
  t.after(() => browser.close());
  const page = await browser.newPage();
  const devtools = await page.context().newCDPSession(page);
  await devtools.send("WebAuthn.enable");
  await devtools.send("WebAuthn.addVirtualAuthenticator", { options: AUTHENTICATOR });
  await page.goto(`http://localhost:${(server.address() as AddressInfo).port}/`);
  await page.addScriptTag({ content: bundle.outputFiles.map((file) => file.text).join("") });

  const passkey = await page.evaluate(() => window.dapp.subkey.createPasskey({ userName: "test" }));
  const [account, shop] = [await newAccount(passkeySigner(passkey).credential), newAddress()];
  for (let round = 0; round < ROUNDS; round++) {
    const signed = await page.evaluate(
      async ({ passkey, address, json }) => {
        const { subkey, CosmWasmClient } = window.dapp;
        const account = new subkey.Account(await CosmWasmClient.connect(location.origin), address);
        const key = await account.key(subkey.passkeySigner(passkey));
        return JSON.stringify(await key.sign(JSON.parse(json) as ExecuteMsg));
      },
      { passkey, address: account.address, json: JSON.stringify(pay(shop, 10)) },
    );
    assert.equal((await account.relay(payer, JSON.parse(signed) as SignedRequest)).status, "done");
  }
  assert.equal(await balance(shop), 10 * ROUNDS);
});
