// The script of the passkey test's page: the whole client, as a dApp would bundle it.

import { CosmWasmClient } from "@cosmjs/cosmwasm";

import * as subkey from "../../src/index.js";

declare global {
  interface Window {
    dapp: { subkey: typeof subkey; CosmWasmClient: typeof CosmWasmClient };
  }
}

window.dapp = { subkey, CosmWasmClient };
