import type { ExecuteMsg } from "@subkey/client";
import { useState, type ReactNode } from "react";

import { attempt } from "../failure.js";
import type { Actor } from "../identity/acting.js";
import { useSession } from "../ui/hooks.js";
import { Choice, Field, Statements } from "../ui/parts.js";
import { Sign } from "../ui/Sign.js";

export function Pay({
  actor,
  denoms,
  onDone,
}: {
  actor: Actor;
  denoms: string[];
  onDone: () => void;
}): ReactNode {
  const { explain } = useSession();
  const [form, setForm] = useState({ to: "", figure: "", denom: denoms[0] ?? "" });
  const { to, figure, denom } = form;
  const { value: result, error } = attempt(() => {
    if (!denom) throw new Error("The account holds nothing to pay with.");
    if (!to.trim() || !figure.trim()) throw new Error("Say whom to pay, and how much.");
    const amount = [{ denom, amount: explain("amount", { denom, figure: figure.trim() }) }];
    const send = { to_address: explain("address", { text: to }), amount };
    const msg: ExecuteMsg = { execute: { msgs: [{ bank: { send } }] } };
    return { msg, statements: explain("message", { msg }) };
  });
  const options = denoms.map(
    (denom) => [denom, explain("show", { amount: "0", denom }).unit] as const,
  );
  return (
    <div className="stack">
      <Field label="To" value={to} onChange={(to) => setForm({ ...form, to })} />
      <div className="inline">
        <Field
          isFigure
          label="Amount"
          value={figure}
          onChange={(figure) => setForm({ ...form, figure })}
        />
        <Choice
          label="Asset"
          value={denom}
          options={options}
          onChange={(denom) => setForm({ ...form, denom })}
        />
      </div>
      <p className="notice" role="status" hidden={!error}>
        {error}
      </p>
      {result && (
        <>
          <Statements statements={result.statements} />
          <Sign actor={actor} msg={result.msg} label="Send the payment" onDone={onDone} />
        </>
      )}
    </div>
  );
}
