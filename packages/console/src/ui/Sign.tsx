// The one way in which the page has anything signed.

import { RelayerError, type Coin, type ExecuteMsg } from "@subkey/client";
import { useCallback, useState, type ReactNode } from "react";

import { Unsure } from "../failure.js";
import { doubtOf, prepare, send, type Actor } from "../identity/acting.js";
import { MayHaveRun } from "../identity/doubts.js";
import { useLoad, useSession, useTask } from "./hooks.js";
import { Amount, Problem, Tick } from "./parts.js";

/** So that typing does not ask the node at each letter. */
const TYPING_PAUSE_MS = 250;

/** An attempt that does not succeed ends as `stopped`, or as `unsure` if it may yet. */
export type Stage = "signing" | "stopped" | "unsure";

interface Props {
  actor: Actor;
  msg: ExecuteMsg;
  label: string;
  /** With any, the user has to take a second step. */
  unbounded?: string[];
  isDanger?: boolean;
  onStage?: (stage: Stage) => void;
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

function Signing({ label, unbounded = [], isDanger, onStage, onDone, ...given }: Props): ReactNode {
  const [current, task] = [useSession(), useTask()];
  const [{ session, actor, msg }] = useState({ session: current, ...given });
  const [step, setStep] = useState<"first" | "warned" | "accepted">("first");
  const [isDoubted, setDoubted] = useState(false);
  const [raisedFee, setRaisedFee] = useState<Coin[]>();
  const load = useCallback(async () => {
    await new Promise((resolve) => setTimeout(resolve, TYPING_PAUSE_MS));
    return { quote: await prepare(session, actor, msg) };
  }, [session, actor, msg]);
  const { value, error, reload } = useLoad(load);
  if (error) return <Problem text={error} retry={reload} />;

  const quote = value?.quote && { ...value.quote, fee: raisedFee ?? value.quote.fee };
  const sign = async () => {
    onStage?.("signing");
    setDoubted(false);
    try {
      await send(session, actor, msg, quote);
    } catch (cause) {
      const isUnsure = cause instanceof Unsure;
      onStage?.(isUnsure ? "unsure" : "stopped");
      setDoubted(cause instanceof MayHaveRun);
      if (!(isUnsure && cause.cause instanceof RelayerError && cause.cause.fee)) throw cause;
      setRaisedFee(cause.cause.fee);
      throw new Error("The relayer's quote was too low. Sign again if you accept its new fee.", {
        cause,
      });
    }
    onDone();
  };
  const needsWarning = unbounded.length > 0 && step === "first";
  const isHeld = !value || task.isBusy || (step === "warned" && unbounded.length > 0);
  const act = () => {
    if (needsWarning) setStep("warned");
    else if (!isHeld) task.run(sign);
  };
  const sendAnyway = () => {
    doubtOf(session, actor).drop();
    act();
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
      {isDoubted && (
        <button className="caution" onClick={sendAnyway}>
          I have looked, so send this one too
        </button>
      )}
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
