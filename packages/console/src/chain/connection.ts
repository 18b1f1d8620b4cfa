// One chain of config.json, through its node.

import { CosmWasmClient } from "@cosmjs/cosmwasm";
import { Comet38Client, HttpClient, type RpcClient } from "@cosmjs/tendermint-rpc";
import { RegistryQueryClient, RelayerService, type Coin } from "@subkey/client";
import {
  QueryAllBalancesRequest,
  QueryAllBalancesResponse,
  QueryDenomsMetadataRequest,
  QueryDenomsMetadataResponse,
} from "cosmjs-types/cosmos/bank/v1beta1/query";

import type { ChainConfig } from "../config.js";
import type { Explain, Setting, Unit } from "../explain.js";

const NODE_TIMEOUT_MS = 15_000;
/** Of denoms, and of an account's coins. */
const PAGE_SIZE = 2_000n;
const MAX_PAGES = 20;
export const NANOS_PER_MS = 1_000_000n;

export interface Connection {
  config: ChainConfig;
  comet: Comet38Client;
  client: CosmWasmClient;
  registry: RegistryQueryClient;
  relayer: RelayerService | undefined;
  explain: Explain;
  /** The chain's time in nanoseconds, since the device's clock may be wrong. */
  now: () => bigint;
}

export class NodeError extends Error {}

export async function connect(
  config: ChainConfig,
  explainer: (setting: Setting) => Explain,
): Promise<Connection> {
  const comet = Comet38Client.create(transport(config));
  const [{ nodeInfo, syncInfo }, units] = await Promise.all([comet.status(), unitsOf(comet)]);
  if (nodeInfo.network !== config.chain_id) {
    throw new NodeError(`The node for ${config.name} is on another chain.`);
  }
  if (syncInfo.catchingUp) throw new NodeError(`The node for ${config.name} is still catching up.`);
  const skew = syncInfo.latestBlockTime.getTime() - Date.now();
  const now = () => BigInt(Date.now() + skew) * NANOS_PER_MS;
  const client = CosmWasmClient.create(comet);
  return {
    config,
    comet,
    client,
    registry: new RegistryQueryClient(client, config.registry),
    relayer: config.relayer ? new RelayerService(client, config.relayer) : undefined,
    explain: explainer({ address: config.registry, now, units }),
    now,
  };
}

/** Tells a node that is down from one that says no, whose error is its JSON. */
function transport({ rpc, name }: ChainConfig): RpcClient {
  const http = new HttpClient(rpc, NODE_TIMEOUT_MS);
  return {
    disconnect: () => http.disconnect(),
    execute: (request) =>
      http.execute(request).catch((cause: unknown) => {
        if (cause instanceof Error && cause.message.startsWith("{")) throw cause;
        throw new NodeError(`The node for ${name} does not answer.`, { cause });
      }),
  };
}

async function askBank(
  comet: Comet38Client,
  method: string,
  data: Uint8Array,
): Promise<Uint8Array> {
  const answer = await comet.abciQuery({ path: `/cosmos.bank.v1beta1.Query/${method}`, data });
  if (answer.code) throw new Error(`The node says: ${answer.log ?? ""}`);
  return answer.value;
}

/** Up to a bound, since anyone can add to these lists. */
async function pages<T>(
  page: (key: Uint8Array) => Promise<[T[], Uint8Array | undefined]>,
): Promise<T[]> {
  const all: T[] = [];
  let key: Uint8Array | undefined = new Uint8Array();
  for (let count = 0; key && count < MAX_PAGES; count++) {
    const [items, next]: [T[], Uint8Array | undefined] = await page(key);
    all.push(...items);
    key = next?.length ? next : undefined;
  }
  return all;
}

function isAnyones({ denom }: { denom: string }): boolean {
  return denom.startsWith("factory/");
}

/** Each question to explain carries them all, so those that it would drop anyway stay out. */
async function unitsOf(comet: Comet38Client): Promise<Unit[]> {
  const all = await pages(async (key) => {
    const question = QueryDenomsMetadataRequest.fromPartial({
      pagination: { key, limit: PAGE_SIZE },
    });
    const bytes = await askBank(
      comet,
      "DenomsMetadata",
      QueryDenomsMetadataRequest.encode(question).finish(),
    );
    const { metadatas, pagination } = QueryDenomsMetadataResponse.decode(bytes);
    return [metadatas, pagination?.nextKey];
  });
  return all.flatMap(({ denomUnits, display, symbol, base: denom }) => {
    const decimals = denomUnits.find((unit) => unit.denom === display)?.exponent;
    return decimals && !isAnyones({ denom }) ? [{ name: symbol || display, denom, decimals }] : [];
  });
}

/** Coins that anyone can make come last. */
export async function balancesOf({ comet }: Connection, address: string): Promise<Coin[]> {
  const all = await pages(async (key) => {
    const question = QueryAllBalancesRequest.fromPartial({
      address,
      pagination: { key, limit: PAGE_SIZE },
    });
    const bytes = await askBank(
      comet,
      "AllBalances",
      QueryAllBalancesRequest.encode(question).finish(),
    );
    const { balances, pagination } = QueryAllBalancesResponse.decode(bytes);
    return [balances, pagination?.nextKey];
  });
  return all.toSorted((a, b) => Number(isAnyones(a)) - Number(isAnyones(b)));
}

/** For a question that a contract may rightly turn down. A node that is down is still an error. */
export function orNothing(error: unknown): undefined {
  if (error instanceof NodeError) throw error;
  return undefined;
}
