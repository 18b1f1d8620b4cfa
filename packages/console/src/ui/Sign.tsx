// The one way in which the page has anything signed.

import { RelayerError, type Coin, type ExecuteMsg } from "@subkey/client";
import { useCallback, useState, type ReactNode } from "react";

import { describe } from "../failure.js";
import { prepare, send, type Actor, type Attempts } from "../identity/acting.js";
import { useLoad, useSession, useTask } from "./hooks.js";
import { Amount, Problem, Tick } from "./parts.js";

/** So that typing does not ask the node at each letter. */
const TYPING_PAUSE_MS = 250;

interface Props {
  actor: Actor;
  msg: ExecuteMsg;
  label: string;
  /** With any, the user has to take a second step. */
  unbounded?: string[];
  isDanger?: boolean;
  /** Told whether something may be on its way to the chain. */
  onCommit?: (isCommitted: boolean) => void;
  onDone: () => void;
}

/** A change of the message or the account starts afresh, so no consent carries over. */
export function Sign(props: Props): ReactNode {
  const { actor, msg } = props;
  return (
    <Signing
      key={JSON.stringify([actor.account.address, actor.key.sub_key_number, msg])}
      {...props}
    />
  );
}

function Signing({
  label,
  unbounded = [],
  isDanger,
  onCommit,
  onDone,
  ...given
}: Props): ReactNode {
  const [current, task] = [useSession(), useTask()];
  const [{ session, actor, msg }] = useState({ session: current, ...given });
  const [step, setStep] = useState<"first" | "warned" | "accepted">("first");
  const [attempts] = useState<Attempts>({});
  const [raisedFee, setRaisedFee] = useState<Coin[]>();
  const load = useCallback(async () => {
    await new Promise((resolve) => setTimeout(resolve, TYPING_PAUSE_MS));
    return { quote: await prepare(session, actor, msg) };
  }, [session, actor, msg]);
  const { value, error, reload } = useLoad(load);
  if (error) return <Problem text={error} retry={reload} />;

  const quote = value?.quote && { ...value.quote, fee: raisedFee ?? value.quote.fee };
  const sign = async () => {
    onCommit?.(true);
    try {
      await send(session, actor, msg, quote, attempts);
    } catch (cause) {
      const isOut = attempts.nonce !== undefined;
      onCommit?.(isOut);
      if (cause instanceof RelayerError && cause.fee) {
        setRaisedFee(cause.fee);
        throw new Error("The relayer's quote was too low. Sign again if you accept its new fee.", {
          cause,
        });
      }
      if (!isOut) throw cause;
      throw new Error(
        `${describe(cause)} What you have signed could still run within ten minutes.`,
        { cause },
      );
    }
    onDone();
  };
  const needsWarning = unbounded.length > 0 && step === "first";
  const isHeld = !value || task.isBusy || (step === "warned" && unbounded.length > 0);
  const act = () => {
    if (needsWarning) setStep("warned");
    else if (!isHeld) task.run(sign);
  };
  return (
    <div className="stack">
      {step !== "first" && unbounded.length > 0 && (
        <div className="notice danger stack" role="alert">
          <strong>This key has no real limit</strong>
          <ul>
            {unbounded.map((reason) => (
              <li key={reason}>{reason}</li>
            ))}
          </ul>
          <Tick
            isOn={step === "accepted"}
            onChange={(isOn) => setStep(isOn ? "accepted" : "warned")}
          >
            I understand, and want to allow this.
          </Tick>
        </div>
      )}
      <Problem text={task.error} />
      <div className="row">
        <p className="muted" role="status">
          {task.isBusy ? (
            "Waiting for your signature, and then for a block…"
          ) : value ? (
            <Cost fee={quote?.fee} />
          ) : (
            "Checking…"
          )}
        </p>
        {/* Not `disabled`, which would drop the keyboard's focus. */}
        <button
          className={isDanger || step !== "first" ? "danger" : "primary"}
          aria-disabled={isHeld}
          onClick={act}
        >
          {needsWarning ? "Review the risk" : label}
        </button>
      </div>
    </div>
  );
}

function Cost({ fee }: { fee: Coin[] | undefined }): ReactNode {
  if (!fee) return "Your wallet pays the gas.";
  if (fee.length === 0) return "The relayer pays the gas.";
  return (
    <>
      The account pays the relayer{" "}
      {fee.map((coin, index) => (
        <span key={index}>
          {index > 0 && " and "}
          <Amount {...coin} />
        </span>
      ))}
      .
    </>
  );
}
