// What the tests of ordinary transactions share.

import type { EncodeObject } from "@cosmjs/proto-signing";
import { coins, GasPrice } from "@cosmjs/stargate";

import type { Account, Credential, Permission } from "../../src/index.js";
import { newAccount, payer } from "./devnet.js";

export const options = { gasPrice: GasPrice.fromString("0.00005uatom"), pollIntervalMs: 100 };
export const fee = (amount: number) => ({ amount: coins(amount, "uatom"), gas: "400000" });

export async function hooked(credential: Credential, permission: Permission): Promise<Account> {
  const account = await newAccount();
  await payer.execute(account.address, { set_ante_hook: { enabled: true } }, coins(500, "ustake"));
  await account.addKey(payer, { credential, permission });
  return account;
}

export function send(from: Account, toAddress: string, amount: number): EncodeObject {
  const value = { fromAddress: from.address, toAddress, amount: coins(amount, "uatom") };
  return { typeUrl: "/cosmos.bank.v1beta1.MsgSend", value };
}

/** tests/node/client.rs runs test/senders on a node that has them, and on one that has not. */
export const chainHasUnordered = process.env.SUBKEY_UNORDERED !== "false";
