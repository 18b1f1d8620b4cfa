import { useState, type ReactNode } from "react";

import { attempt } from "../failure.js";
import { useSession } from "../ui/hooks.js";
import { Choice, Field, Tick } from "../ui/parts.js";
import { Prose } from "../ui/Prose.js";
import { RouteAdder } from "./RouteAdder.js";
import { DAY_SECONDS, type Row, type Terms } from "./terms.js";

const SPANS = [
  ["3600", "In 1 hour"],
  ...[1, 7, 30, 90, 365].map(
    (days) => [String(days * DAY_SECONDS), `In ${days} day${days > 1 ? "s" : ""}`] as const,
  ),
] as const;
const OTHER = "other";

interface Props {
  terms: Terms;
  onChange: (terms: Terms) => void;
  /** What the expiry is called when it is left alone. */
  keep?: string;
  /** Assets to offer. Without them nothing can be added, only taken away. */
  denoms?: string[];
  /** A preset brings its own routes. */
  hasRoutes?: boolean;
}

export function TermsForm({ terms, onChange, keep, denoms, hasRoutes = true }: Props): ReactNode {
  const { explain } = useSession();
  const setRoutes = (routes: Terms["routes"]) => onChange({ ...terms, routes });
  const say = ({ route }: Terms["routes"][number]) => {
    const said = attempt(() =>
      explain("routes", { permission: { permissioned_routes: [route] } }).join(" "),
    );
    return said.value ?? said.error;
  };
  const expiries = [...(keep ? [["keep", keep] as const] : []), ...SPANS];
  return (
    <>
      {hasRoutes && (
        <fieldset>
          <legend>What it may do</legend>
          {terms.routes.map((it, index) => (
            <Tick
              key={index}
              isOn={it.isKept}
              onChange={(isKept) => setRoutes(terms.routes.with(index, { ...it, isKept }))}
            >
              <Prose text={say(it)} />
            </Tick>
          ))}
          {denoms && (
            <RouteAdder onAdd={(route) => setRoutes([...terms.routes, { route, isKept: true }])} />
          )}
        </fieldset>
      )}
      <Rows
        legend="Daily allowance"
        each="a day"
        rows={terms.daily}
        denoms={denoms}
        onChange={(daily) => onChange({ ...terms, daily })}
      />
      <Rows
        legend="Fees over its whole life"
        each="in fees"
        rows={terms.fees}
        denoms={denoms}
        onChange={(fees) => onChange({ ...terms, fees })}
      />
      <Choice
        label="Expires"
        value={terms.expiry}
        options={denoms && hasRoutes ? [...expiries, ["never", "Never"]] : expiries}
        onChange={(expiry) => onChange({ ...terms, expiry })}
      />
    </>
  );
}

interface RowsProps {
  legend: string;
  each: string;
  rows: Row[];
  denoms: string[] | undefined;
  onChange: (rows: Row[]) => void;
}

function Rows({ legend, each, rows, denoms, onChange }: RowsProps): ReactNode {
  const { explain } = useSession();
  const [other, setOther] = useState<string>();
  if (!denoms && rows.length === 0) return null;
  const unit = (denom: string) => explain("show", { amount: "0", denom }).unit;
  const isNew = (denom: string) => denom !== "" && rows.every((row) => row.denom !== denom);
  const add = (denom: string) => {
    if (isNew(denom)) onChange([...rows, { denom, figure: "0" }]);
    setOther(undefined);
  };
  const offered = denoms?.filter(isNew).map((denom) => [denom, unit(denom)] as const);
  return (
    <fieldset>
      <legend>{legend}</legend>
      {rows.map((row, index) => (
        <div className="inline" key={row.denom}>
          <Field
            isFigure
            label={`${unit(row.denom)} ${each}`}
            value={row.figure}
            onChange={(figure) => onChange(rows.with(index, { ...row, figure }))}
          />
          <button
            className="quiet"
            aria-label={`Remove ${unit(row.denom)}`}
            onClick={() => onChange(rows.toSpliced(index, 1))}
          >
            Remove
          </button>
        </div>
      ))}
      {offered && other === undefined && (
        <select
          aria-label={`Add an asset: ${legend}`}
          value=""
          onChange={({ target: { value } }) => (value === OTHER ? setOther("") : add(value))}
        >
          {[["", "Add an asset…"], ...offered, [OTHER, "Another denom or token"]].map(
            ([value, name]) => (
              <option key={value} value={value}>
                {name}
              </option>
            ),
          )}
        </select>
      )}
      {other !== undefined && (
        <div className="inline">
          <Field
            label="A denom, or cw20: and a token's address"
            value={other}
            onChange={setOther}
          />
          <button onClick={() => add(other.trim())}>Add</button>
        </div>
      )}
    </fieldset>
  );
}
