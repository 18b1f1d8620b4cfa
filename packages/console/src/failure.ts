// Errors as a person should read them.

import { field } from "./unknown.js";

/** EIP-1193's code for a user's no. */
const USER_REJECTED = 4001;
const MAX_CHARACTERS = 600;

export type Attempt<T> = { value: T; error?: undefined } | { value?: undefined; error: string };

/** Something signed has left the page, and the chain has not shown what became of it. */
export class Unsure extends Error {
  constructor(cause: unknown) {
    super(`${describe(cause)} What you have signed may have run, or could still run.`, { cause });
  }
}

export function describe(error: unknown): string {
  const message = field(error, "message");
  const text = typeof message === "string" ? message : "Something went wrong.";
  if (
    field(error, "code") === USER_REJECTED ||
    field(error, "name") === "NotAllowedError" ||
    (field(error, "name") !== "RelayerError" && /^request rejected/i.test(text))
  ) {
    return "The signature was declined, so nothing was sent.";
  }
  return text.length > MAX_CHARACTERS ? `${text.slice(0, MAX_CHARACTERS)}…` : text;
}

export function attempt<T>(work: () => T): Attempt<T> {
  try {
    return { value: work() };
  } catch (error) {
    return { error: describe(error) };
  }
}
