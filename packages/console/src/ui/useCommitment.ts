import { useState } from "react";

import type { Grant } from "../explain.js";
import { recall, remember } from "../identity/memory.js";
import type { Stage } from "./Sign.js";

export interface Commitment {
  /** The account for which a grant is being signed, or may yet run. */
  committed: string | undefined;
  /** The same, if the page has lost sight of that grant. */
  unsure: string | undefined;
  advance: (account: string, stage: Stage) => void;
  end: () => void;
}

/** A grant that may be on its way cannot be declined, even after a reload. */
export function useCommitment({ chain_id, credential }: Grant): Commitment {
  const request = JSON.stringify([chain_id, credential]);
  const [signing, setSigning] = useState<string>();
  const [unsure, setUnsure] = useState(
    () => recall().grants?.find((it) => it.request === request)?.account,
  );
  const note = (account: string | undefined) => {
    const others = recall().grants?.filter((it) => it.request !== request) ?? [];
    remember({ grants: account === undefined ? others : [{ request, account }, ...others] });
  };
  const advance = (account: string, stage: Stage) => {
    note(stage === "stopped" ? unsure : account);
    setSigning(stage === "signing" ? account : undefined);
    if (stage === "unsure") setUnsure(account);
  };
  return { committed: unsure ?? signing, unsure, advance, end: () => note(undefined) };
}
