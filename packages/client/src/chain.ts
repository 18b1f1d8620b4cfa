// The parts of CosmJS's clients that this package uses.

import type { CosmWasmClient, SigningCosmWasmClient } from "@cosmjs/cosmwasm";

import { rethrowTyped } from "./refusal.js";

export type Querier = Pick<CosmWasmClient, "queryContractSmart">;
export type Reader = Querier & Pick<CosmWasmClient, "getChainId" | "getBlock">;
export type Executor = Querier & Pick<SigningCosmWasmClient, "execute">;

export function withTypedRefusals(client: Querier): Querier {
  return {
    queryContractSmart: (...query) => client.queryContractSmart(...query).catch(rethrowTyped),
  };
}
