// Which account a requested key is for, and the signature that grants it.

import type { NewSubKey, Permission } from "@subkey/client";
import { useCallback, useState, type ReactNode } from "react";

import { Cautions } from "../account/Cautions.js";
import type { Connection } from "../chain/connection.js";
import { loadHoldings } from "../chain/holdings.js";
import { loadSnapshot, type Snapshot } from "../chain/snapshot.js";
import type { Holdings, Words } from "../explain.js";
import { isOwner, ownKey } from "../identity/acting.js";
import type { Identity } from "../identity/identity.js";
import { recall } from "../identity/memory.js";
import { accountLink } from "../links.js";
import { useLoad, useSession } from "../ui/hooks.js";
import { NewAccount } from "../ui/NewAccount.js";
import { Choice, Loading, Problem } from "../ui/parts.js";
import { Sign, type Stage } from "../ui/Sign.js";
import { useAccounts } from "../ui/useAccounts.js";

interface Props {
  identity: Identity;
  /** An offer is narrower, so it lists no other asset. */
  asked: Permission;
  offer: { key: NewSubKey; words: Words } | undefined;
  /** The account to which a grant may be on its way. */
  committed: string | undefined;
  onStage: (account: string, stage: Stage) => void;
  onDone: (account: string) => void;
}

export function GrantAnswer(props: Props): ReactNode {
  const { identity, committed } = props;
  const { value, error, reload } = useAccounts(identity);
  const [chosen, setChosen] = useState<string>();
  if (!value)
    return error ? (
      <Problem text={error} retry={reload} />
    ) : (
      <Loading>Looking for your accounts…</Loading>
    );
  const owned = value.filter(({ key }) => isOwner(key)).map(({ address }) => address);
  const address = committed ?? chosen ?? owned[0];
  const created = (address: string) => {
    setChosen(address);
    reload();
  };
  const creation = <NewAccount identity={identity} onDone={created} />;
  if (address === undefined)
    return (
      <>
        <p>You own no account yet.</p>
        {creation}
      </>
    );
  return (
    <>
      <fieldset className="bare" disabled={committed !== undefined}>
        <Choice
          label="Of the account"
          value={address}
          onChange={setChosen}
          // A new account is chosen before it is listed.
          options={[...new Set([...owned, address])].map((it) => [it, it] as const)}
        />
        <details key={address}>
          <summary>Use a new account instead</summary>
          {creation}
        </details>
      </fieldset>
      <ForAccount address={address} {...props} />
    </>
  );
}

interface Stakes {
  snapshot: Snapshot;
  holdings: Holdings;
}

async function loadStakes(
  connection: Connection,
  address: string,
  asked: Permission,
): Promise<Stakes> {
  const snapshot = await loadSnapshot(connection, address);
  const account = { address, coins: snapshot.balances, wallet: snapshot.state.wallet ?? undefined };
  return { snapshot, holdings: await loadHoldings(connection, account, asked) };
}

function ForAccount({
  address,
  identity,
  asked,
  offer,
  onStage,
  onDone,
}: Props & { address: string }): ReactNode {
  const session = useSession();
  const { value, error, reload } = useLoad(
    useCallback(() => loadStakes(session, address, asked), [session, address, asked]),
  );
  if (!value)
    return error ? (
      <Problem text={error} retry={reload} />
    ) : (
      <Loading>Reading the account…</Loading>
    );
  const { snapshot, holdings } = value;
  const own = ownKey(session, identity, snapshot.keys);
  if (!own || !isOwner(own)) return <Problem text="You have no full access to this account." />;
  const nominal =
    offer && session.explain("nominal", { permission: offer.key.permission, holdings });
  return (
    <>
      <Cautions snapshot={snapshot} />
      <Company snapshot={snapshot} />
      {offer && (
        <Sign
          actor={{ identity, account: snapshot.account, key: own }}
          msg={{ add_sub_key: offer.key }}
          label="Grant the key"
          unbounded={[...offer.words.unbounded, ...(nominal ?? [])]}
          onStage={(stage) => onStage(address, stage)}
          onDone={() => onDone(address)}
        />
      )}
    </>
  );
}

/** A stranger who has handed over an account and left can keep rights in it that no key shows. */
function Company({ snapshot: { account, keys } }: { snapshot: Snapshot }): ReactNode {
  const { chain_id } = useSession().config;
  const others = keys.length - 1;
  const isMadeHere = recall().created?.includes(account.address);
  if (isMadeHere && others === 0) return null;
  return (
    <p className="notice">
      <a href={accountLink(account.address, chain_id)} target="_blank">
        This account
      </a>{" "}
      {others === 0
        ? "was not made in this browser"
        : `has ${others === 1 ? "another key" : `${others} other keys`}`}
      {keys.filter(isOwner).length > 1 && <strong>, and you are not its only owner</strong>}.
      {!isMadeHere &&
        " Anyone can make you a key of their own account, so go on only if you know this one."}
    </p>
  );
}
