import { useCallback } from "react";

import { accountsOf, type Held } from "../chain/search.js";
import type { Identity } from "../identity/identity.js";
import { recall } from "../identity/memory.js";
import { useLoad, useSession, type Loaded } from "./hooks.js";

export function useAccounts({ credentials }: Identity): Loaded<Held[]> {
  const session = useSession();
  return useLoad(
    useCallback(
      () => accountsOf(session, credentials, recall().created ?? []),
      [session, credentials],
    ),
  );
}
