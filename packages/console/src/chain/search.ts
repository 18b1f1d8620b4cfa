// What only the node's index knows.

import { toHex } from "@cosmjs/encoding";
import { Account, type Credential, type SubKey } from "@subkey/client";

import type { ChainEvent } from "../explain.js";
import { attempt } from "../failure.js";
import { orNothing, type Connection } from "./connection.js";
import { isGenuine } from "./snapshot.js";

/** The most that a node gives in one page. */
const MAX_FOUND = 100;
/** Anyone can name a credential in an event, and each candidate takes questions. */
const MAX_CANDIDATES = 200;
const MAX_ACCOUNT_PAGES = 5;

export interface Found {
  hash: string;
  height: number;
  hasFailed: boolean;
  events: readonly ChainEvent[];
}

export interface Held {
  address: string;
  key: SubKey;
  isGenuine: boolean;
}

export interface Origin {
  height: number;
  /** The key that added it, if one did. */
  by: string | undefined;
}

/** The chain writes a contract's address first, and lets no contract write that key. */
function attribute(event: ChainEvent, key: string): string | undefined {
  return event.attributes.find((it) => it.key === key)?.value;
}

async function search(
  { comet }: Connection,
  terms: Record<string, string>,
  order: "asc" | "desc",
  count: number,
  page = 1,
): Promise<{ found: Found[]; total: number }> {
  // The query language has no escapes, so no event with a quote in it can be asked for.
  if (Object.values(terms).some((value) => value.includes("'"))) return { found: [], total: 0 };
  const query = Object.entries(terms)
    .map(([key, value]) => `wasm.${key}='${value}'`)
    .join(" AND ");
  const { txs, totalCount } = await comet.txSearch({
    query,
    order_by: order,
    page,
    per_page: count,
  });
  const found = txs.map(({ hash, height, result }) => ({
    hash: toHex(hash).toUpperCase(),
    height,
    hasFailed: result.code !== 0,
    events: result.events,
  }));
  return { found, total: totalCount };
}

export function history(
  connection: Connection,
  address: string,
  count: number,
  page: number,
): Promise<{ found: Found[]; total: number }> {
  return search(connection, { _contract_address: address }, "desc", count, page);
}

/** By key number, for the newest keys. */
export async function origins(
  connection: Connection,
  address: string,
): Promise<Map<string | undefined, Origin>> {
  const terms = { _contract_address: address, action: "add_sub_key" };
  const { found } = await search(connection, terms, "desc", MAX_FOUND);
  const isAdd = (event: ChainEvent) =>
    event.type === "wasm" &&
    Object.entries(terms).every(([key, it]) => attribute(event, key) === it);
  return new Map(
    found.flatMap(({ height, events }) =>
      events
        .filter(isAdd)
        .map(
          (it) => [attribute(it, "sub_key_number"), { height, by: attribute(it, "by") }] as const,
        ),
    ),
  );
}

/** Those `known` and then the oldest, so that strangers who add someone cannot push out the accounts that they had. */
export async function accountsOf(
  connection: Connection,
  credentials: Credential[],
  known: string[],
): Promise<Held[]> {
  const held = new Map<string, Held>();
  for (const credential of credentials) {
    const text = JSON.stringify(connection.explain("credential", { credential }).credential);
    const candidates = new Set(known);
    for (let page = 1; page <= MAX_ACCOUNT_PAGES; page++) {
      const { found, total } = await search(
        connection,
        { credential: text },
        "asc",
        MAX_FOUND,
        page,
      );
      for (const event of found.flatMap((tx) => tx.events)) {
        const address = attribute(event, "_contract_address");
        if (address && attribute(event, "credential") === text) candidates.add(address);
      }
      if (total <= page * MAX_FOUND) break;
    }
    // Any contract can write such an event, and any can fail the question.
    for (const address of [...candidates].slice(0, MAX_CANDIDATES).filter((it) => !held.has(it))) {
      const { query } = new Account(connection.client, address);
      const key = await query.subKeyByCredential({ credential }).catch(orNothing);
      if (!key) continue;
      const genuine = await isGenuine(connection, address);
      if (genuine || !attempt(() => connection.explain("key", { key })).error) {
        held.set(address, { address, key, isGenuine: genuine });
      }
    }
  }
  return [...held.values()];
}

const blockTimes = new Map<string, Date>();

/** Nothing if the node has pruned the block. */
export async function timeOf(
  { comet, config }: Connection,
  height: number,
): Promise<Date | undefined> {
  const name = `${config.chain_id}/${height}`;
  if (!blockTimes.has(name)) {
    const time = (await comet.blockchain(height, height).catch(orNothing))?.blockMetas[0]?.header
      .time;
    if (time) blockTimes.set(name, new Date(time.getTime()));
  }
  return blockTimes.get(name);
}
