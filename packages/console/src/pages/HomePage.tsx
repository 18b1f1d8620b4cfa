import { useState, type ReactNode } from "react";

import { access } from "../account/KeyCard.js";
import type { Identity } from "../identity/identity.js";
import { accountLink } from "../links.js";
import { useSession, useTitle } from "../ui/hooks.js";
import { NewAccount } from "../ui/NewAccount.js";
import { Address, Field, Foreign, Loading, Problem } from "../ui/parts.js";
import { SignIn } from "../ui/SignIn.js";
import { useAccounts } from "../ui/useAccounts.js";

function open(address: string, chain?: string): void {
  location.hash = accountLink(address.trim(), chain);
}

export function HomePage(): ReactNode {
  const { identity } = useSession();
  const [address, setAddress] = useState("");
  useTitle(identity ? "Your accounts" : "Sign in");
  return (
    <div className="narrow stack roomy">
      {identity ? (
        <Accounts identity={identity} />
      ) : (
        <>
          <div className="hero">
            <h1>One account, many keys</h1>
            <p className="muted">
              Give a key to a phone, a bot or a dApp. See what each one can do, and take it back at
              any time.
            </p>
          </div>
          <div className="card">
            <SignIn />
          </div>
        </>
      )}
      <form
        className="card inline"
        onSubmit={(event) => {
          event.preventDefault();
          if (address.trim()) open(address);
        }}
      >
        <Field label="Look at any account, by its address" value={address} onChange={setAddress} />
        <button>Open</button>
      </form>
    </div>
  );
}

function Accounts({ identity }: { identity: Identity }): ReactNode {
  const { value, error, reload } = useAccounts(identity);
  const { chain_id } = useSession().config;
  const [credential] = identity.credentials;
  const [own = ""] = Object.values(credential).filter((it) => typeof it === "string");
  return (
    <>
      <h1>Your accounts</h1>
      <Problem text={error} retry={reload} />
      {!value && !error && <Loading>Looking for your keys…</Loading>}
      {value?.length === 0 && <p className="empty">You hold no key of any account yet.</p>}
      {value && value.length > 0 && (
        <>
          <ul className="accounts">
            {value.map(({ address, key, isGenuine }) => (
              <li key={address}>
                <a className="card" href={accountLink(address, chain_id)}>
                  <code>{address}</code>
                  <span className="badges">
                    <span className="badge">{access(key)}</span>
                    <span className="muted">
                      Key {key.sub_key_number}
                      {typeof key.label === "string" && (
                        <>
                          {" "}
                          · <Foreign text={key.label} />
                        </>
                      )}
                    </span>
                    {!isGenuine && <span className="badge expired">Unknown code</span>}
                  </span>
                </a>
              </li>
            ))}
          </ul>
          <p className="muted">
            Anyone can make you a key of their own account. Pay into one only if you know it.
          </p>
        </>
      )}
      <div className="card">
        <NewAccount identity={identity} onDone={(address) => open(address, chain_id)} />
      </div>
      <div className="card">
        <p>To get a key of someone else's account, give them this. It is public.</p>
        <Address address={own || JSON.stringify(credential)} />
      </div>
    </>
  );
}
