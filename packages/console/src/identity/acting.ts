// Gets a message from the user's key into a block.

import { fromBase64, fromUtf8 } from "@cosmjs/encoding";
import { createAccount, predictAddress, RefusalError } from "@subkey/client";
import type { Account, Coin, ExecuteMsg, Quote, Request, SubKey } from "@subkey/client";

import type { Connection } from "../chain/connection.js";
import { isGenuine } from "../chain/snapshot.js";
import { attempt } from "../failure.js";
import type { Identity } from "./identity.js";

export interface Actor {
  identity: Identity;
  account: Account;
  key: SubKey;
}

/** The user's key with the most rights. */
export function ownKey(
  { explain }: Connection,
  identity: Identity,
  keys: SubKey[],
): SubKey | undefined {
  const normal = identity.credentials.map(
    (credential) =>
      attempt(() => JSON.stringify(explain("credential", { credential }).credential)).value,
  );
  const own = keys.filter((key) => normal.includes(JSON.stringify(key.credential)));
  return own.find(isOwner) ?? own[0];
}

export function isOwner(key: SubKey): boolean {
  return "full_access" in key.permission;
}

/** Has the account judge `msg`. Gives the relayer's terms, unless a wallet pays the gas itself. */
export async function prepare(
  { relayer }: Connection,
  { identity, account, key }: Actor,
  msg: ExecuteMsg,
): Promise<Quote | undefined> {
  const judge = async (fee: Coin[]) => {
    const { refusal } = await account.query.dryRun({ subKeyNumber: key.sub_key_number, msg, fee });
    if (refusal) throw new RefusalError(refusal);
  };
  await judge([]);
  if (identity.payer) return undefined;
  if (!relayer) throw new Error("This key has no funds for gas, and this console has no relayer.");
  const quote = await relayer.quote(account.address, key.sub_key_number, msg);
  await judge(quote.fee);
  return quote;
}

/** What one message's attempts share. */
export interface Attempts {
  /** Of a signed request whose fate is not known. */
  nonce?: number;
}

/**
 * Signs for exactly the fee of `quote`, which the user has seen. A relayer can run a request and say
 * that it did not, so another attempt is sent only with the same nonce.
 */
export async function send(
  { relayer: service, config }: Connection,
  { identity: { payer, signer }, account, key }: Actor,
  msg: ExecuteMsg,
  quote: Quote | undefined,
  attempts: Attempts,
): Promise<void> {
  if (payer && "address" in key.credential) {
    await payer.execute(account.address, msg);
    return;
  }
  const relayer = quote ? service : payer;
  if (!relayer) throw new Error("Nobody can pay the gas for this key.");
  if (config.max_fee && quote && !isWithin(quote.fee, config.max_fee)) {
    throw new Error("The relayer asks more than this console allows, so nothing was signed.");
  }
  const signed = await (await account.key(signer)).sign(msg, { relayer: payer?.address, ...quote });
  const { nonce } = JSON.parse(fromUtf8(fromBase64(signed.request))) as Request;
  if ((attempts.nonce ??= nonce) !== nonce) {
    throw new Error(
      "What you signed before may have run, so this was not sent. Look at the history.",
    );
  }
  const outcome = await account.relay(relayer, signed);
  attempts.nonce = undefined;
  if (outcome.status === "failed") {
    throw new Error(`The account allowed it, but it failed on the chain (${outcome.error}).`);
  }
}

/** The account refuses a fee that names a denom twice. */
function isWithin(fee: Coin[], most: Coin[]): boolean {
  return fee.every(({ denom, amount }) =>
    most.some((it) => it.denom === denom && BigInt(amount) <= BigInt(it.amount)),
  );
}

/** A wallet pays the deposit itself. For any other key the relayer does. */
export async function newAccount(
  connection: Connection,
  { payer, credentials }: Identity,
): Promise<string> {
  const { config, client, registry, relayer } = connection;
  const salt = crypto.getRandomValues(new Uint8Array(16));
  if (payer) {
    const funds = (await registry.params()).min_deposit;
    return (await createAccount(payer, config.registry, { salt, funds })).address;
  }
  if (!relayer)
    throw new Error("This console has no relayer to pay for an account. Connect a Cosmos wallet.");
  const [credential] = credentials;
  const address = await relayer.createAccount(credential, salt);
  // The address is the relayer's word, and people will send funds to it.
  const predicted = await Promise.all(
    (await relayer.info()).relayers.map((creator) =>
      predictAddress(client, config.registry, creator, { master: credential, salt }),
    ),
  );
  if (!predicted.includes(address) || !(await isGenuine(connection, address))) {
    throw new Error("The relayer named an account that is not yours. Do not use it.");
  }
  return address;
}
