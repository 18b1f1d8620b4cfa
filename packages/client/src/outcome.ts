import type { Event } from "@cosmjs/stargate";

import type { Request } from "./request.js";

/** A transaction that succeeded. */
export interface Included {
  readonly transactionHash: string;
  readonly events: readonly Event[];
}

/** Either way the nonce is used and the fee is paid. A `failed` request's messages had no effect. */
export type Outcome =
  | { readonly status: "done"; readonly tx: Included }
  | { readonly status: "failed"; readonly tx: Included; readonly error: string };

const SPONSOR_PAID = "wasm-sponsor_paid";

type Attributes = Partial<Record<string, string>>;

/** The attributes of each event that this contract emitted, in order. */
export function eventsOf(tx: Included, contract: string, ...types: string[]): Attributes[] {
  return tx.events
    .filter((event) => (types.length ? types : ["wasm"]).includes(event.type))
    .map(({ type, attributes }): Attributes => ({
      ...Object.fromEntries(attributes.map(({ key, value }) => [key, value])),
      _type: type,
    }))
    .filter((event) => event._contract_address === contract.toLowerCase());
}

/** An attribute of the first event with this `action` that the contract emitted. */
export function attributeOf(tx: Included, contract: string, action: string, key: string): string {
  const value = eventsOf(tx, contract).find((event) => event.action === action)?.[key];
  if (value === undefined) {
    throw new Error(`transaction ${tx.transactionHash} has no ${action} event with ${key}`);
  }
  return value;
}

/** A transaction may carry several requests. Each one's events run up to the next one's first. */
export function outcomeOf(tx: Included, request: Request): Outcome {
  const events = eventsOf(tx, request.account, "wasm", SPONSOR_PAID);
  const start = events.findIndex(
    ({ by, lane, nonce }) =>
      by === String(request.sub_key_number) &&
      lane === String(request.lane ?? 0) &&
      nonce === String(request.nonce),
  );
  if (start < 0) throw new Error(`transaction ${tx.transactionHash} did not run this request`);
  // A further sponsor's mark means that a sponsor relayed this request, and an outer one goes on.
  const end = afterSponsor(events.slice(start)).find(
    ({ _type, action, nonce }) =>
      action === "request_failed" || nonce !== undefined || _type === SPONSOR_PAID,
  );
  return end?.action === "request_failed"
    ? { status: "failed", tx, error: end.error ?? "" }
    : { status: "done", tx };
}

/** A sponsor can relay other requests. An account on 0.1.0 does not mark where that ends. */
function afterSponsor(events: Attributes[]): Attributes[] {
  let unpaid = 0;
  const end = events.findIndex(({ _type, sponsor }) => {
    unpaid += Number(sponsor !== undefined) - Number(_type === SPONSOR_PAID);
    return unpaid === 0;
  });
  return events.slice(Math.max(end, 0) + 1);
}
