// The page's own addresses, and those that it sends a user to.

export type Route =
  | { page: "home" }
  | { page: "account"; address: string; chain: string | null }
  | { page: "grant"; request: string }
  | { page: "unknown" };

const LOCAL_HOSTS = ["localhost", "127.0.0.1", "[::1]"];

export function readRoute(hash: string): Route {
  const [, path = "", query = ""] = /^#?([^?]*)\??(.*)$/s.exec(hash) ?? [];
  const [, address] = /^\/account\/([^/]+)\/?$/.exec(path) ?? [];
  if (address) return { page: "account", address, chain: new URLSearchParams(query).get("chain") };
  if (path === "/grant") {
    const [request = "", second] = new URLSearchParams(query).getAll("request");
    return { page: "grant", request: second === undefined ? request : "" };
  }
  return { page: path === "" || path === "/" ? "home" : "unknown" };
}

/** Two chains can share a prefix, and even an address. */
export function accountLink(address: string, chain?: string): string {
  const query = chain === undefined ? "" : `?${String(new URLSearchParams({ chain }))}`;
  return `#/account/${encodeURIComponent(address)}${query}`;
}

/** An https or localhost address. A name before an `@` could pass for the host, so none is taken. */
export function safeUrl(text: string): URL | undefined {
  if (!URL.canParse(text)) return undefined;
  const url = new URL(text);
  const isLocal = url.protocol === "http:" && LOCAL_HOSTS.includes(url.hostname);
  return (url.protocol === "https:" || isLocal) && !url.username && !url.password ? url : undefined;
}

/** Where a dApp learns the answer. It checks the account on the chain. */
export function returnLink(to: URL, account: string | undefined): string {
  const url = new URL(to);
  url.searchParams.delete(account ? "subkey_error" : "subkey_account");
  url.searchParams.set(account ? "subkey_account" : "subkey_error", account ?? "declined");
  return url.href;
}
