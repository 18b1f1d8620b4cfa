// The small pieces that every page has.

import { useEffect, useId, useRef, useState, type ReactNode } from "react";

import type { Statement, Words } from "../explain.js";
import { useSession } from "./hooks.js";
import { Prose } from "./Prose.js";

/** Deeper details look like this one. */
const MAX_DEPTH = 3;

export function Loading({ children }: { children: ReactNode }): ReactNode {
  return (
    <p className="loading" role="status">
      {children}
    </p>
  );
}

export function Problem({
  text,
  retry,
}: {
  text: string | undefined;
  retry?: () => void;
}): ReactNode {
  if (!text) return null;
  return (
    <div className="notice danger row" role="alert">
      <p>{text}</p>
      {retry && <button onClick={retry}>Try again</button>}
    </div>
  );
}

export function Amount({ amount, denom }: { amount: string; denom: string }): ReactNode {
  const { figure, unit } = useSession().explain("show", { amount, denom });
  return (
    <span className="amount">
      {figure} <span className="unit">{unit}</span>
    </span>
  );
}

/** Someone else's text: it can neither reorder what is around it nor hide its own end. */
export function Foreign({ text }: { text: string }): ReactNode {
  return <bdi>{useSession().explain("escape", { text })}</bdi>;
}

export function Address({ address }: { address: string }): ReactNode {
  const [isCopied, setCopied] = useState(false);
  const copy = () => void navigator.clipboard.writeText(address).then(() => setCopied(true));
  return (
    <p className="address">
      <code>{address}</code>
      <button className="quiet" onClick={copy} onBlur={() => setCopied(false)}>
        {isCopied ? "Copied" : "Copy"}
      </button>
    </p>
  );
}

export function Statements({ statements }: { statements: Statement[] }): ReactNode {
  return (
    <ul className="statements">
      {statements.map(({ text, depth, is_warning }, index) => (
        <li
          key={index}
          className={`depth-${Math.min(depth, MAX_DEPTH)} ${is_warning ? "warning" : ""}`}
        >
          {is_warning && <span className="unseen">Warning: </span>}
          <Prose text={text} />
        </li>
      ))}
    </ul>
  );
}

export function Worst({ words }: { words: Words }): ReactNode {
  return (
    <div className={`worst ${words.unbounded.length ? "open" : ""}`}>
      <span className="caption">If it is stolen</span>
      <p>
        <Prose text={words.worst} />
      </p>
    </div>
  );
}

interface FieldProps {
  label: string;
  value: string;
  onChange: (value: string) => void;
  hint?: string;
  isFigure?: boolean;
}

export function Field({ label, value, onChange, hint, isFigure }: FieldProps): ReactNode {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      <input
        id={id}
        value={value}
        onChange={(event) => onChange(event.target.value)}
        inputMode={isFigure ? "decimal" : undefined}
        aria-describedby={hint && `${id}-hint`}
        autoComplete="off"
        autoCapitalize="off"
        spellCheck={false}
      />
      {hint && <small id={`${id}-hint`}>{hint}</small>}
    </div>
  );
}

interface ChoiceProps extends Omit<FieldProps, "isFigure"> {
  /** Each value, and its name. */
  options: (readonly [string, string])[];
}

export function Choice({ label, value, onChange, options, hint }: ChoiceProps): ReactNode {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      <select id={id} value={value} onChange={(event) => onChange(event.target.value)}>
        {options.map(([value, name]) => (
          <option key={value} value={value}>
            {name}
          </option>
        ))}
      </select>
      {hint && <small>{hint}</small>}
    </div>
  );
}

export function Tick({
  isOn,
  onChange,
  children,
}: {
  isOn: boolean;
  onChange: (isOn: boolean) => void;
  children: ReactNode;
}): ReactNode {
  return (
    <label className="tick">
      <input type="checkbox" checked={isOn} onChange={(event) => onChange(event.target.checked)} />
      <span>{children}</span>
    </label>
  );
}

export function Dialog({
  title,
  onClose,
  children,
}: {
  title: string;
  onClose: () => void;
  children: ReactNode;
}): ReactNode {
  const [dialog, id] = [useRef<HTMLDialogElement>(null), useId()];
  useEffect(() => dialog.current?.showModal(), [dialog]);
  return (
    <dialog ref={dialog} onClose={onClose} aria-labelledby={id}>
      <div className="row">
        <h2 id={id}>{title}</h2>
        <button className="quiet" onClick={() => dialog.current?.close()}>
          Close
        </button>
      </div>
      {children}
    </dialog>
  );
}
