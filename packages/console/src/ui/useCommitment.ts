import { useState } from "react";

import { NANOS_PER_MS } from "../chain/connection.js";
import type { Grant } from "../explain.js";
import { recall, remember, type SignedGrant } from "../identity/memory.js";
import { useSession } from "./hooks.js";
import type { Stage } from "./Sign.js";

export interface Commitment {
  /** The account for which a grant is being signed. */
  signing: string | undefined;
  /** A grant that may yet run, of which the page has lost sight. */
  unsure: SignedGrant | undefined;
  advance: (account: string, stage: Stage) => void;
  forget: () => void;
}

/** A grant that may be on its way cannot be declined, even after a reload. */
export function useCommitment({ chain_id, credential, permission }: Grant): Commitment {
  const { now } = useSession();
  const request = JSON.stringify([chain_id, credential, permission]);
  const [signing, setSigning] = useState<string>();
  const [unsure, setUnsure] = useState(() => recall().grants?.find((it) => it.request === request));
  const note = (grant: SignedGrant | undefined) => {
    const others = recall().grants?.filter((it) => it.request !== request) ?? [];
    remember({ grants: grant ? [grant, ...others] : others });
  };
  const advance = (account: string, stage: Stage) => {
    const grant = { request, account, signedAt: Number(now() / NANOS_PER_MS) };
    note(stage === "stopped" ? unsure : grant);
    setSigning(stage === "signing" ? account : undefined);
    if (stage === "unsure") setUnsure(grant);
  };
  const forget = () => {
    note(undefined);
    setUnsure(undefined);
  };
  return { signing, unsure, advance, forget };
}
