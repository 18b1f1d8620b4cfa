import type { LimitedPermission, SubKey } from "@subkey/client";
import { useState, type ReactNode } from "react";

import { attempt } from "../failure.js";
import type { Actor } from "../identity/acting.js";
import { useSession } from "../ui/hooks.js";
import { Statements, Worst } from "../ui/parts.js";
import { Sign } from "../ui/Sign.js";
import { permissionOf, termsOf } from "./terms.js";
import { TermsForm } from "./TermsForm.js";

interface Props {
  actor: Actor;
  /** As the chain has it now, so that the difference is from what an edit would replace. */
  edited: SubKey;
  base: LimitedPermission;
  denoms: string[];
  onDone: () => void;
}

export function EditKey({ actor, edited, base, denoms, onDone }: Props): ReactNode {
  const { explain, now } = useSession();
  const [untouched] = useState(() => termsOf(explain, base, now()));
  const [terms, setTerms] = useState(untouched);
  const gas_key = Boolean(edited.prepaid);
  const { value: result, error } = attempt(() => {
    if (terms === untouched) throw new Error("Nothing is changed yet.");
    const permission = { limited: permissionOf(explain, terms) };
    return {
      msg: { edit_sub_key_permission: { sub_key_number: edited.sub_key_number, permission } },
      difference: explain("difference", { old: edited.permission, new: permission, gas_key }),
      words: explain("key", { key: { ...edited, permission } }),
    };
  });
  return (
    <div className="stack">
      <TermsForm terms={terms} onChange={setTerms} denoms={denoms} keep="As it is" />
      <p className="notice" role="status" hidden={!error}>
        {error}
      </p>
      {result && (
        <>
          <h3>What changes</h3>
          <Statements statements={result.difference.statements} />
          <Worst words={result.words} />
          <Sign
            actor={actor}
            msg={result.msg}
            label="Save"
            unbounded={result.difference.widens ? result.words.unbounded : []}
            onDone={onDone}
          />
        </>
      )}
    </div>
  );
}
