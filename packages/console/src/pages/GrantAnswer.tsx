// Which account a requested key is for, and the signature that grants it.

import type { NewSubKey } from "@subkey/client";
import { useCallback, useState, type ReactNode } from "react";

import type { Held } from "../chain/search.js";
import { loadSnapshot } from "../chain/snapshot.js";
import type { Words } from "../explain.js";
import { isOwner } from "../identity/acting.js";
import type { Identity } from "../identity/identity.js";
import { accountLink } from "../links.js";
import { useLoad, useSession } from "../ui/hooks.js";
import { NewAccount } from "../ui/NewAccount.js";
import { Choice, Loading, Problem } from "../ui/parts.js";
import { Sign } from "../ui/Sign.js";
import { useAccounts } from "../ui/useAccounts.js";

interface Props {
  identity: Identity;
  offer: { key: NewSubKey; words: Words } | undefined;
  /** Whether a grant may be on its way. */
  isCommitted: boolean;
  onCommit: (isCommitted: boolean) => void;
  onDone: (account: string) => void;
}

export function GrantAnswer(props: Props): ReactNode {
  const { value, error, reload } = useAccounts(props.identity);
  const [chosen, setChosen] = useState<string>();
  if (!value)
    return error ? (
      <Problem text={error} retry={reload} />
    ) : (
      <Loading>Looking for your accounts…</Loading>
    );
  const owned = value.filter(({ key }) => isOwner(key));
  const held = owned.find(({ address }) => address === chosen) ?? owned[0];
  const created = (address: string) => {
    setChosen(address);
    reload();
  };
  const creation = <NewAccount identity={props.identity} onDone={created} />;
  if (!held)
    return (
      <>
        <p>You own no account yet.</p>
        {creation}
      </>
    );
  return (
    <>
      <fieldset className="bare" disabled={props.isCommitted}>
        <Choice
          label="Of the account"
          value={held.address}
          onChange={setChosen}
          options={owned.map(({ address }) => [address, address] as const)}
        />
        <details key={held.address}>
          <summary>Use a new account instead</summary>
          {creation}
        </details>
      </fieldset>
      <ForAccount held={held} {...props} />
    </>
  );
}

function ForAccount({
  held: { address, key: own },
  identity,
  offer,
  onCommit,
  onDone,
}: Props & { held: Held }): ReactNode {
  const session = useSession();
  const { value, error, reload } = useLoad(
    useCallback(() => loadSnapshot(session, address), [session, address]),
  );
  if (!value)
    return error ? (
      <Problem text={error} retry={reload} />
    ) : (
      <Loading>Reading the account…</Loading>
    );
  const { account, keys, balances, tokens } = value;
  const others = keys.length - 1;
  const nominal =
    offer &&
    session.explain("nominal", {
      permission: offer.key.permission,
      balances: [...balances, ...tokens],
    });
  return (
    <>
      {!value.isGenuine && (
        <Problem text="This account does not run the code of this console's registry, so the words above may not hold." />
      )}
      {others > 0 && (
        <p className="notice">
          It has{" "}
          <a href={accountLink(address)} target="_blank">
            {others === 1 ? "another key" : `${others} other keys`}
          </a>
          {keys.filter(isOwner).length > 1 && <strong>, and you are not its only owner</strong>}.
          Anyone can make you a key of their own account, so go on only if you know this one.
        </p>
      )}
      {offer && (
        <Sign
          actor={{ identity, account, key: own }}
          msg={{ add_sub_key: offer.key }}
          label="Grant the key"
          unbounded={[...offer.words.unbounded, ...(nominal ?? [])]}
          onCommit={onCommit}
          onDone={() => onDone(address)}
        />
      )}
    </>
  );
}
