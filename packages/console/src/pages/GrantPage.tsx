// A dApp's request for a key. Everything in it is a stranger's.

import type { NewSubKey } from "@subkey/client";
import { useState, type ReactNode } from "react";

import type { Explain, Grant, Words } from "../explain.js";
import { attempt } from "../failure.js";
import { permissionOf, termsOf, type Terms } from "../forms/terms.js";
import { TermsForm } from "../forms/TermsForm.js";
import { remember } from "../identity/memory.js";
import { accountLink, returnLink, safeUrl } from "../links.js";
import { useSession, useTitle } from "../ui/hooks.js";
import { Foreign, Problem, Statements, Worst } from "../ui/parts.js";
import { Prose } from "../ui/Prose.js";
import { SignIn } from "../ui/SignIn.js";
import { useCommitment } from "../ui/useCommitment.js";
import { GrantAnswer } from "./GrantAnswer.js";
import { GrantWatch } from "./GrantWatch.js";

/** The account's bound. */
const MAX_LABEL_BYTES = 128;
const MAX_HOST = 50;

/** The stored label keeps saying whose word it is. */
function labelOf({ label }: Grant, back: URL | undefined): string {
  // The end of a host's name is what tells whose it is.
  const host =
    back && (back.host.length > MAX_HOST ? `...${back.host.slice(-MAX_HOST)}` : back.host);
  const whole = `Unchecked link${host ? ` to ${host}` : ""}${label ? `, calling itself: ${label}` : ""}`;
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
  const { signing, unsure, advance, forget } = useCommitment(grant);
  const committed = unsure?.account ?? signing;
  useTitle("Grant a key");
  const finish = (account?: string) => {
    forget();
    remember({ chain: config.chain_id });
    setEnd({ account });
    if (back) location.assign(returnLink(back, account));
  };
  if (end) {
    return (
      <div className="narrow stack">
        <h1>{end.account ? "The key is granted" : "You have declined"}</h1>
        {back && <p role="status">Taking you back to {back.origin}…</p>}
        {end.account && (
          <a href={accountLink(end.account, config.chain_id)}>See it in your account</a>
        )}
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
        <dd>
          {back ? (
            <>
              <strong>{back.origin}</strong>
              <br />
              <small>A link can name any address, so this does not show who is asking.</small>
            </>
          ) : (
            "Nowhere. You stay on this page."
          )}
        </dd>
        <dt>The key goes to</dt>
        <dd className="holder">
          <Prose text={holder} />, on {config.name}
        </dd>
      </dl>
      <section className="card stack" aria-labelledby="asked">
        <div className="row">
          <h2 id="asked">{terms ? "What you would allow" : "What it asks for"}</h2>
          {asked && !signing && (
            <button onClick={() => setTerms(terms ? undefined : termsOf(explain, asked, now()))}>
              {terms ? "Undo my changes" : "Narrow it"}
            </button>
          )}
        </div>
        {terms && !signing && <TermsForm terms={terms} onChange={setTerms} keep="As asked" />}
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
          <GrantAnswer
            committed={committed}
            onStage={advance}
            asked={grant.permission}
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
      {unsure && (
        <GrantWatch
          signed={unsure}
          credential={grant.credential}
          onGranted={() => finish(unsure.account)}
          onLapsed={forget}
        />
      )}
      {!committed && <button onClick={() => finish()}>Decline</button>}
    </div>
  );
}
