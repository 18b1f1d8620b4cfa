// Ordinary transactions that a key signs as its account, on a chain with the Subkey module.

import { encodeSecp256k1Pubkey, type StdFee } from "@cosmjs/amino";
import { CosmWasmClient, wasmTypes } from "@cosmjs/cosmwasm";
import {
  encodePubkey,
  makeAuthInfoBytes,
  makeSignDoc,
  Registry,
  type EncodeObject,
  type OfflineSigner,
} from "@cosmjs/proto-signing";
import {
  calculateFee,
  defaultRegistryTypes,
  QueryClient,
  type GasPrice,
  type IndexedTx,
} from "@cosmjs/stargate";
import { connectComet } from "@cosmjs/tendermint-rpc";
import { MsgSend } from "cosmjs-types/cosmos/bank/v1beta1/tx";
import { SimulateRequest, SimulateResponse } from "cosmjs-types/cosmos/tx/v1beta1/service";
import { TxBody, TxRaw, type SignDoc } from "cosmjs-types/cosmos/tx/v1beta1/tx";

import { Queue } from "./queue.js";
import { rethrowTyped } from "./refusal.js";
import type { Signer } from "./signers/signer.js";
import { txSigner, type TxSigner } from "./tx-signer.js";
import { hasUnordered, timeoutAfter } from "./unordered.js";

/** The simulation's fee is the smallest, so the real one's longer numbers cost a little more. */
const GAS_MARGIN = 1.05;
const DEFAULT_POLL_MS = 1000;
const MAX_WAIT_MS = 60_000;
/** Enough for a person to approve, and half of the SDK's maximum. */
const DEFAULT_TIMEOUT_SECONDS = 300;

export interface SenderOptions {
  /** Needed for the fee `"auto"`. */
  gasPrice?: GasPrice;
  /** CosmJS's default types and the wasm ones, unless given. */
  registry?: Registry;
  /** How long a signature that is not a wallet's plain one can be, for estimating gas. */
  signatureBytes?: number;
  pollIntervalMs?: number;
  /**
   * Where the chain has unordered transactions, uses those and not the sequence that all of the
   * account's keys share. A later transaction then does not cancel an earlier one.
   */
  unordered?: boolean;
  /** How long after the latest block an unordered transaction expires. 300 by default. */
  timeoutSeconds?: number;
}

export interface TxOptions {
  memo?: string;
  /** The account's next by default. A transaction that is given one is never unordered. */
  sequence?: number;
}

export class Sender {
  /** All of an account's keys share its sequence. */
  readonly #queue = new Queue();
  readonly #registry: Registry;
  #chainHasUnordered: boolean | undefined;

  private constructor(
    private readonly client: CosmWasmClient,
    private readonly queries: QueryClient,
    /** The account's address, which is what its messages name as their sender. */
    readonly address: string,
    private readonly signer: TxSigner,
    private readonly options: SenderOptions,
  ) {
    this.#registry = options.registry ?? new Registry([...defaultRegistryTypes, ...wasmTypes]);
  }

  /** `signer` is any CosmJS signer, of which the first account is used, or one of this package's. */
  static async connect(
    rpc: string,
    account: string,
    signer: OfflineSigner | Signer,
    options: SenderOptions = {},
  ): Promise<Sender> {
    const comet = await connectComet(rpc);
    const client = CosmWasmClient.create(comet);
    const key = await txSigner(client, account, signer, options.signatureBytes);
    return new Sender(client, new QueryClient(comet), account, key, options);
  }

  /**
   * A refusal is thrown, and costs nothing. If a message fails, the response has a `code` and the
   * fee is paid.
   */
  send(msgs: readonly EncodeObject[], fee: StdFee | "auto", memo = ""): Promise<IndexedTx> {
    const send = async () => {
      const exact = fee === "auto" ? await this.estimate(msgs, memo) : fee;
      const tx = await this.sign(msgs, exact, { memo });
      return this.#awaitBlock(await this.client.broadcastTxSync(tx));
    };
    // Asked in turn, so that calls keep their order and the chain is asked once.
    return this.#queue
      .run(async () => ((await this.#isUnordered()) ? undefined : send()))
      .then((sent) => sent ?? send())
      .catch(rethrowTyped);
  }

  /** The bytes to broadcast. */
  async sign(
    msgs: readonly EncodeObject[],
    fee: StdFee,
    options: TxOptions = {},
  ): Promise<Uint8Array> {
    return TxRaw.encode(await this.signer.sign(await this.#doc(msgs, fee, options))).finish();
  }

  /** Simulates with a fee, unlike CosmJS, since paying and counting one takes gas. */
  async estimate(msgs: readonly EncodeObject[], memo = ""): Promise<StdFee> {
    const { gasPrice } = this.options;
    if (!gasPrice) throw new Error("estimating a fee needs the option gasPrice");
    const doc = await this.#doc(msgs, calculateFee(1, gasPrice), { memo });
    const used = Number((await this.#simulate(doc).catch(rethrowTyped)).gasInfo?.gasUsed);
    return calculateFee(Math.ceil(used * GAS_MARGIN), gasPrice);
  }

  /** CosmJS's own wait leaves its timer running after a refusal, which keeps a process alive. */
  async #awaitBlock(hash: string): Promise<IndexedTx> {
    const interval = Math.max(1, this.options.pollIntervalMs ?? DEFAULT_POLL_MS);
    for (let waited = 0; waited < MAX_WAIT_MS; waited += interval) {
      await new Promise((resolve) => setTimeout(resolve, interval));
      const tx = await this.client.getTx(hash);
      if (tx) return tx;
    }
    throw new Error(`transaction ${hash} was sent, but is in no block yet`);
  }

  async #simulate(doc: SignDoc): Promise<SimulateResponse> {
    const txBytes = TxRaw.encode({ ...doc, signatures: [this.signer.blank] }).finish();
    const request = SimulateRequest.encode(SimulateRequest.fromPartial({ txBytes })).finish();
    const { value } = await this.queries.queryAbci("/cosmos.tx.v1beta1.Service/Simulate", request);
    return SimulateResponse.decode(value);
  }

  async #isUnordered(): Promise<boolean> {
    if (!this.options.unordered) return false;
    if (this.#chainHasUnordered === undefined) {
      // The message only makes the account the signer, and is never reached.
      const value = MsgSend.encode(MsgSend.fromPartial({ fromAddress: this.address })).finish();
      const body = { messages: [{ typeUrl: MsgSend.typeUrl, value }], unordered: true };
      const probe = await this.#assemble(body, { amount: [], gas: "0" }, 0);
      this.#chainHasUnordered = await hasUnordered(this.#simulate(probe));
    }
    return this.#chainHasUnordered;
  }

  async #doc(msgs: readonly EncodeObject[], fee: StdFee, options: TxOptions): Promise<SignDoc> {
    const body = {
      messages: msgs.map((msg) => this.#registry.encodeAsAny(msg)),
      memo: options.memo,
    };
    if (options.sequence !== undefined || !(await this.#isUnordered())) {
      return this.#assemble(body, fee, options.sequence);
    }
    const { time } = (await this.client.getBlock()).header;
    const seconds = this.options.timeoutSeconds ?? DEFAULT_TIMEOUT_SECONDS;
    const timeoutTimestamp = timeoutAfter(time, seconds);
    return this.#assemble({ ...body, unordered: true, timeoutTimestamp }, fee, 0);
  }

  async #assemble(body: Partial<TxBody>, fee: StdFee, sequence?: number): Promise<SignDoc> {
    const onChain = await this.client.getSequence(this.address);
    const pubkey = encodePubkey(encodeSecp256k1Pubkey(this.signer.publicKey));
    const signers = [{ pubkey, sequence: sequence ?? onChain.sequence }];
    const amount = fee.amount.filter((coin) => coin.amount !== "0");
    // The account pays either way. Unless it is named, Keplr wants the fee in the key's own balance.
    const payer = fee.payer?.length ? fee.payer : this.address;
    return makeSignDoc(
      TxBody.encode(TxBody.fromPartial(body)).finish(),
      makeAuthInfoBytes(signers, amount, Number(fee.gas), fee.granter, payer),
      await this.client.getChainId(),
      onChain.accountNumber,
    );
  }
}
