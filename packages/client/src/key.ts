import type { Account } from "./account.js";
import type { Charge, Coin, ExecuteMsg, Expiration } from "./generated/Account.types.js";
import type { Lanes } from "./lanes.js";
import type { Outcome } from "./outcome.js";
import type { Relayer } from "./payer.js";
import { RefusalError } from "./refusal.js";
import { signRequest, type Request, type SignedRequest } from "./request.js";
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
}

/** One key of one account, with the means to sign for it. `Account.key` makes it. */
export class Key {
  constructor(
    readonly account: Account,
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
   * Waits for a lane, dry-runs, signs and relays. A refusal is thrown.
   *
   * It never signs twice: `bad_nonce` can mean that someone else has relayed this very request.
   */
  send(relayer: Relayer, msg: ExecuteMsg, options: RequestOptions = {}): Promise<Outcome> {
    return this.lanes.run(async (lane) => {
      const request = { ...options, lane, relayer: options.relayer ?? relayer.address };
      // A request that is signed and then refused could still run later, until it expires.
      await this.dryRun(msg, request);
      return this.account.relay(relayer, await this.sign(msg, request));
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
