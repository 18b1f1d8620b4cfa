// A visitor's browser, on the pages that tests/node/console.rs has started.

import assert from "node:assert/strict";
import { join } from "node:path";
import { after, type TestContext } from "node:test";

import { AxeBuilder } from "@axe-core/playwright";
import { chromium, type BrowserContext, type Locator, type Page } from "playwright-core";

import { AUTHENTICATOR, launchOptions } from "../../../client/test/support/chromium.js";
import { setting } from "../../../client/test/support/devnet.js";

export const CONSOLE = setting("SUBKEY_CONSOLE");
export const GAME = setting("SUBKEY_GAME");

const DESKTOP = { width: 1180, height: 820 };
const PHONE = { width: 360, height: 740 };
const OWN_ORIGINS = [CONSOLE, GAME, setting("SUBKEY_RPC"), setting("SUBKEY_RELAYER")].map(
  (it) => new URL(it).origin,
);

const browser = await chromium.launch(launchOptions());
after(() => browser.close());

/** The test fails if a page throws, breaks its security policy or calls a third party. */
export async function visitor(t: TestContext): Promise<BrowserContext> {
  const context = await browser.newContext({
    viewport: DESKTOP,
    locale: "en-GB",
    reducedMotion: "reduce",
  });
  const faults: string[] = [];
  context.setDefaultTimeout(Number(process.env.SUBKEY_PATIENCE_MS ?? 120_000));
  context.on("weberror", (error) => faults.push(String(error.error())));
  context.on("console", (message) => {
    if (/Content Security Policy|Trusted/i.test(message.text())) faults.push(message.text());
  });
  await context.route(
    (url) => !OWN_ORIGINS.includes(url.origin),
    (route) => {
      faults.push(route.request().url());
      return route.abort();
    },
  );
  t.after(async () => {
    await Promise.all(
      context.pages().map((page, index) => shoot(page, `end of ${t.name.slice(0, 20)} ${index}`)),
    );
    await context.close();
    assert.deepEqual(faults, []);
  });
  return context;
}

/** A virtual authenticator is one page's, so `lend` copies its passkeys into another. */
export async function authenticator(page: Page) {
  const attach = async (page: Page) => {
    const devtools = await page.context().newCDPSession(page);
    await devtools.send("WebAuthn.enable");
    return {
      devtools,
      ...(await devtools.send("WebAuthn.addVirtualAuthenticator", { options: AUTHENTICATOR })),
    };
  };
  const { devtools, authenticatorId } = await attach(page);
  return {
    async lend(to: Page) {
      const other = await attach(to);
      for (const credential of (await devtools.send("WebAuthn.getCredentials", { authenticatorId }))
        .credentials) {
        await other.devtools.send("WebAuthn.addCredential", {
          authenticatorId: other.authenticatorId,
          credential,
        });
      }
    },
  };
}

export function click(within: Page | Locator, name: string): Promise<void> {
  return within.getByRole("button", { name, exact: true }).click();
}

export function see(within: Pick<Page, "getByText">, text: string | RegExp): Promise<void> {
  return within.getByText(text).first().waitFor();
}

/** With SUBKEY_SCREENSHOTS, into that folder. */
async function shoot(page: Page, name: string): Promise<void> {
  const folder = process.env.SUBKEY_SCREENSHOTS;
  if (folder) await page.screenshot({ path: join(folder, `${name}.png`), fullPage: true });
}

/** Light on a desktop and dark on a phone: axe finds nothing serious, and nothing is too wide. */
export async function inspect(page: Page, name: string): Promise<void> {
  for (const [colorScheme, size] of [
    ["dark", PHONE],
    ["light", DESKTOP],
  ] as const) {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize(size);
    await shoot(page, `${name} ${colorScheme}`);
    const { violations } = await new AxeBuilder({ page }).setLegacyMode().analyze();
    const serious = violations.filter(
      ({ impact }) => impact === "serious" || impact === "critical",
    );
    assert.deepEqual(
      serious.map(({ id, nodes }) => `${name}: ${id}: ${nodes[0]?.html ?? ""}`),
      [],
    );
    assert(
      (await page.evaluate(() => document.documentElement.scrollWidth)) <= size.width,
      `${name} is too wide`,
    );
  }
}
