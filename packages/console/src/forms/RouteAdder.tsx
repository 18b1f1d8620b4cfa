import type { Route } from "@subkey/client";
import { useState, type ReactNode } from "react";

import { attempt } from "../failure.js";
import { useSession } from "../ui/hooks.js";
import { Field, Problem } from "../ui/parts.js";
import { words } from "./terms.js";

interface Kind {
  name: string;
  needsContract?: boolean;
  /** The label of its list, which may be left empty for "any". */
  list?: string;
  route: (list: string[] | undefined, contract: string) => Route;
}

const KINDS: Kind[] = [
  { name: "Send coins", list: "Recipients", route: (recipients) => ({ bank: { recipients } }) },
  {
    name: "Call a contract",
    needsContract: true,
    list: "Methods",
    route: (methods, contract) => ({ wasm: { contract, methods } }),
  },
  { name: "Stake", list: "Validators", route: (validators) => ({ staking: { validators } }) },
  {
    name: "Claim rewards",
    list: "Validators",
    route: (validators) => ({ rewards: { validators } }),
  },
  { name: "Vote", route: () => ({ gov: {} }) },
  { name: "Transfer over IBC", list: "Channels", route: (channels) => ({ ibc: { channels } }) },
];

export function RouteAdder({ onAdd }: { onAdd: (route: Route) => void }): ReactNode {
  const { explain } = useSession();
  const empty = { name: "", list: "", contract: "", error: "" };
  const [form, setForm] = useState(empty);
  const kind = KINDS.find((it) => it.name === form.name);
  const add = ({ route: make }: Kind) => {
    const list = words(form.list);
    const route = make(list.length ? list : undefined, form.contract.trim());
    const { error } = attempt(() =>
      explain("routes", { permission: { permissioned_routes: [route] } }),
    );
    setForm(error ? { ...form, error } : empty);
    if (!error) onAdd(route);
  };
  return (
    <>
      <select
        aria-label="Allow something more"
        value={form.name}
        onChange={(event) => setForm({ ...empty, name: event.target.value })}
      >
        <option value="">Allow something more…</option>
        {KINDS.map(({ name }) => (
          <option key={name}>{name}</option>
        ))}
      </select>
      {kind?.needsContract && (
        <Field
          label="Contract"
          value={form.contract}
          onChange={(contract) => setForm({ ...form, contract })}
        />
      )}
      {kind?.list && (
        <Field
          label={kind.list}
          hint="With commas between them. Leave it empty for any."
          value={form.list}
          onChange={(list) => setForm({ ...form, list })}
        />
      )}
      <Problem text={form.error} />
      {kind && <button onClick={() => add(kind)}>Allow this</button>}
    </>
  );
}
