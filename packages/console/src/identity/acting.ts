// Gets a message from the user's key into a block.

import { fromBase64, fromUtf8 } from "@cosmjs/encoding";
import { createAccount, predictAddress, RefusalError } from "@subkey/client";
import type { Account, Coin, ExecuteMsg, Quote, Request, SubKey } from "@subkey/client";

import type { Connection } from "../chain/connection.js";
import { isGenuine } from "../chain/snapshot.js";
import { attempt, Unsure } from "../failure.js";
import { Doubt } from "./doubts.js";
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

export function doubtOf({ config }: Connection, { account, key }: Actor): Doubt {
  return new Doubt(config.chain_id, account.address, key.sub_key_number);
}

/**
 * Signs for exactly the fee of `quote`, which the user has seen. Throws `Unsure` if the message may
 * run all the same.
 *
 * A relayer can run a request and say that it did not, so after that a payment is sent only with the
 * same nonce. Any other message does no harm twice, and a revocation must never be held up.
 */
export async function send(
  connection: Connection,
  actor: Actor,
  msg: ExecuteMsg,
  quote: Quote | undefined,
): Promise<void> {
  const [{ relayer: service, config }, { identity, account, key }] = [connection, actor];
  const [{ payer, signer }, doubt] = [identity, doubtOf(connection, actor)];
  const isPayment = "execute" in msg;
  if (payer && "address" in key.credential) {
    const call = () => payer.execute(account.address, msg);
    await (isPayment ? doubt.during(undefined, call) : call());
    return;
  }
  const relayer = quote ? service : payer;
  if (!relayer) throw new Error("Nobody can pay the gas for this key.");
  if (config.max_fee && quote && !isWithin(quote.fee, config.max_fee)) {
    throw new Error("The relayer asks more than this console allows, so nothing was signed.");
  }
  const signed = await (await account.key(signer)).sign(msg, { relayer: payer?.address, ...quote });
  const { nonce } = JSON.parse(fromUtf8(fromBase64(signed.request))) as Request;
  const relay = () =>
    account.relay(relayer, signed).catch((error: unknown) => {
      // Only the wallet can relay a request that names it, and it knows whether it has.
      throw quote ? new Unsure(error) : error;
    });
  const outcome = await (isPayment ? doubt.during(nonce, relay) : relay());
  doubt.settle(nonce);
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
