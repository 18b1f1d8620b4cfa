const FIELDS = ["chain_id", "rpc", "relayer", "console", "game", "denom"] as const;

export type Config = Record<(typeof FIELDS)[number], string>;

/** From a file beside the page, so that one build serves any chain and no link chooses the node. */
export async function loadConfig(): Promise<Config> {
  const response = await fetch("./config.json");
  const json: unknown = response.ok ? await response.json().catch(() => null) : null;
  if (typeof json !== "object" || json === null) throw new Error("config.json cannot be read");
  const found: Partial<Record<string, unknown>> = json;
  const missing = FIELDS.find((name) => typeof found[name] !== "string" || found[name] === "");
  if (missing) throw new Error(`config.json has no ${missing}`);
  const config = found as Config;
  const absolute = (url: string) => new URL(url, location.href).href;
  return { ...config, relayer: absolute(config.relayer), console: absolute(config.console) };
}
