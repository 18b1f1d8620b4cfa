// Who is using the page.

import type { OfflineSigner } from "@cosmjs/proto-signing";
import { GasPrice } from "@cosmjs/stargate";
import { ethereumSigner, keplrSigner, passkeySigner, Payer } from "@subkey/client";
import type { Credential, Eip1193Provider, Keplr, Passkey, Signer } from "@subkey/client";

import type { Connection } from "../chain/connection.js";
import { WalletClient } from "./wallet-client.js";

interface CosmosWallet extends Keplr {
  getOfflineSignerAuto(chainId: string): Promise<OfflineSigner>;
}

declare global {
  interface Window {
    keplr?: CosmosWallet;
    leap?: CosmosWallet;
    ethereum?: Eip1193Provider;
  }
}

export const WALLETS = { keplr: "Keplr", leap: "Leap", ethereum: "Ethereum wallet" } as const;
export type WalletName = keyof typeof WALLETS;

const BLOCK_POLL_MS = 500;
/** CosmJS simulates without the fee, which on pinned code can cost more than its default margin. */
const GAS_MULTIPLIER = 1.8;

export interface Identity {
  name: string;
  /** Each form in which it can be a key, the one for a new account first. */
  credentials: [Credential, ...Credential[]];
  signer: Signer;
  /** Only a Cosmos wallet can pay its own gas. */
  payer?: Payer;
}

export function passkeyIdentity(passkey: Passkey): Identity {
  const signer = passkeySigner(passkey);
  return { name: "Passkey", credentials: [signer.credential], signer };
}

export async function walletIdentity(
  { config, comet }: Connection,
  kind: WalletName,
): Promise<Identity> {
  const missing = () => new Error(`This browser has no ${WALLETS[kind]}.`);
  if (kind === "ethereum") {
    if (!window.ethereum) throw missing();
    const signer = await ethereumSigner(window.ethereum);
    return { name: "Ethereum", credentials: [signer.credential], signer };
  }
  const wallet = window[kind];
  if (!wallet) throw missing();
  const signer = await keplrSigner(wallet, config.chain_id);
  const { bech32Address: address } = await wallet.getKey(config.chain_id);
  const client = WalletClient.over(comet, await wallet.getOfflineSignerAuto(config.chain_id), {
    // With no price, the wallet puts in a fee of its own.
    gasPrice: GasPrice.fromString(config.gas_price ?? "0stake"),
    broadcastPollIntervalMs: BLOCK_POLL_MS,
  });
  const credentials: Identity["credentials"] = [{ address }, signer.credential];
  return {
    name: WALLETS[kind],
    credentials,
    signer,
    payer: new Payer(client, address, GAS_MULTIPLIER),
  };
}
