import { SigningCosmWasmClient, type SigningCosmWasmClientOptions } from "@cosmjs/cosmwasm";
import type { OfflineSigner } from "@cosmjs/proto-signing";
import { BroadcastTxError, type DeliverTxResponse } from "@cosmjs/stargate";
import type { CometClient } from "@cosmjs/tendermint-rpc";

import { Unsure } from "../failure.js";

/** Tells an error that came once a transaction was on its way from one that came before. */
export class WalletClient extends SigningCosmWasmClient {
  static over(
    comet: CometClient,
    signer: OfflineSigner,
    options: SigningCosmWasmClientOptions,
  ): WalletClient {
    return new WalletClient(comet, signer, options);
  }

  override async broadcastTx(
    ...call: Parameters<SigningCosmWasmClient["broadcastTx"]>
  ): Promise<DeliverTxResponse> {
    try {
      return await super.broadcastTx(...call);
    } catch (cause) {
      throw cause instanceof BroadcastTxError ? cause : new Unsure(cause);
    }
  }
}
