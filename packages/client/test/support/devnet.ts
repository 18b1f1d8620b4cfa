// The node that tests/node/client.rs has started.

import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";

import { SigningCosmWasmClient } from "@cosmjs/cosmwasm";
import { fromHex, toBech32 } from "@cosmjs/encoding";
import { DirectSecp256k1Wallet } from "@cosmjs/proto-signing";
import { coin, coins, GasPrice } from "@cosmjs/stargate";

import { createAccount, Payer, RefusalError } from "../../src/index.js";
import type { Account, Code, Credential, ExecuteMsg, Permission } from "../../src/index.js";

export function setting(name: string): string {
  const value = process.env[name];
  assert(value, `${name} is not set: these tests are started by \`cargo xtask test\``);
  return value;
}

export const registry = setting("SUBKEY_REGISTRY");

const wallet = await DirectSecp256k1Wallet.fromKey(fromHex(setting("SUBKEY_SECRET")), "wasm");
const [funded] = await wallet.getAccounts();
assert(funded);

export const client = await SigningCosmWasmClient.connectWithSigner(setting("SUBKEY_RPC"), wallet, {
  gasPrice: GasPrice.fromString("0.001ustake"),
  broadcastPollIntervalMs: 100,
});
export const payer = new Payer(client, funded.address);

/** The deposit, and 1,000uatom for the account. */
export const FUNDS = [coin(1000, "uatom"), coin(1_000_000, "ustake")];

export function newAccount(master?: Credential): Promise<Account> {
  return createAccount(payer, registry, { master, salt: randomBytes(8), funds: FUNDS });
}

export function newAddress(): string {
  return toBech32("wasm", randomBytes(20));
}

export function daily(amount: number): Permission {
  const daily_spendable_allowance = [{ denom: "uatom", amount: String(amount) }];
  return { limited: { permissioned_routes: [{ bank: {} }], daily_spendable_allowance } };
}

export function pay(to_address: string, amount: number): ExecuteMsg {
  return {
    execute: { msgs: [{ bank: { send: { to_address, amount: coins(amount, "uatom") } } }] },
  };
}

export async function balance(address: string): Promise<number> {
  return Number((await client.getBalance(address, "uatom")).amount);
}

export async function refused(call: Promise<unknown>, code: Code): Promise<RefusalError> {
  const error = await call.then(
    () => "it was accepted",
    (error: unknown) => error,
  );
  assert(error instanceof RefusalError, String(error));
  assert.equal(error.code, code, error.message);
  return error;
}
