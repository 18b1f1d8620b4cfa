// The system's Chromium, and a passkey in it.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, resolve } from "node:path";

export function launchOptions(): { executablePath: string; args: string[] } {
  const name = process.env.CHROMIUM ?? "chromium";
  const executablePath = (process.env.PATH ?? "")
    .split(delimiter)
    .map((folder) => resolve(folder, name))
    .find(existsSync);
  assert(executablePath, `${name} is not on PATH: install it, or set CHROMIUM to a browser's path`);
  const off = ["gpu", "quic", "background-networking", "component-update", "sync"];
  return { executablePath, args: off.map((it) => `--disable-${it}`) };
}

/** For `WebAuthn.addVirtualAuthenticator`. */
export const AUTHENTICATOR = {
  protocol: "ctap2",
  transport: "internal",
  hasResidentKey: true,
  hasUserVerification: true,
  isUserVerified: true,
} as const;
