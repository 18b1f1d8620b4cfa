import type { Permission } from "@subkey/client";
import { useState, type ReactNode } from "react";

import type { Explain, Preset, PresetField } from "../explain.js";
import { attempt } from "../failure.js";
import type { Actor } from "../identity/acting.js";
import { useSession } from "../ui/hooks.js";
import { Choice, Field, Statements, Tick, Worst } from "../ui/parts.js";
import { Sign } from "../ui/Sign.js";
import { DAY_SECONDS, lossLimit, permissionOf, termsOf, words, type Terms } from "./terms.js";
import { TermsForm } from "./TermsForm.js";

const [CUSTOM, GUARDIAN, FULL, TRADE] = ["custom", "guardian", "full", "trade"];
const DEFAULT_EXPIRY = String(30 * DAY_SECONDS);

/** What has been typed for the job, by field. */
type Answers = Partial<Record<string, string>>;

function presetJson(
  explain: Explain,
  { name, fields }: Preset,
  answers: Answers,
): Record<string, unknown> {
  const value = ({ name, kind }: PresetField): unknown => {
    const [text, denom] = [answers[name]?.trim() ?? "", answers[`${name} denom`]?.trim() ?? ""];
    if (kind === "coin") return { denom, amount: explain("amount", { denom, figure: text }) };
    return { text, list: words(text), flag: text !== "" }[kind];
  };
  const given = fields.filter((it) => !it.optional || answers[it.name]?.trim());
  return { [name]: Object.fromEntries(given.map((it) => [it.name, value(it)])) };
}

function draft(
  explain: Explain,
  job: string,
  preset: Preset | undefined,
  answers: Answers,
  terms: Terms,
): { permission: Permission; notes: string[] } {
  if (job === FULL) return { permission: { full_access: {} }, notes: [] };
  if (job === GUARDIAN) {
    if (!/^\d{1,4}$/.test(answers.days ?? ""))
      throw new Error("Give the delay as a whole number of days.");
    return {
      permission: { guardian: { delay_seconds: Number(answers.days) * DAY_SECONDS } },
      notes: [],
    };
  }
  const limited = permissionOf(explain, preset ? { ...terms, routes: [] } : terms);
  if (!preset) return { permission: { limited }, notes: [] };
  if (job === TRADE)
    limited.limits = [lossLimit(explain, terms.daily, answers.loss ?? "", answers)];
  const made = explain("preset", { preset: presetJson(explain, preset, answers), terms: limited });
  return { permission: { limited: made.permission }, notes: made.notes };
}

export function AddKey({
  actor,
  denoms,
  onDone,
}: {
  actor: Actor;
  denoms: string[];
  onDone: () => void;
}): ReactNode {
  const { explain: live, now } = useSession();
  // A preset's expiry counts from now, and must not move while its key is being signed.
  const [{ explain, presets, start }] = useState(() => {
    const start = now();
    const explain: Explain = (name, question) => live(name, question, start);
    return { explain, presets: explain("presets", {}), start };
  });
  const [job, setJob] = useState(presets[0]?.name ?? CUSTOM);
  const [holder, setHolder] = useState({ text: "", label: "" });
  const [answers, setAnswers] = useState<Answers>({ days: "7" });
  const [terms, setTerms] = useState(() => termsOf(explain, { permissioned_routes: [] }, start));
  const preset = presets.find((it) => it.name === job);
  const choose = (job: string) => {
    setJob(job);
    setTerms({ ...terms, expiry: job === CUSTOM ? DEFAULT_EXPIRY : "keep" });
  };
  const field = (name: string) => ({
    value: answers[name] ?? "",
    onChange: (value: string) => setAnswers({ ...answers, [name]: value }),
  });
  const { value: result, error } = attempt(() => {
    if (!holder.text.trim()) throw new Error("Say who will hold the key.");
    const { credential } = explain("read_credential", { text: holder.text });
    const { permission, notes } = draft(explain, job, preset, answers, terms);
    const msg = {
      add_sub_key: { credential, permission, label: holder.label.trim() || undefined },
    };
    return { msg, notes, words: explain("permission", { permission, gas_key: false }) };
  });
  const [first, ...others] = terms.daily.map(({ denom }) => ({
    denom,
    ...explain("show", { amount: "0", denom }),
  }));
  return (
    <div className="stack">
      <Field
        label="Holder"
        hint="An address, an Ethereum address, or the public text that its holder gives you."
        value={holder.text}
        onChange={(text) => setHolder({ ...holder, text })}
      />
      <Field
        label="Label"
        value={holder.label}
        onChange={(label) => setHolder({ ...holder, label })}
      />
      <Choice
        label="Job"
        value={job}
        onChange={choose}
        hint={preset?.summary}
        options={[
          ...presets.map((it) => [it.name, it.title] as const),
          [CUSTOM, "Choose each right myself"],
          [GUARDIAN, "Guardian"],
          [FULL, "Full access"],
        ]}
      />
      {preset?.fields.map(({ name, label, kind, optional }) => {
        const { value, onChange } = field(name);
        if (kind === "flag")
          return (
            <Tick key={name} isOn={value !== ""} onChange={(isOn) => onChange(isOn ? "on" : "")}>
              {label}
            </Tick>
          );
        return (
          <div className="inline" key={name}>
            <Field
              label={optional ? `${label} (optional)` : label}
              hint={kind === "list" ? "With commas between them." : undefined}
              {...field(name)}
            />
            {kind === "coin" && <Field label="Of the denom" {...field(`${name} denom`)} />}
          </div>
        );
      })}
      {job === GUARDIAN && <Field isFigure label="Delay, in days" {...field("days")} />}
      {(preset ?? job === CUSTOM) && (
        <TermsForm
          terms={terms}
          onChange={setTerms}
          denoms={denoms}
          hasRoutes={!preset}
          keep={preset && "The job's default"}
        />
      )}
      {job === TRADE && first && (
        <fieldset>
          <legend>Loss limit</legend>
          <Field isFigure label={`Loss in ${first.unit} a day`} {...field("loss")} />
          {others.map(({ denom, unit }) => (
            <Field
              isFigure
              key={denom}
              label={`Worth of 1 ${unit}, in ${first.unit}`}
              {...field(denom)}
            />
          ))}
        </fieldset>
      )}
      <p className="notice" role="status" hidden={!error}>
        {error}
      </p>
      {result && (
        <>
          <h3>What you are allowing</h3>
          <Statements
            statements={[
              ...result.words.statements,
              ...result.notes.map((text) => ({ text, depth: 0, is_warning: false })),
            ]}
          />
          <Worst words={result.words} />
          <Sign
            actor={actor}
            msg={result.msg}
            label="Add the key"
            unbounded={result.words.unbounded}
            onDone={onDone}
          />
        </>
      )}
    </div>
  );
}
