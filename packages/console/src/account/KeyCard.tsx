import type { SubKey } from "@subkey/client";
import { useCallback, useMemo, type ReactNode } from "react";

import { timeOf, type Origin } from "../chain/search.js";
import { loadStanding } from "../chain/snapshot.js";
import { attempt } from "../failure.js";
import { Guard } from "../ui/Guard.js";
import { REFRESH_MS, useLoad, useSession } from "../ui/hooks.js";
import { Foreign, Problem, Statements, Worst } from "../ui/parts.js";
import { Prose, when } from "../ui/Prose.js";
import { Allowances } from "./Allowances.js";

const STATUS = { active: "Active", pending: "Not started", expired: "Expired" };

interface Props {
  address: string;
  shown: SubKey;
  origin: Origin | undefined;
  isOwn: boolean;
  /** Its buttons. */
  children: ReactNode;
}

export function access({ permission }: SubKey): string {
  if ("full_access" in permission) return "Full access";
  return "guardian" in permission ? "Guardian" : "Limited";
}

export function KeyCard({ address, shown, origin, isOwn, children }: Props): ReactNode {
  const session = useSession();
  // Each refresh brings equal keys as new objects.
  const json = JSON.stringify(shown);
  const key = useMemo(() => JSON.parse(json) as SubKey, [json]);
  const load = useCallback(() => loadStanding(session, address, key), [session, address, key]);
  const standing = useLoad(load, "limited" in key.permission ? REFRESH_MS : undefined);
  // No key, however odd, may keep an owner from seeing the others or from deleting it.
  const { value: words, error } = useMemo(
    () => attempt(() => session.explain("key", { key })),
    [session, key],
  );
  const number = key.sub_key_number;
  return (
    <article className="card stack" aria-label={`Key ${number}`}>
      <header className="row">
        <div>
          <h3>{key.label ? <Foreign text={key.label} /> : (words?.kind ?? "Key")}</h3>
          <p className="muted">
            Key {number}
            <Provenance shown={key} origin={origin} />
          </p>
        </div>
        <div className="badges">
          {isOwn && <span className="badge own">You</span>}
          <span className="badge">{access(key)}</span>
          <span className={`badge ${key.status}`}>{STATUS[key.status]}</span>
        </div>
      </header>
      <Problem text={error && `This key cannot be explained, so do not trust it: ${error}`} />
      {standing.value && (
        <Guard>
          <Allowances standing={standing.value} />
        </Guard>
      )}
      <Problem text={standing.error && `What it has left cannot be shown: ${standing.error}`} />
      {words && (
        <>
          <Worst words={words} />
          <Statements statements={words.statements} />
        </>
      )}
      <footer className="row">
        <p className="holder">
          <Prose text={words?.holder} />
        </p>
        <div className="buttons">{children}</div>
      </footer>
    </article>
  );
}

function Provenance({
  shown: { parent, sub_key_number },
  origin,
}: {
  shown: SubKey;
  origin: Origin | undefined;
}): ReactNode {
  const [session, height] = [useSession(), origin?.height];
  const time = useLoad(
    useCallback(async () => (height ? timeOf(session, height) : undefined), [session, height]),
  ).value;
  const by = parent ?? origin?.by;
  const how =
    sub_key_number === 0 ? "made with the account" : by === undefined ? "" : `added by key ${by}`;
  return how && ` · ${how}${time ? `, ${when(time)}` : ""}`;
}
