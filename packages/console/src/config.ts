// config.json, which alone decides what the page talks to.

import { parseCoins, type Coin } from "@cosmjs/stargate";

import { attempt } from "./failure.js";
import { safeUrl } from "./links.js";
import { field } from "./unknown.js";

export interface ChainConfig {
  chain_id: string;
  name: string;
  rpc: string;
  registry: string;
  relayer?: string;
  /** What a wallet pays, as in `0.025uatom`. */
  gas_price?: string;
  /** The most that the relayer may ask for one request. */
  max_fee?: Coin[];
}

export type Chains = [ChainConfig, ...ChainConfig[]];

export function readConfig(json: unknown): Chains {
  const listed = field(json, "chains");
  const [first, ...rest] = Array.isArray(listed) ? listed.map(readChain) : [];
  if (!first) throw new Error("config.json lists no chains.");
  return [first, ...rest];
}

function readChain(json: unknown, index: number): ChainConfig {
  const wrong = (what: string): never => {
    throw new Error(`In config.json, chain ${index + 1} ${what}.`);
  };
  const text = (name: string) => {
    const value = field(json, name) ?? undefined;
    if (value === undefined) return undefined;
    return typeof value === "string" && value.trim() ? value.trim() : wrong(`has a bad ${name}`);
  };
  const url = (name: string) => {
    const value = text(name);
    return value && (safeUrl(value)?.href ?? wrong(`needs an https or localhost ${name}`));
  };
  const fee = text("max_fee");
  const chain_id = text("chain_id") ?? wrong("has no chain_id");
  return {
    chain_id,
    name: text("name") ?? chain_id,
    rpc: url("rpc") ?? wrong("has no rpc"),
    registry: text("registry") ?? wrong("has no registry"),
    relayer: url("relayer"),
    gas_price: text("gas_price"),
    max_fee:
      fee === undefined
        ? undefined
        : (attempt(() => parseCoins(fee)).value ?? wrong("has a bad max_fee")),
  };
}

export async function loadConfig(): Promise<Chains> {
  const answer = await fetch("./config.json", { cache: "no-cache" });
  const bytes = await answer.arrayBuffer();
  const read = (): unknown => JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(bytes));
  const { value, error } = attempt(read);
  if (error) throw new Error(`config.json is missing, or is not JSON in UTF-8: ${error}`);
  const chains = readConfig(value);
  allowOnly(chains.flatMap(({ rpc, relayer }) => (relayer ? [rpc, relayer] : [rpc])));
  return chains;
}

/** The page's own policy is written before the hosts are known. A second one can only narrow it. */
function allowOnly(urls: string[]): void {
  const policy = document.createElement("meta");
  policy.httpEquiv = "Content-Security-Policy";
  policy.content = `connect-src 'self' ${urls.map((url) => new URL(url).origin).join(" ")}`;
  document.head.append(policy);
}
