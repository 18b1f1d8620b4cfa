import { Account, type Credential } from "@subkey/client";
import { useCallback, useEffect, type ReactNode } from "react";

import { orNothing } from "../chain/connection.js";
import { accountLink } from "../links.js";
import { useLoad, useSession } from "../ui/hooks.js";

const POLL_MS = 2_000;

interface Props {
  address: string;
  credential: Credential;
  onGranted: () => void;
}

/** For a grant that was signed and then lost from sight. The app has to hear of a key that is live. */
export function GrantWatch({ address, credential, onGranted }: Props): ReactNode {
  const { client, config } = useSession();
  const find = useCallback(
    () => new Account(client, address).query.subKeyByCredential({ credential }).catch(orNothing),
    [client, address, credential],
  );
  const isGranted = Boolean(useLoad(find, POLL_MS).value);
  useEffect(() => {
    if (isGranted) onGranted();
  }, [isGranted, onGranted]);
  return (
    <p className="notice" role="status">
      The grant that you signed could still run, and this page goes on when it does. If you no
      longer want it, watch{" "}
      <a href={accountLink(address, config.chain_id)} target="_blank">
        your account
      </a>{" "}
      and delete the key if it appears.
    </p>
  );
}
