import { Account, type Credential } from "@subkey/client";
import { useCallback, useEffect, type ReactNode } from "react";

import { NANOS_PER_MS, orNothing } from "../chain/connection.js";
import type { SignedGrant } from "../identity/memory.js";
import { accountLink } from "../links.js";
import { useLoad, useSession } from "../ui/hooks.js";

const POLL_MS = 2_000;
/** A request expires after ten minutes, and by then a transaction is in a block or as good as lost. */
const LAPSE_MS = 15 * 60_000;

interface Props {
  signed: SignedGrant;
  credential: Credential;
  onGranted: () => void;
  onLapsed: () => void;
}

/** For a grant that was signed and then lost from sight. The app has to hear of a key that is live. */
export function GrantWatch({ signed, credential, onGranted, onLapsed }: Props): ReactNode {
  const [{ client, config, now }, { account: address, signedAt }] = [useSession(), signed];
  const look = useCallback(async () => {
    const isLate = Number(now() / NANOS_PER_MS) > signedAt + LAPSE_MS;
    const { query } = new Account(client, address);
    if (await query.subKeyByCredential({ credential }).catch(orNothing)) return "granted";
    return isLate ? "lapsed" : "open";
  }, [client, now, address, signedAt, credential]);
  const fate = useLoad(look, POLL_MS).value;
  useEffect(() => {
    if (fate === "granted") onGranted();
    if (fate === "lapsed") onLapsed();
  }, [fate, onGranted, onLapsed]);
  return (
    <p className="notice" role="status">
      The grant that you signed could still run, with the terms that it had then, and this page goes
      on when it does. If you no longer want it, watch{" "}
      <a href={accountLink(address, config.chain_id)} target="_blank">
        your account
      </a>{" "}
      and delete the key if it appears.
    </p>
  );
}
