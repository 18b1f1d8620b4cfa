import { toBase64, toUtf8 } from "@cosmjs/encoding";

import type { Credential, Permission } from "./generated/Account.types.js";

/** What a dApp asks of an account's owner. */
export interface GrantRequest {
  chain_id: string;
  credential: Credential;
  permission: Permission;
  /** The console shows it as the dApp's own claim. */
  label?: string;
  /** Gains `subkey_account=ADDRESS` or `subkey_error=declined` in its query. */
  return_url?: string;
}

/** The request is in the fragment, so the console's host never sees it. */
export function grantLink(consoleUrl: string, request: GrantRequest): string {
  if (!/^https?:\/\//i.test(consoleUrl))
    throw new TypeError("a console's address is http or https");
  // By name, so that nothing else on the caller's object, such as a secret, gets into the link.
  const { chain_id, credential, permission, label, return_url } = request;
  const json = JSON.stringify({ chain_id, credential, permission, label, return_url });
  const encoded = toBase64(toUtf8(json))
    .replaceAll("+", "-")
    .replaceAll("/", "_")
    .replaceAll("=", "");
  const url = new URL(consoleUrl);
  // The console loads its files by relative paths, which need a folder's final slash.
  if (!/(\/|\.html?)$/i.test(url.pathname)) url.pathname += "/";
  url.hash = `/grant?request=${encoded}`;
  return url.href;
}
