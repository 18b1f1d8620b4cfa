// packages/explain, as wasm. Every sentence about a key, and every amount's unit, comes from here.

import type {
  AccountResponse,
  Coin,
  Credential,
  ExecuteMsg,
  LimitedPermission,
  Permission,
  Recovery,
  SubKey,
} from "@subkey/client";

export interface Statement {
  text: string;
  depth: number;
  is_warning: boolean;
}

export interface Words {
  statements: Statement[];
  worst: string;
  /** Why no amount bounds what a thief could take. */
  unbounded: string[];
}

export interface Holder {
  credential: Credential;
  holder: string;
  kind: string;
}

export interface PresetField {
  name: string;
  label: string;
  kind: "text" | "list" | "flag" | "coin";
  optional: boolean;
}

export interface Preset {
  name: string;
  title: string;
  summary: string;
  fields: PresetField[];
}

export interface Grant {
  chain_id: string;
  credential: Credential;
  permission: Permission;
  label: string | null;
  return_url: string | null;
}

export interface Holdings {
  balances: Coin[];
  wallet_balances: Coin[];
  asset_contracts: string[];
}

export interface ChainEvent {
  readonly type: string;
  readonly attributes: readonly { readonly key: string; readonly value: string }[];
}

export interface Unit {
  name: string;
  denom: string;
  decimals: number;
}

/** Each question, and its answer. */
interface Questions {
  permission: [{ permission: Permission; gas_key: boolean }, Words];
  nominal: [{ permission: Permission; holdings: Holdings }, string[]];
  key: [{ key: SubKey }, Words & Omit<Holder, "credential">];
  credential: [{ credential: Credential }, Holder];
  read_credential: [{ text: string }, Holder];
  address: [{ text: string }, string];
  difference: [
    { old: Permission; new: Permission; gas_key: boolean },
    { statements: Statement[]; widens: boolean },
  ];
  message: [{ msg: ExecuteMsg }, Statement[]];
  routes: [{ permission: LimitedPermission }, string[]];
  presets: [Record<string, never>, Preset[]];
  preset: [
    { preset: Record<string, unknown>; terms: LimitedPermission },
    { permission: LimitedPermission; notes: string[] },
  ];
  grant: [{ request: string }, Grant];
  escape: [{ text: string }, string];
  show: [{ amount: string; denom: string }, { figure: string; unit: string }];
  amount: [{ figure: string; denom: string }, string];
  account: [
    { address: string; admin: string | null; account: AccountResponse; recoveries: Recovery[] },
    { warnings: string[]; wallet: string | null; recoveries: string[] },
  ];
  events: [
    { address: string; events: readonly ChainEvent[] },
    { text: string; is_alarm: boolean }[],
  ];
}

/** Throws a sentence for what the account would refuse. `at` stands in for the present time. */
export type Explain = <Name extends keyof Questions>(
  name: Name,
  question: Questions[Name][0],
  at?: bigint,
) => Questions[Name][1];

export interface Setting {
  /** Any address of the chain, for its prefix. */
  address: string;
  /** In nanoseconds. */
  now: () => bigint;
  units: Unit[];
}

interface Exports {
  memory: WebAssembly.Memory;
  input(length: number): number;
  answer(): number;
  output(): number;
}

export async function loadExplain(wasm: BufferSource): Promise<(setting: Setting) => Explain> {
  const { instance } = await WebAssembly.instantiate(wasm);
  const code = instance.exports as unknown as Exports;
  return ({ address, now, units }) =>
    (name, question, at = now()) => {
      const chain = { address, now: String(at), units };
      const bytes = new TextEncoder().encode(JSON.stringify({ chain, ask: { [name]: question } }));
      // A call can grow the memory, which voids every view of it.
      const place = code.input(bytes.length);
      new Uint8Array(code.memory.buffer, place, bytes.length).set(bytes);
      const [length, start] = [code.answer(), code.output()];
      const json = new TextDecoder().decode(new Uint8Array(code.memory.buffer, start, length));
      const answer = JSON.parse(json) as { ok: Questions[typeof name][1] } | { error: string };
      if ("error" in answer) throw new Error(answer.error);
      return answer.ok;
    };
}
