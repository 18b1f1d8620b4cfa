// The SDK's unordered transactions, which have a timeout in place of a sequence.

import { Random } from "@cosmjs/crypto";
import type { Timestamp } from "cosmjs-types/google/protobuf/timestamp";

/** What the module says, if the chain has unordered transactions, to one with no timeout. */
const WANTS_A_TIMEOUT = "unordered transaction must have timeout_timestamp set";
/** How CosmJS starts an error that is the node's answer, and not the connection's. */
const NODE_ANSWERED = "Query failed with";

/** No query tells, so this reads how the simulation of one with no timeout is refused. */
export async function hasUnordered(simulation: Promise<unknown>): Promise<boolean> {
  try {
    await simulation;
    return false;
  } catch (error) {
    if (!(error instanceof Error && error.message.startsWith(NODE_ANSWERED))) throw error;
    return error.message.includes(WANTS_A_TIMEOUT);
  }
}

/** The nanoseconds are random, so that two equal payments are two transactions. */
export function timeoutAfter(blockTime: string, seconds: number): Timestamp {
  const nanos = Random.getBytes(4).reduce((sum, byte) => sum * 256 + byte, 0) % 1e9;
  // Rounded down, so that `seconds` can be the chain's maximum.
  return { seconds: BigInt(Math.floor(Date.parse(blockTime) / 1000 + seconds) - 1), nanos };
}
