import { useCallback, type ReactNode } from "react";

import { newAccount } from "../identity/acting.js";
import type { Identity } from "../identity/identity.js";
import { recall, remember } from "../identity/memory.js";
import { useLoad, useSession, useTask } from "./hooks.js";
import { Amount, Problem } from "./parts.js";

export function NewAccount({
  identity,
  onDone,
}: {
  identity: Identity;
  onDone: (address: string) => void;
}): ReactNode {
  const [session, task] = [useSession(), useTask()];
  const { registry } = session;
  const deposit =
    useLoad(useCallback(() => registry.params(), [registry])).value?.min_deposit ?? [];
  const create = () =>
    task.run(async () => {
      const address = await newAccount(session, identity);
      remember({ created: [address, ...(recall().created ?? [])] });
      onDone(address);
    });
  const cost = identity.payer ? (
    <>
      Your wallet pays the gas
      {deposit.map((coin) => (
        <span key={coin.denom}>
          {" "}
          and a deposit of <Amount {...coin} />
        </span>
      ))}
      .
    </>
  ) : (
    "The relayer pays for it."
  );
  return (
    <div className="stack">
      <Problem text={task.error} />
      <div className="row">
        <p className="muted" role="status">
          {task.isBusy ? "Creating your account…" : cost}
        </p>
        <button className="primary" aria-disabled={task.isBusy} onClick={create}>
          Create an account
        </button>
      </div>
    </div>
  );
}
