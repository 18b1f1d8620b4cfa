import type { ReactNode } from "react";

const WHEN = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });
const TIME = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d+)?Z$/;
/** A time, or a word as long as an address or a public key. */
const SET_APART = /(\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d+)?Z|[A-Za-z0-9+/]{38,}={0,2})/;

export function when(time: Date): string {
  return WHEN.format(time);
}

/** A sentence, with times in the reader's zone. No address is shortened, since its ends can be forged. */
export function Prose({ text }: { text: string | undefined }): ReactNode {
  return text?.split(SET_APART).map((part, index) => {
    if (index % 2 === 0) return part;
    if (!TIME.test(part) || Number.isNaN(Date.parse(part))) return <code key={index}>{part}</code>;
    return (
      <time key={index} dateTime={part} title={part}>
        {when(new Date(part))}
      </time>
    );
  });
}
