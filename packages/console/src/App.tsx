// The frame around every page, and the choice of page and chain.

import {
  useCallback,
  useEffect,
  useMemo,
  useState,
  useSyncExternalStore,
  type ReactNode,
} from "react";

import { connect, type Connection } from "./chain/connection.js";
import type { ChainConfig, Chains } from "./config.js";
import type { Explain, Setting } from "./explain.js";
import { attempt } from "./failure.js";
import { passkeyIdentity, walletIdentity, type Identity } from "./identity/identity.js";
import { recall, remember } from "./identity/memory.js";
import { readRoute } from "./links.js";
import { AccountPage } from "./pages/AccountPage.js";
import { BadLink, GrantPage } from "./pages/GrantPage.js";
import { HomePage } from "./pages/HomePage.js";
import { Guard } from "./ui/Guard.js";
import { SessionContext, useLoad, useSession } from "./ui/hooks.js";
import { Dialog, Loading, Problem } from "./ui/parts.js";
import { SignIn } from "./ui/SignIn.js";

/** A wallet fires these when its user picks another key. */
const KEY_CHANGES = ["keplr_keystorechange", "leap_keystorechange"];

type Explainer = (setting: Setting) => Explain;

function watchHash(onChange: () => void): () => void {
  addEventListener("hashchange", onChange);
  return () => removeEventListener("hashchange", onChange);
}

function prefix(address: string): string {
  return address.slice(0, address.lastIndexOf("1")).toLowerCase();
}

export function Frame({ tools, children }: { tools?: ReactNode; children: ReactNode }): ReactNode {
  return (
    <>
      <header className="top">
        <a className="brand" href="#/">
          <img src="./icon.svg" alt="" width={28} height={28} />
          Subkey
        </a>
        <div className="buttons">{tools}</div>
      </header>
      <main className="stack roomy">{children}</main>
      <footer className="bottom">Subkey's code has had no outside audit.</footer>
    </>
  );
}

export function App({ chains, explainer }: { chains: Chains; explainer: Explainer }): ReactNode {
  const hash = useSyncExternalStore(watchHash, () => location.hash);
  const [chosenId, setChosenId] = useState(recall().chain);
  const chosen = chains.find((it) => it.chain_id === chosenId) ?? chains[0];
  const route = readRoute(hash);
  const on = (config: ChainConfig, page: ReactNode, picker?: ReactNode) => (
    <Connected key={config.chain_id} config={config} explainer={explainer} picker={picker}>
      {/* A new address starts a new page, so nothing agreed to on one carries over. */}
      <Guard key={hash}>{page}</Guard>
    </Connected>
  );
  switch (route.page) {
    case "home": {
      const pick = (chain: string) => {
        remember({ chain });
        setChosenId(chain);
      };
      const picker =
        chains.length > 1 ? (
          <select
            aria-label="Chain"
            value={chosen.chain_id}
            onChange={(event) => pick(event.target.value)}
          >
            {chains.map((it) => (
              <option key={it.chain_id} value={it.chain_id}>
                {it.name}
              </option>
            ))}
          </select>
        ) : undefined;
      return on(chosen, <HomePage />, picker);
    }
    case "account": {
      const config =
        route.chain === null
          ? ([chosen, ...chains].find((it) => prefix(it.registry) === prefix(route.address)) ??
            chosen)
          : chains.find((it) => it.chain_id === route.chain);
      if (config) return on(config, <AccountPage address={route.address} />);
      return <Nowhere title="This console does not serve that chain" />;
    }
    case "grant": {
      const explain = explainer({ address: chosen.registry, now: () => 0n, units: [] });
      const { value: grant, error } = attempt(() => explain("grant", { request: route.request }));
      const config = chains.find((it) => it.chain_id === grant?.chain_id);
      if (grant && config) return on(config, <GrantPage grant={grant} />);
      return (
        <Frame>
          <BadLink why={error ?? "It is for a chain that this console does not serve."} />
        </Frame>
      );
    }
    case "unknown":
      return <Nowhere title="There is no such page" />;
  }
}

function Nowhere({ title }: { title: string }): ReactNode {
  return (
    <Frame>
      <h1>{title}</h1>
      <a href="#/">Go to your accounts</a>
    </Frame>
  );
}

function restore(connection: Connection): Promise<Identity | undefined> {
  const { via, passkey } = recall();
  if (via === "passkey") return Promise.resolve(passkey && passkeyIdentity(passkey));
  return via ? walletIdentity(connection, via).catch(() => undefined) : Promise.resolve(undefined);
}

interface ConnectedProps {
  config: ChainConfig;
  explainer: Explainer;
  picker: ReactNode;
  children: ReactNode;
}

function Connected({ config, explainer, picker, children }: ConnectedProps): ReactNode {
  const {
    value: connection,
    error,
    reload,
  } = useLoad(useCallback(() => connect(config, explainer), [config, explainer]));
  const [identity, setIdentity] = useState<Identity>();
  useEffect(() => {
    if (!connection) return undefined;
    const signIn = () => void restore(connection).then(setIdentity);
    signIn();
    KEY_CHANGES.forEach((name) => addEventListener(name, signIn));
    return () => KEY_CHANGES.forEach((name) => removeEventListener(name, signIn));
  }, [connection]);
  const session = useMemo(
    () => connection && { ...connection, identity, setIdentity },
    [connection, identity],
  );
  const chain = picker ?? <span className="badge chain">{config.name}</span>;
  if (!session) {
    return (
      <Frame tools={chain}>
        <h1>{error ? "The chain cannot be reached" : "Connecting"}</h1>
        {error ? (
          <Problem text={error} retry={reload} />
        ) : (
          <Loading>Asking the node for {config.name}…</Loading>
        )}
      </Frame>
    );
  }
  return (
    <SessionContext value={session}>
      <Frame
        tools={
          <>
            {chain}
            <User key={identity?.name} />
          </>
        }
      >
        {children}
      </Frame>
    </SessionContext>
  );
}

function User(): ReactNode {
  const { identity, setIdentity } = useSession();
  const [isOpen, setOpen] = useState(false);
  const signOut = () => {
    remember({ via: undefined });
    setIdentity(undefined);
  };
  if (identity) return <button onClick={signOut}>Sign out</button>;
  return (
    <>
      <button onClick={() => setOpen(true)}>Sign in</button>
      {isOpen && (
        <Dialog title="Sign in" onClose={() => setOpen(false)}>
          <SignIn />
        </Dialog>
      )}
    </>
  );
}
