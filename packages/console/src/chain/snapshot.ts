// An account as it stands.

import { Account } from "@subkey/client";
import type {
  AccountResponse,
  Coin,
  LossStanding,
  Recovery,
  SpendableAsset,
  SpentEntry,
  SubKey,
} from "@subkey/client";

import { balancesOf, orNothing, type Connection } from "./connection.js";
import { tokensOf } from "./holdings.js";

const PAGE_SIZE = 100;
/** It ends a node that never stops answering. */
const MAX_PAGES = 1_000;
const MAX_QUEUE_PAGES = 10;

export interface Snapshot {
  account: Account;
  state: AccountResponse;
  admin: string | null;
  /** Whether the configured registry made it, and it runs that registry's present code. */
  isGenuine: boolean;
  balances: Coin[];
  /** The cw20 tokens that its keys name, since a chain keeps no list of them. */
  tokens: Coin[];
  keys: SubKey[];
  recoveries: Recovery[];
}

export interface Standing {
  assets: SpendableAsset[];
  losses: LossStanding[];
  /** Nothing if there are more than can be read. */
  entries: SpentEntry[] | undefined;
}

/** A page can be short, so only an empty one is the end. */
async function every<T>(
  page: (last: T | undefined) => Promise<T[]>,
  most: number,
): Promise<T[] | undefined> {
  const all: T[] = [];
  for (let count = 0; count <= most; count++) {
    const next = await page(all.at(-1));
    if (next.length === 0) return all;
    all.push(...next);
  }
  return undefined;
}

export async function isGenuine(
  { client, registry }: Connection,
  address: string,
): Promise<boolean> {
  const [listed, params, { codeId }] = await Promise.all([
    registry.account({ address }).catch(orNothing),
    registry.params(),
    client.getContract(address),
  ]);
  return listed !== undefined && codeId === params.account_code_id;
}

export async function loadSnapshot(connection: Connection, text: string): Promise<Snapshot> {
  const address = connection.explain("address", { text });
  const account = new Account(connection.client, address);
  const state = await account.query.account().catch(orNothing);
  if (typeof state?.sub_key_count !== "number") {
    throw new Error(`${address} is not a Subkey account on ${connection.config.name}.`);
  }
  const after = (last?: { sub_key_number: number }) => ({
    startAfter: last?.sub_key_number,
    limit: PAGE_SIZE,
  });
  const [{ admin = null }, genuine, balances, keys, recoveries] = await Promise.all([
    connection.client.getContract(address),
    isGenuine(connection, address),
    balancesOf(connection, address),
    every<SubKey>(async (last) => (await account.query.subKeys(after(last))).sub_keys, MAX_PAGES),
    every<Recovery>(
      async (last) => (await account.query.recoveries(after(last))).recoveries,
      MAX_PAGES,
    ),
  ]);
  if (!keys || !recoveries) throw new Error("The account has more keys than can be shown.");
  const tokens = await tokensOf(
    connection,
    address,
    keys.map((key) => key.permission),
  );
  return { account, state, admin, isGenuine: genuine, balances, tokens, keys, recoveries };
}

export async function loadStanding(
  { client }: Connection,
  address: string,
  key: SubKey,
): Promise<Standing> {
  const { query } = new Account(client, address);
  if (!("limited" in key.permission)) return { assets: [], losses: [], entries: [] };
  const subKeyNumber = key.sub_key_number;
  const { assets } = await query.spendable({ subKeyNumber });
  const hasLoss = key.permission.limited.limits?.some((limit) => "loss" in limit);
  const page = async (last?: SpentEntry) =>
    (await query.spentQueue({ subKeyNumber, startAfter: last?.cursor, limit: PAGE_SIZE })).entries;
  return {
    assets,
    losses: hasLoss ? (await query.losses({ subKeyNumber })).losses : [],
    entries: assets.some(({ spent }) => spent !== "0") ? await every(page, MAX_QUEUE_PAGES) : [],
  };
}
