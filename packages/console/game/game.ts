// All that the page asks of the chain. Start here to write a dApp of your own.

import { CosmWasmClient } from "@cosmjs/cosmwasm";
import { Account, RelayerService, requestKey, secp256k1Signer } from "@subkey/client";
import type { Coin, Grant, Key, Outcome, SubKey } from "@subkey/client";

import type { Config } from "./config";
import type { Session } from "./session";

export const BOOST_PRICE = "100000";
export const METHODS = ["move", "buy_boost"];
const DAILY_ALLOWANCE = "2000000";
/** 800,000 gas at 0.025. With no prompt, only this keeps a relayer from taking the allowance. */
const MAX_FEE = "20000";
const LIFETIME_MS = 24 * 60 * 60 * 1000;

interface Player {
  position: number;
  boosted: boolean;
}

export interface Standing extends Player {
  address: string;
  granted: SubKey;
  /** Of the daily allowance. */
  remaining: string;
}

export class Game {
  readonly config: Config;
  readonly #client: CosmWasmClient;
  readonly #relayer: RelayerService;

  private constructor(config: Config, client: CosmWasmClient) {
    this.config = config;
    this.#client = client;
    this.#relayer = new RelayerService(client, config.relayer);
  }

  static async open(config: Config): Promise<Game> {
    const client = await CosmWasmClient.connect(config.rpc).catch((cause: unknown) => {
      throw new Error(`the node at ${config.rpc} does not answer`, { cause });
    });
    const chainId = await client.getChainId();
    if (chainId !== config.chain_id) {
      throw new Error(`the node is on ${chainId}, not on ${config.chain_id}`);
    }
    return new Game(config, client);
  }

  /** It opens a window, so nothing may be awaited between the click and this call. */
  askForKey(): Promise<Grant> {
    const { console: consoleUrl, game, denom } = this.config;
    return requestKey(this.#client, {
      consoleUrl,
      label: "Board game",
      permission: {
        limited: {
          permissioned_routes: [
            // Rules leave no argument open, so the owner has no more to weigh than the allowance.
            {
              call: {
                contract: game,
                method: "move",
                rules: [{ path: "steps", is: { range: { min: "1", max: "6" } } }],
              },
            },
            { call: { contract: game, method: "buy_boost", rules: [] } },
          ],
          daily_spendable_allowance: [{ denom, amount: DAILY_ALLOWANCE }],
          expires: { at_time: String(BigInt(Date.now() + LIFETIME_MS) * 1_000_000n) },
        },
      },
    });
  }

  resume({ address, secret }: Session): Promise<Key> {
    return new Account(this.#client, address).key(secp256k1Signer(secret));
  }

  /** Read anew each time, since the owner can edit the key whenever they like. */
  async standing({ account, number: subKeyNumber }: Key): Promise<Standing> {
    const { address, query } = account;
    const [player, granted, { assets }] = await Promise.all([
      this.#client.queryContractSmart(this.config.game, { player: { address } }) as Promise<Player>,
      query.subKey({ subKeyNumber }),
      query.spendable({ subKeyNumber }),
    ]);
    // A full-access key has no allowance to list.
    const unlisted = "full_access" in granted.permission ? "unlimited" : "0";
    const remaining = assets.find(({ denom }) => denom === this.config.denom)?.remaining;
    return { ...player, address, granted, remaining: remaining ?? unlisted };
  }

  move(key: Key, steps: number): Promise<Outcome> {
    return this.#call(key, { move: { steps } }, []);
  }

  buyBoost(key: Key): Promise<Outcome> {
    return this.#call(key, { buy_boost: {} }, [{ denom: this.config.denom, amount: BOOST_PRICE }]);
  }

  #call(key: Key, msg: object, funds: Coin[]): Promise<Outcome> {
    const execute = { contract_addr: this.config.game, msg: btoa(JSON.stringify(msg)), funds };
    const maxFee = [{ denom: this.config.denom, amount: MAX_FEE }];
    return key.send(this.#relayer, { execute: { msgs: [{ wasm: { execute } }] } }, { maxFee });
  }
}
