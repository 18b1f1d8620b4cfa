// A limited permission while it is being typed. Whatever has no field here is kept as it is.

import type { Allowance, Expiration, Limit, LimitedPermission, Route } from "@subkey/client";

import type { Explain } from "../explain.js";

export const DAY_SECONDS = 86_400;
const NANOS_PER_SECOND = 1_000_000_000n;
const UNLIMITED = "unlimited";
const PRICE_PLACES = 18;

/** An amount in the denom's display unit. */
export interface Row {
  denom: string;
  figure: string;
}

export interface Terms {
  base: LimitedPermission;
  routes: { route: Route; isKept: boolean }[];
  daily: Row[];
  fees: Row[];
  /** `keep`, `never`, or seconds from `start`. */
  expiry: string;
  start: bigint;
}

export function termsOf(explain: Explain, base: LimitedPermission, start: bigint): Terms {
  const rows = (list: Allowance[] = []) =>
    list.map((it) => ({ denom: it.denom, figure: explain("show", it).figure }));
  return {
    base,
    routes: base.permissioned_routes.map((route) => ({ route, isKept: true })),
    daily: rows(base.daily_spendable_allowance),
    fees: rows(base.fee_allowance),
    expiry: "keep",
    start,
  };
}

export function permissionOf(
  explain: Explain,
  { base, routes, daily, fees, expiry, start }: Terms,
): LimitedPermission {
  const allowance = ({ denom, figure }: Row) => ({
    denom,
    amount:
      figure.trim() === UNLIMITED ? UNLIMITED : explain("amount", { denom, figure: figure.trim() }),
  });
  const expires = (): Expiration | undefined => {
    if (expiry === "keep") return base.expires ?? undefined;
    return expiry === "never"
      ? undefined
      : { at_time: String(start + BigInt(expiry) * NANOS_PER_SECOND) };
  };
  return {
    ...base,
    permissioned_routes: routes.filter((it) => it.isKept).map((it) => it.route),
    daily_spendable_allowance: daily.map(allowance),
    fee_allowance: fees.map(allowance),
    expires: expires(),
  };
}

/**
 * A day's loss limit, counted in the first asset. `worth` has what one display unit of each other
 * asset is worth in that one.
 */
export function lossLimit(
  explain: Explain,
  daily: Row[],
  figure: string,
  worth: Partial<Record<string, string>>,
): Limit {
  const [first, ...others] = daily;
  if (!first) throw new Error("Add the assets that it trades to the daily allowance.");
  const inFirst = (figure = "") =>
    BigInt(explain("amount", { denom: first.denom, figure: figure.trim() }));
  const price = ({ denom }: Row) => {
    const one = BigInt(explain("amount", { denom, figure: "1" }));
    const scaled = (inFirst(worth[denom]) * 10n ** BigInt(PRICE_PLACES)) / one;
    const digits = String(scaled).padStart(PRICE_PLACES + 1, "0");
    return {
      denom,
      price: { fixed: `${digits.slice(0, -PRICE_PLACES)}.${digits.slice(-PRICE_PLACES)}` },
    };
  };
  const prices = [{ denom: first.denom, price: { fixed: "1" } }, ...others.map(price)];
  return { loss: { amount: String(inFirst(figure)), window: { seconds: DAY_SECONDS }, prices } };
}

export function words(list: string): string[] {
  return list.split(/[\s,]+/).filter(Boolean);
}
