// A dApp's request for a key. Everything in it is a stranger's.

import { Account, type NewSubKey } from "@subkey/client";
import { useCallback, useState, type ReactNode } from "react";

import { accountsOf } from "../chain/search.js";
import type { Explain, Grant, Words } from "../explain.js";
import { attempt } from "../failure.js";
import { permissionOf, termsOf, type Terms } from "../forms/terms.js";
import { TermsForm } from "../forms/TermsForm.js";
import { isOwner } from "../identity/acting.js";
import type { Identity } from "../identity/identity.js";
import { accountLink, returnLink, safeUrl } from "../links.js";
import { useLoad, useSession, useTitle } from "../ui/hooks.js";
import { NewAccount } from "../ui/NewAccount.js";
import { Choice, Foreign, Loading, Problem, Statements, Worst } from "../ui/parts.js";
import { Prose } from "../ui/Prose.js";
import { Sign } from "../ui/Sign.js";
import { SignIn } from "../ui/SignIn.js";

/** The account's bound. */
const MAX_LABEL_BYTES = 128;

/** The stored label keeps saying whose word it is. */
function labelOf({ label }: Grant, back: URL | undefined): string {
  const whole = `Link${back ? ` to ${back.host}` : ""}${label ? `, calling itself: ${label}` : ""}`;
  const { read } = new TextEncoder().encodeInto(whole, new Uint8Array(MAX_LABEL_BYTES));
  return whole.slice(0, read);
}

function narrowed(
  explain: Explain,
  grant: Grant,
  terms: Terms | undefined,
): { key: NewSubKey; words: Words } {
  const permission = terms ? { limited: permissionOf(explain, terms) } : grant.permission;
  if (
    terms &&
    explain("difference", { old: grant.permission, new: permission, gas_key: false }).widens
  ) {
    throw new Error("That may allow more than was asked. Here you can only narrow the request.");
  }
  return {
    key: { credential: grant.credential, permission },
    words: explain("permission", { permission, gas_key: false }),
  };
}

export function BadLink({ why }: { why: string }): ReactNode {
  useTitle("Bad link");
  return (
    <div className="narrow stack">
      <h1>This link cannot be used</h1>
      <Problem text={why} />
      <p className="muted">Nothing was granted. Ask the app for a new link.</p>
    </div>
  );
}

export function GrantPage({ grant }: { grant: Grant }): ReactNode {
  const { explain } = useSession();
  const { value, error } = attempt(() => {
    const back = grant.return_url === null ? undefined : safeUrl(grant.return_url);
    if (grant.return_url !== null && !back)
      throw new Error("It would send you back to an address that is neither https nor localhost.");
    narrowed(explain, grant, undefined);
    return { back, holder: explain("credential", { credential: grant.credential }).holder };
  });
  return value ? <Request grant={grant} {...value} /> : <BadLink why={error} />;
}

function Request({
  grant,
  back,
  holder,
}: {
  grant: Grant;
  back: URL | undefined;
  holder: string;
}): ReactNode {
  const { explain, identity, now, config } = useSession();
  const [terms, setTerms] = useState<Terms>();
  const [end, setEnd] = useState<{ account?: string }>();
  useTitle("Grant a key");
  const finish = (account?: string) => {
    setEnd({ account });
    if (back) location.assign(returnLink(back, account));
  };
  if (end) {
    return (
      <div className="narrow stack">
        <h1>{end.account ? "The key is granted" : "Nothing was granted"}</h1>
        {back && <p role="status">Taking you back to {back.origin}…</p>}
        {end.account && <a href={accountLink(end.account)}>See it in your account</a>}
      </div>
    );
  }
  const asked = "limited" in grant.permission ? grant.permission.limited : undefined;
  const { value: result, error } = attempt(() => narrowed(explain, grant, terms));
  return (
    <div className="narrow stack">
      <h1>An app asks for a key</h1>
      <dl className="card facts">
        <dt>It calls itself</dt>
        <dd>
          {grant.label ? (
            <>
              <strong>
                <Foreign text={grant.label} />
              </strong>{" "}
              <span className="badge pending">Its own claim, not checked</span>
            </>
          ) : (
            "It gives no name."
          )}
        </dd>
        <dt>You go back to</dt>
        <dd>{back ? <strong>{back.origin}</strong> : "Nowhere. You stay on this page."}</dd>
        <dt>The key goes to</dt>
        <dd className="holder">
          <Prose text={holder} />, on {config.name}
        </dd>
      </dl>
      <section className="card stack" aria-labelledby="asked">
        <div className="row">
          <h2 id="asked">{terms ? "What you would allow" : "What it asks for"}</h2>
          {asked && (
            <button onClick={() => setTerms(terms ? undefined : termsOf(explain, asked, now()))}>
              {terms ? "Undo my changes" : "Narrow it"}
            </button>
          )}
        </div>
        {terms && <TermsForm terms={terms} onChange={setTerms} keep="As asked" />}
        <Problem text={error} />
        {result && (
          <>
            <Worst words={result.words} />
            <Statements statements={result.words.statements} />
          </>
        )}
      </section>
      <section className="card stack" aria-label="Your answer">
        {identity ? (
          <Answer
            identity={identity}
            offer={result && { ...result, key: { ...result.key, label: labelOf(grant, back) } }}
            onDone={finish}
          />
        ) : (
          <>
            <h2>Sign in to answer</h2>
            <SignIn />
          </>
        )}
      </section>
      <button onClick={() => finish()}>Decline</button>
    </div>
  );
}

interface AnswerProps {
  identity: Identity;
  offer: { key: NewSubKey; words: Words } | undefined;
  onDone: (account: string) => void;
}

function Answer({ identity, offer, onDone }: AnswerProps): ReactNode {
  const session = useSession();
  const { value, error, reload } = useLoad(
    useCallback(() => accountsOf(session, identity.credentials), [session, identity]),
  );
  const [chosen, setChosen] = useState<string>();
  if (!value)
    return error ? (
      <Problem text={error} retry={reload} />
    ) : (
      <Loading>Looking for your accounts…</Loading>
    );
  const owned = value.filter(({ key }) => isOwner(key));
  const held = owned.find(({ address }) => address === chosen) ?? owned[0];
  if (!held)
    return (
      <>
        <p>You own no account yet.</p>
        <NewAccount identity={identity} onDone={reload} />
      </>
    );
  const actor = { identity, account: new Account(session.client, held.address), key: held.key };
  return (
    <>
      <Choice
        label="Of your account"
        value={held.address}
        onChange={setChosen}
        options={owned.map(({ address }) => [address, address] as const)}
      />
      {!held.isGenuine && (
        <Problem text="This account does not run the code of this console's registry, so the words above may not hold." />
      )}
      {offer && (
        <Sign
          actor={actor}
          msg={{ add_sub_key: offer.key }}
          label="Grant the key"
          unbounded={offer.words.unbounded}
          onDone={() => onDone(held.address)}
        />
      )}
    </>
  );
}
