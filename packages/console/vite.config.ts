import { defineConfig } from "vite";

const SHARED = ["cosmwasm", "encoding", "proto-signing", "stargate", "tendermint-rpc"];

export default defineConfig({
  // So that any folder of any host can serve it.
  base: "./",
  resolve: { dedupe: [...SHARED.map((name) => `@cosmjs/${name}`), "cosmjs-types"] },
  // The content security policy allows no data: address. A test holds the size.
  build: { assetsInlineLimit: 0, chunkSizeWarningLimit: 2500 },
});
