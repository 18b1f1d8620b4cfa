import { toBase64 } from "@cosmjs/encoding";

import { withTypedRefusals, type Querier, type Reader } from "./chain.js";
import { AccountQueryClient } from "./generated/Account.client.js";
import type { Coin, Credential, NewSubKey } from "./generated/Account.types.js";
import { RegistryQueryClient } from "./generated/Registry.client.js";
import { KeyOf } from "./key.js";
import { Lanes } from "./lanes.js";
import { attributeOf, outcomeOf, type Outcome } from "./outcome.js";
import type { Payer, Relayer } from "./payer.js";
import { readRequest, type SignedRequest } from "./request.js";
import type { Signer } from "./signers/signer.js";

export interface NewAccount {
  /** The full-access key 0. The creator's address by default. */
  master?: Credential;
  /** Tells apart accounts with the same creator and master. */
  salt?: Uint8Array;
}

/** The registry takes its deposit from `funds`, and the rest goes to the account. */
export async function createAccount(
  payer: Payer,
  registry: string,
  { master, salt: bytes, funds }: NewAccount & { funds?: readonly Coin[] } = {},
): Promise<Account> {
  const salt = bytes && toBase64(bytes);
  const msg = master
    ? { create_sub_key_account_without_private_key: { master, salt } }
    : { create_sub_key_account: { salt } };
  const tx = await payer.execute(registry, msg, funds);
  return new Account(payer.client, attributeOf(tx, registry, "create_sub_key_account", "address"));
}

/** The address that `createAccount` would give, with `creator` as its payer. */
export async function predictAddress(
  client: Querier,
  registry: string,
  creator: string,
  { master, salt }: NewAccount = {},
): Promise<string> {
  const query = new RegistryQueryClient(withTypedRefusals(client), registry);
  return (await query.predictAddress({ creator, master, salt: salt && toBase64(salt) })).address;
}

/** One key of one account, with the means to sign for it. `Account.key` makes it. */
export class Key extends KeyOf<Account> {}

export class Account {
  /** Every query of the contract. */
  readonly query: AccountQueryClient;
  /** By key number, so that all handles on one key take turns. */
  readonly #lanes = new Map<number, Lanes>();

  constructor(
    readonly client: Reader,
    readonly address: string,
  ) {
    this.query = new AccountQueryClient(withTypedRefusals(client), address);
  }

  /** Adds a key by a direct call from a wallet that is itself a key, and returns its number. */
  async addKey(by: Payer, key: NewSubKey): Promise<number> {
    const tx = await by.execute(this.address, { add_sub_key: key });
    return Number(attributeOf(tx, this.address, "add_sub_key", "sub_key_number"));
  }

  /** The key that has this signer's credential. */
  async key(signer: Signer): Promise<Key> {
    const key = await this.query.subKeyByCredential({ credential: signer.credential });
    const lanes = this.#lanes.get(key.sub_key_number) ?? new Lanes(key.lanes);
    this.#lanes.set(key.sub_key_number, lanes);
    return new Key(this, key.sub_key_number, signer, lanes);
  }

  /** Relays a request, whoever signed it. A refusal is thrown. */
  async relay(relayer: Relayer, signed: SignedRequest): Promise<Outcome> {
    if (relayer.settle) return relayer.settle(this.address, signed);
    return outcomeOf(await relayer.relay(this.address, signed), readRequest(signed));
  }
}
