import type { SubKey } from "@subkey/client";
import { useCallback, useEffect, useState, type ReactNode } from "react";

import {
  ActionDialog,
  cancellation,
  deletion,
  REVOKE_ALL,
  type Action,
} from "../account/Actions.js";
import { Cautions } from "../account/Cautions.js";
import { History } from "../account/History.js";
import { KeyCard } from "../account/KeyCard.js";
import { origins } from "../chain/search.js";
import { loadSnapshot, type Snapshot } from "../chain/snapshot.js";
import { isOwner, ownKey } from "../identity/acting.js";
import { Guard } from "../ui/Guard.js";
import { REFRESH_MS, useLoad, useSession, useTitle } from "../ui/hooks.js";
import { Address, Amount, Loading, Problem } from "../ui/parts.js";

const MAX_BALANCES = 30;
/** A thief can add many keys that are slow to explain, and must not delay their revocation by it. */
const MAX_CHILDREN_AT_FIRST = 3;
const NOTICE_MS = 10_000;

export function AccountPage({ address }: { address: string }): ReactNode {
  const session = useSession();
  const { value, error, reload } = useLoad(
    useCallback(() => loadSnapshot(session, address), [session, address]),
    REFRESH_MS,
  );
  useTitle(value?.recoveries.length ? "Recovery pending" : "Account");
  return (
    <>
      <div>
        <h1>Account</h1>
        {value && <Address address={value.account.address} />}
      </div>
      <Problem
        text={error && (value ? `${error} What you see may be out of date.` : error)}
        retry={reload}
      />
      {value ? (
        <Shown snapshot={value} reload={reload} />
      ) : (
        !error && <Loading>Reading the account…</Loading>
      )}
    </>
  );
}

function Shown({ snapshot, reload }: { snapshot: Snapshot; reload: () => void }): ReactNode {
  const session = useSession();
  const { account, state, balances, keys } = snapshot;
  const [{ identity }, { address }, { next_sub_key_number: next }] = [session, account, state];
  const [action, setAction] = useState<Action>();
  const [showsChildren, setShowsChildren] = useState(false);
  const [done, setDone] = useState<string>();
  useEffect(() => {
    const timer = setTimeout(() => setDone(undefined), NOTICE_MS);
    return () => clearTimeout(timer);
  }, [done]);
  // Asked again whenever a key has been added.
  const added = useLoad(
    useCallback(
      async () => (next ? origins(session, address) : undefined),
      [session, address, next],
    ),
  ).value;

  const own = identity && ownKey(session, identity, keys);
  const manages = own !== undefined && isOwner(own);
  const start = (action: Action) => () => {
    setDone(undefined);
    setAction(action);
  };
  const close = (done?: string) => {
    setAction(undefined);
    setDone(done);
    if (done) reload();
  };
  const buttons = (key: SubKey) => {
    const number = key.sub_key_number;
    const isLastOwner = isOwner(key) && keys.filter(isOwner).length === 1;
    if (key === own)
      return !isLastOwner && <button onClick={start(deletion(number, true))}>Give up</button>;
    return (
      (manages || (own && key.parent === own.sub_key_number)) && (
        <>
          {"limited" in key.permission && (
            <button onClick={start({ kind: "edit", number })}>Edit</button>
          )}
          <button className="caution" onClick={start(deletion(number, false))}>
            Delete
          </button>
        </>
      )
    );
  };
  const held = [...snapshot.tokens, ...balances];
  // A holder's own key comes first. An owner's needs the least watching, so it comes last.
  const children = keys.filter((key) => key !== own && typeof key.parent === "number");
  const folded = showsChildren ? [] : children.slice(MAX_CHILDREN_AT_FIRST);
  const others = keys.filter((key) => key !== own && !folded.includes(key));
  const ordered = own ? (manages ? [...others, own] : [own, ...others]) : others;
  return (
    <>
      <Cautions
        snapshot={snapshot}
        remedy={(guardian) =>
          manages ? (
            <button onClick={start(cancellation(guardian))}>Cancel recovery</button>
          ) : (
            <p>To cancel it, sign in with a full-access key.</p>
          )
        }
      />
      <p className="notice good" role="status" hidden={!done}>
        {done}
      </p>

      <div className="columns">
        <section className="card stack balances" aria-labelledby="balances">
          <div className="row">
            <h2 id="balances">Balances</h2>
            {own && !("guardian" in own.permission) && (
              <button onClick={start({ kind: "pay" })}>Pay</button>
            )}
          </div>
          {balances.length === 0 && (
            <p className="muted">Nothing yet. Send coins to the address above.</p>
          )}
          <ul>
            {held.slice(0, MAX_BALANCES).map((coin) => (
              <li key={coin.denom}>
                <Guard>
                  <Amount {...coin} />
                </Guard>
              </li>
            ))}
          </ul>
          {held.length > MAX_BALANCES && (
            <p className="muted">And {held.length - MAX_BALANCES} more.</p>
          )}
        </section>
        <section className="stack keys" aria-labelledby="keys">
          <div className="row">
            <h2 id="keys">
              Keys <span className="muted">{keys.length}</span>
            </h2>
            {manages && (
              <div className="buttons">
                {keys.some((key) => "limited" in key.permission) && (
                  <button className="caution" onClick={start(REVOKE_ALL)}>
                    Revoke all
                  </button>
                )}
                <button className="primary" onClick={start({ kind: "add" })}>
                  Add a key
                </button>
              </div>
            )}
          </div>
          {!own && (
            <p className="muted">
              {identity
                ? "You hold no key of this account, so you can only look."
                : "Sign in to use or manage a key."}
            </p>
          )}
          {manages && keys.length === 1 && (
            <p className="empty">
              There is no other key yet. Add one for a phone, a bot or a dApp.
            </p>
          )}
          {ordered.map((key) => (
            <KeyCard
              key={key.sub_key_number}
              address={address}
              shown={key}
              origin={added?.get(String(key.sub_key_number))}
              isOwn={key === own}
            >
              {buttons(key)}
            </KeyCard>
          ))}
          {folded.length > 0 && (
            <button onClick={() => setShowsChildren(true)}>
              Show {folded.length} more that limited keys have added
            </button>
          )}
        </section>
        <History address={address} />
      </div>
      {action && identity && own && (
        <ActionDialog
          action={action}
          actor={{ identity, account, key: own }}
          snapshot={snapshot}
          onClose={close}
        />
      )}
    </>
  );
}
