import type { StdFee } from "@cosmjs/amino";
import type { ExecuteResult } from "@cosmjs/cosmwasm";

import { withTypedRefusals, type Executor, type Reader } from "./chain.js";
import type { Coin, ExecuteMsg } from "./generated/Account.types.js";
import type { ExecuteMsg as RegistryMsg } from "./generated/Registry.types.js";
import type { Included, Outcome } from "./outcome.js";
import { Queue } from "./queue.js";
import { rethrowTyped } from "./refusal.js";
import type { SignedRequest } from "./request.js";

/** What a relayer asks for one request. */
export interface Quote {
  fee: Coin[];
  /** The address for the request to name. */
  relayer: string;
}

/** Whatever gets a signed request into a block: a `Payer`, a `RelayerService`, or your own. */
export interface Relayer {
  /** If set, requests name it, so that nobody else can take their fee. */
  readonly address?: string;
  /** Resolves once the transaction has succeeded, and rejects otherwise. */
  relay(account: string, signed: SignedRequest): Promise<Included>;
  /** If set, `Key.send` asks it for the fee, unless the caller gives one. */
  quote?(account: string, subKeyNumber: number, msg: ExecuteMsg): Promise<Quote>;
  /** If set, it is called in place of `relay`, for a relayer that works out the outcome itself. */
  settle?(account: string, signed: SignedRequest): Promise<Outcome>;
}

/** A wallet that sends transactions and pays their gas. Make one for each wallet, and share it. */
export class Payer implements Relayer {
  /** For the generated clients: it takes turns with this payer's other calls, and types refusals. */
  readonly executor: Executor;

  /**
   * `fee` is as in CosmJS, where `"auto"` and a multiplier need the client to have a gas price. CosmJS
   * simulates without the fee, so on pinned code `"auto"` can be too little: give 1.8 there.
   */
  constructor(
    readonly client: Reader & Executor,
    readonly address: string,
    private readonly fee: StdFee | "auto" | number = "auto",
  ) {
    // A wallet has one sequence, so two transactions signed at once would collide.
    const queue = new Queue();
    this.executor = {
      ...withTypedRefusals(client),
      execute: (...call) => queue.run(() => client.execute(...call)).catch(rethrowTyped),
    };
  }

  /** Calls an account or a registry directly, as this wallet. */
  execute(
    contract: string,
    msg: ExecuteMsg | RegistryMsg,
    funds: readonly Coin[] = [],
  ): Promise<ExecuteResult> {
    return this.executor.execute(this.address, contract, msg, this.fee, undefined, funds);
  }

  relay(account: string, { request, proof }: SignedRequest): Promise<ExecuteResult> {
    return this.execute(account, { relay: { request, proof } });
  }
}
