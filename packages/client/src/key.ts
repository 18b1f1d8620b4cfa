import type { Reader } from "./chain.js";
import type { AccountQueryClient } from "./generated/Account.client.js";
import type { Charge, Coin, ExecuteMsg, Expiration } from "./generated/Account.types.js";
import type { Lanes } from "./lanes.js";
import type { Outcome } from "./outcome.js";
import type { Relayer } from "./payer.js";
import { RefusalError } from "./refusal.js";
import { readRequest, signRequest, type Request, type SignedRequest } from "./request.js";
import { RelayerError } from "./service/errors.js";
import type { Signer } from "./signers/signer.js";

const DEFAULT_LIFETIME_MS = 10 * 60 * 1000;
const NANOS_PER_MS = 1_000_000n;

export interface RequestOptions {
  /** Paid to the relayer. */
  fee?: Coin[];
  /** Ten minutes after the latest block by default. */
  expires?: Expiration;
  lane?: number;
  /** The only address that may relay the request. */
  relayer?: string;
  /** A contract that is asked to pay the fee. */
  sponsor?: string;
  /** The most that `send` agrees to when a relayer names the fee. Any other denom is refused. */
  maxFee?: Coin[];
  /** Asked about each fee that a relayer names within `maxFee`, before it is signed. */
  approveFee?: (fee: Coin[]) => boolean | Promise<boolean>;
}

/** What a key needs of its account. */
export interface KeyAccount {
  readonly client: Reader;
  readonly address: string;
  readonly query: Pick<AccountQueryClient, "dryRun" | "nonce">;
  relay(relayer: Relayer, signed: SignedRequest): Promise<Outcome>;
}

/** All that a `Key` does. The account's type is a parameter, since an account makes its keys. */
export class KeyOf<A extends KeyAccount> {
  constructor(
    readonly account: A,
    readonly number: number,
    readonly signer: Signer,
    private readonly lanes: Lanes,
  ) {}

  /** What the request would be charged. A refusal is thrown. Nothing is signed. */
  async dryRun(msg: ExecuteMsg, options: RequestOptions = {}): Promise<Charge[]> {
    const { fee = [], expires, lane, relayer, sponsor } = options;
    const request = { subKeyNumber: this.number, msg, fee, expires, lane, relayer, sponsor };
    const { charges, refusal } = await this.account.query.dryRun(request);
    if (refusal) throw new RefusalError(refusal);
    return charges;
  }

  /**
   * Signs for the lane's next nonce, lane 0 by default, and sends nothing.
   *
   * The nonce is always the chain's answer and is never counted here. So a refusal leaves no gap,
   * and nothing is signed for an era that `void_requests` has yet to begin.
   */
  async sign(msg: ExecuteMsg, options: RequestOptions = {}): Promise<SignedRequest> {
    const { client, address: account, query } = this.account;
    const { fee, lane = 0, relayer, sponsor } = options;
    const [chain_id, { nonce }, expires] = await Promise.all([
      client.getChainId(),
      query.nonce({ subKeyNumber: this.number, lane }),
      options.expires ?? this.#defaultExpiry(),
    ]);
    const request: Request = {
      chain_id,
      account,
      sub_key_number: this.number,
      lane,
      nonce,
      expires,
      fee,
      relayer,
      sponsor,
      msg,
    };
    return signRequest(this.signer, request);
  }

  /**
   * Waits for a lane, gets a quote if the relayer has them, dry-runs, signs and relays. A refusal
   * is thrown.
   *
   * It never signs for a second nonce: `bad_nonce` can mean that someone else has relayed this very
   * request. If the relayer raises its fee, it signs once more, and only one of the two can run.
   */
  send(relayer: Relayer, msg: ExecuteMsg, options: RequestOptions = {}): Promise<Outcome> {
    return this.lanes.run(async (lane) => {
      const quote = options.fee
        ? undefined
        : await relayer.quote?.(this.account.address, this.number, msg);
      const request = {
        ...options,
        lane,
        fee: quote?.fee ?? options.fee,
        relayer: options.relayer ?? quote?.relayer ?? relayer.address,
      };
      if (quote) await requireAgreed(quote.fee, options);
      // A request that is signed and then refused could still run later, until it expires.
      await this.dryRun(msg, request);
      const signed = await this.sign(msg, request);
      try {
        return await this.account.relay(relayer, signed);
      } catch (error) {
        const isRaised = error instanceof RelayerError && error.code === "fee_too_low";
        if (!isRaised || !error.fee || options.fee) throw error;
        const { fee, id } = error;
        await requireAgreed(fee, options, id);
        await this.dryRun(msg, { ...request, fee });
        const raised = await signRequest(this.signer, { ...readRequest(signed), fee });
        return this.account.relay(relayer, raised);
      }
    }, options.lane);
  }

  /** By the chain's clock, since the device's may be wrong. */
  async #defaultExpiry(): Promise<Expiration> {
    const { header } = await this.account.client.getBlock();
    return {
      at_time: String(BigInt(Date.parse(header.time) + DEFAULT_LIFETIME_MS) * NANOS_PER_MS),
    };
  }
}

/** `id` is that of the request already signed with a lower fee. */
async function requireAgreed(
  fee: Coin[],
  { maxFee, approveFee }: RequestOptions,
  id?: string,
): Promise<void> {
  const asked = `the relayer asks ${fee.map((it) => it.amount + it.denom).join(",") || "no fee"}`;
  if (maxFee && fee.some(({ denom }) => total(fee, denom) > total(maxFee, denom))) {
    throw new RelayerError("fee_too_high", `${asked}, which is above maxFee`, { id, fee });
  }
  if (approveFee && !(await approveFee(fee.map((coin) => ({ ...coin }))))) {
    throw new RelayerError("fee_declined", `${asked}, which was not approved`, { id, fee });
  }
}

function total(coins: Coin[], denom: string): bigint {
  return coins.reduce((sum, coin) => (coin.denom === denom ? sum + BigInt(coin.amount) : sum), 0n);
}
