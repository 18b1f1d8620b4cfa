// Ordinary transactions that a key signs as its account, on a chain with the Subkey module.

import { encodeSecp256k1Pubkey, type StdFee } from "@cosmjs/amino";
import { CosmWasmClient, wasmTypes } from "@cosmjs/cosmwasm";
import { fromBase64, fromUtf8, toUtf8 } from "@cosmjs/encoding";
import {
  encodePubkey,
  isOfflineDirectSigner,
  makeAuthInfoBytes,
  makeSignBytes,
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
import { SimulateRequest, SimulateResponse } from "cosmjs-types/cosmos/tx/v1beta1/service";
import { TxRaw, type SignDoc } from "cosmjs-types/cosmos/tx/v1beta1/tx";

import { Account } from "./account.js";
import { Queue } from "./queue.js";
import { rethrowTyped } from "./refusal.js";
import type { Signer } from "./signers/signer.js";
import { aminoSigner } from "./signers/wallets.js";

/** The simulation's fee is the smallest, so the real one's longer numbers cost a little more. */
const GAS_MARGIN = 1.05;
/** A simulation pays for the signature's bytes. This is above a threshold of three passkeys. */
const DEFAULT_SIGNATURE_BYTES = 1536;
const DEFAULT_POLL_MS = 1000;
const MAX_WAIT_MS = 60_000;
/** The module wants a public key, and takes any when the signature names its key. */
const ANY_PUBLIC_KEY = new Uint8Array(33).fill(2);

export interface SenderOptions {
  /** Needed for the fee `"auto"`. */
  gasPrice?: GasPrice;
  /** CosmJS's default types and the wasm ones, unless given. */
  registry?: Registry;
  /** How long a signature that is not a wallet's plain one can be, for estimating gas. */
  signatureBytes?: number;
  pollIntervalMs?: number;
}

export interface TxOptions {
  memo?: string;
  /** The account's next by default. */
  sequence?: number;
}

/** One key's way of filling in a transaction. */
interface TxSigner {
  readonly publicKey: Uint8Array;
  /** Stands in for the signature in a simulation. */
  readonly blank: Uint8Array;
  sign(doc: SignDoc): Promise<TxRaw>;
}

export class Sender {
  /** All of an account's keys share its sequence. */
  readonly #queue = new Queue();
  readonly #registry: Registry;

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
    const key = await txSigner(client, account, signer, options);
    return new Sender(client, new QueryClient(comet), account, key, options);
  }

  /**
   * A refusal is thrown, and costs nothing. If a message fails, the response has a `code` and the
   * fee is paid.
   */
  send(msgs: readonly EncodeObject[], fee: StdFee | "auto", memo = ""): Promise<IndexedTx> {
    return this.#queue
      .run(async () => {
        const exact = fee === "auto" ? await this.estimate(msgs, memo) : fee;
        const tx = await this.sign(msgs, exact, { memo });
        return this.#awaitBlock(await this.client.broadcastTxSync(tx));
      })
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
    const txBytes = TxRaw.encode({ ...doc, signatures: [this.signer.blank] }).finish();
    const request = SimulateRequest.encode(SimulateRequest.fromPartial({ txBytes })).finish();
    const { value } = await this.queries
      .queryAbci("/cosmos.tx.v1beta1.Service/Simulate", request)
      .catch(rethrowTyped);
    const used = Number(SimulateResponse.decode(value).gasInfo?.gasUsed);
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

  async #doc(messages: readonly EncodeObject[], fee: StdFee, options: TxOptions): Promise<SignDoc> {
    const { accountNumber, sequence } = await this.client.getSequence(this.address);
    const pubkey = encodePubkey(encodeSecp256k1Pubkey(this.signer.publicKey));
    const signers = [{ pubkey, sequence: options.sequence ?? sequence }];
    const amount = fee.amount.filter((coin) => coin.amount !== "0");
    return makeSignDoc(
      this.#registry.encodeTxBody({ messages, memo: options.memo }),
      makeAuthInfoBytes(signers, amount, Number(fee.gas), fee.granter, fee.payer),
      await this.client.getChainId(),
      accountNumber,
    );
  }
}

async function txSigner(
  client: CosmWasmClient,
  account: string,
  signer: OfflineSigner | Signer,
  options: SenderOptions,
): Promise<TxSigner> {
  if ("credential" in signer) return named(client, account, signer, options);
  const [first] = await signer.getAccounts();
  if (!first) throw new Error("the signer has no account");
  if (!isOfflineDirectSigner(signer)) {
    return named(client, account, aminoSigner(signer, first), options);
  }
  return {
    publicKey: first.pubkey,
    blank: new Uint8Array(),
    async sign(doc) {
      // A wallet may let its user change the fee, so what it signed is what is sent.
      const { signed, signature } = await signer.signDirect(first.address, doc);
      return { ...signed, signatures: [fromBase64(signature.signature)] };
    },
  };
}

/** A signature as JSON, which names its key and holds any kind of proof. */
async function named(
  client: CosmWasmClient,
  account: string,
  signer: Signer,
  options: SenderOptions,
): Promise<TxSigner> {
  const { credential } = signer;
  const { query } = new Account(client, account);
  const { sub_key_number } = await query.subKeyByCredential({ credential });
  const numbered = (await takesNumberedProofs(client, account)) || undefined;
  const tag = toUtf8(numbered ? `Subkey transaction v1\n${String(sub_key_number)}\n` : "");
  const length = options.signatureBytes ?? DEFAULT_SIGNATURE_BYTES;
  return {
    publicKey: "secp256k1" in credential ? fromBase64(credential.secp256k1) : ANY_PUBLIC_KEY,
    blank: toUtf8(JSON.stringify({ sub_key_number, numbered }).padEnd(length)),
    async sign(doc) {
      const proof = await signer.sign(new Uint8Array([...tag, ...makeSignBytes(doc)]));
      return { ...doc, signatures: [toUtf8(JSON.stringify({ sub_key_number, proof, numbered }))] };
    },
  };
}

/** An account that still runs version 0.1.0 knows only proofs over the bare sign bytes. */
async function takesNumberedProofs(client: CosmWasmClient, account: string): Promise<boolean> {
  const stored = await client.queryContractRaw(account, toUtf8("contract_info"));
  const info = JSON.parse(stored?.length ? fromUtf8(stored) : "{}") as { version?: unknown };
  return info.version !== "0.1.0";
}
