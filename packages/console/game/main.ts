// Ties the buttons to the game, and says what happened.

import { GrantError, RefusalError } from "@subkey/client";
import type { Code, GrantErrorCode, Key, Outcome } from "@subkey/client";

import { loadConfig } from "./config";
import { Game } from "./game";
import { loadSession, saveSession } from "./session";
import { element, say, showBusy, showTable, showWelcome } from "./view";

const NO_KEY: Record<GrantErrorCode, string> = {
  blocked: "The browser blocked the console's window. Allow pop-ups for this page.",
  closed: "The console's window was closed before it answered.",
  declined: "The request was declined.",
  not_granted: "The chain does not show the key on that account.",
  timeout: "No answer came in time.",
};

/** After these, trying again with the same key is of no use. */
const KEY_IS_GONE: Code[] = ["unknown_key", "key_inactive", "bad_signature", "account_destroyed"];

let key: Key | undefined;
let isBusy = false;

function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

function report(game: Game, error: unknown): void {
  if (error instanceof GrantError) {
    say(`${NO_KEY[error.code]} (${error.code})`, true);
  } else if (!(error instanceof RefusalError)) {
    say(`Something went wrong: ${messageOf(error)}`, true);
  } else if (KEY_IS_GONE.includes(error.code)) {
    key = undefined;
    saveSession(game.config);
    showWelcome();
    say(`Refused (${error.message}). This key no longer works. Connect again to play on.`, true);
  } else {
    say(`Refused (${error.message}).`, true);
  }
}

/** One thing at a time. `work` starts at once, so that it may open a window. */
async function run(game: Game, work: () => Promise<void>): Promise<void> {
  if (isBusy) return;
  showBusy((isBusy = true));
  try {
    await work();
  } catch (error) {
    report(game, error);
  } finally {
    showBusy((isBusy = false));
  }
}

async function connect(game: Game): Promise<void> {
  // A key that is granted but could not be shown is tried again, not asked for twice.
  let session = loadSession(game.config);
  if (!session) {
    say("Answer the request in the console's window.");
    const grant = await game.askForKey();
    session = { address: grant.account.address, secret: grant.secret };
    saveSession(game.config, session);
  }
  key = await game.resume(session);
  showTable(game.config, await game.standing(key));
  say("Connected. Your moves need no prompt.");
}

async function play(game: Game, act: (key: Key) => Promise<Outcome>, done: string): Promise<void> {
  if (!key) return;
  say("Sending…");
  const outcome = await act(key);
  const isFailed = outcome.status === "failed";
  const text = isFailed ? `It failed, and the fee was paid: ${outcome.error}.` : done;
  try {
    const standing = await game.standing(key);
    showTable(game.config, standing);
    say(`${text} You are on square ${String(standing.position)}.`, isFailed);
  } catch (error) {
    // The request did run, and the player should not pay for it twice.
    say(`${text} The board could not be read: ${messageOf(error)}`, true);
  }
}

async function start(): Promise<void> {
  const game = await Game.open(await loadConfig());
  const onClick = (id: string, work: () => Promise<void>) => {
    element(id).addEventListener("click", () => void run(game, work));
  };
  onClick("connect", () => connect(game));
  onClick("roll", () => {
    const steps = 1 + Math.floor(Math.random() * 6);
    return play(game, (key) => game.move(key, steps), `You rolled ${String(steps)}.`);
  });
  onClick("buy", () => play(game, (key) => game.buyBoost(key), "You bought a boost."));

  if (loadSession(game.config)) await run(game, () => connect(game));
  else say("Not connected.");
  if (element("table").hidden) showWelcome();
}

const query = new URLSearchParams(location.search);
if (query.has("subkey_account") || query.has("subkey_error")) {
  // The page that opened this window reads the answer from its address.
  say("You can close this window.");
} else {
  start().catch((error: unknown) => {
    say(`The game cannot start: ${messageOf(error)}. Reload to try again.`, true);
  });
}
