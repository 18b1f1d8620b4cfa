// The key's secret is in sessionStorage: it outlasts a reload, but not the tab.

import type { Config } from "./config";

export interface Session {
  address: string;
  secret: Uint8Array;
}

/** A key is of no use on another chain or for another game. */
function slot({ chain_id, game }: Config): string {
  return `subkey-game/${chain_id}/${game}`;
}

export function loadSession(config: Config): Session | undefined {
  try {
    const saved = sessionStorage.getItem(slot(config)) ?? "";
    const [, address, base64] = /^(\S+) (\S{43}=)$/.exec(saved) ?? [];
    if (!address || !base64) return undefined;
    return { address, secret: Uint8Array.from(atob(base64), (it) => it.charCodeAt(0)) };
  } catch {
    return undefined;
  }
}

/** Forgets the session if none is given. */
export function saveSession(config: Config, session?: Session): void {
  try {
    if (session) {
      const base64 = btoa(String.fromCharCode(...session.secret));
      sessionStorage.setItem(slot(config), `${session.address} ${base64}`);
    } else {
      sessionStorage.removeItem(slot(config));
    }
  } catch {
    // Where storage is blocked, the game still works until a reload.
  }
}
