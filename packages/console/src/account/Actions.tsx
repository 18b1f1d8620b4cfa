// The dialog of each thing that a key can do on the account's page.

import type { ExecuteMsg } from "@subkey/client";
import type { ReactNode } from "react";

import type { Snapshot } from "../chain/snapshot.js";
import { AddKey } from "../forms/AddKey.js";
import { EditKey } from "../forms/EditKey.js";
import { Pay } from "../forms/Pay.js";
import type { Actor } from "../identity/acting.js";
import { useSession } from "../ui/hooks.js";
import { Dialog, Statements } from "../ui/parts.js";
import { Sign } from "../ui/Sign.js";

const MAX_OFFERED = 100;

export type Action =
  | { kind: "add" | "pay" }
  | { kind: "edit"; number: number }
  | { kind: "confirm"; title: string; label: string; done: string; msg: ExecuteMsg };

interface Props {
  action: Action;
  actor: Actor;
  snapshot: Snapshot;
  /** With what has been done, if anything. */
  onClose: (done?: string) => void;
}

export function ActionDialog({ action, actor, snapshot, onClose }: Props): ReactNode {
  const { explain } = useSession();
  const shared = {
    actor,
    denoms: snapshot.balances.slice(0, MAX_OFFERED).map((coin) => coin.denom),
  };
  const dialog = (title: string, content: ReactNode) => (
    <Dialog title={title} onClose={() => onClose()}>
      {content}
    </Dialog>
  );
  switch (action.kind) {
    case "add":
      return dialog(
        "Add a key",
        <AddKey {...shared} onDone={() => onClose("The key is added.")} />,
      );
    case "pay":
      return dialog("Pay", <Pay {...shared} onDone={() => onClose("The payment is made.")} />);
    case "edit": {
      const key = snapshot.keys.find((it) => it.sub_key_number === action.number);
      return dialog(
        `Edit key ${action.number}`,
        key && "limited" in key.permission ? (
          <EditKey
            {...shared}
            edited={key}
            base={key.permission.limited}
            onDone={() => onClose("The key is changed.")}
          />
        ) : (
          <p>It is no longer a limited key of this account.</p>
        ),
      );
    }
    case "confirm":
      return dialog(
        action.title,
        <div className="stack">
          <Statements statements={explain("message", { msg: action.msg })} />
          <Sign
            isDanger
            actor={actor}
            msg={action.msg}
            label={action.label}
            onDone={() => onClose(action.done)}
          />
        </div>,
      );
  }
}

export const REVOKE_ALL: Action = {
  kind: "confirm",
  title: "Revoke all limited keys",
  label: "Revoke them all",
  done: "All limited keys are revoked.",
  msg: { revoke_limited_keys: {} },
};

export function deletion(sub_key_number: number, isOwn: boolean): Action {
  const [title, label] = isOwn
    ? ["Give up your key", "Give it up"]
    : [`Delete key ${sub_key_number}`, "Delete the key"];
  return {
    kind: "confirm",
    title,
    label,
    done: `Key ${sub_key_number} is deleted.`,
    msg: { delete_sub_key: { sub_key_number } },
  };
}

export function cancellation(sub_key_number: number): Action {
  const msg = { cancel_recovery: { sub_key_number } };
  return {
    kind: "confirm",
    title: "Cancel the recovery",
    label: "Cancel it",
    done: "The recovery is cancelled.",
    msg,
  };
}
