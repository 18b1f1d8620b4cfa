import { createContext, useContext, useEffect, useState } from "react";

import type { Connection } from "../chain/connection.js";
import { describe } from "../failure.js";
import type { Identity } from "../identity/identity.js";

export interface Session extends Connection {
  identity: Identity | undefined;
  setIdentity: (identity: Identity | undefined) => void;
}

export const SessionContext = createContext<Session | undefined>(undefined);

export function useSession(): Session {
  const session = useContext(SessionContext);
  if (!session) throw new Error("there is no session");
  return session;
}

/** For all that an account's page keeps up to date. */
export const REFRESH_MS = 4_000;

export interface Loaded<T> {
  /** Stays through a refresh that fails. */
  value?: T;
  error?: string;
  reload: () => void;
}

/** `load` must keep its identity for as long as its answer holds. No other's answer is ever given. */
export function useLoad<T>(load: () => Promise<T>, refreshMs?: number): Loaded<T> {
  const [state, setState] = useState<{ of: typeof load; value?: T; error?: string }>();
  const [round, setRound] = useState(0);
  useEffect(() => {
    let [isWanted, timer] = [true, 0];
    const run = async () => {
      try {
        const value = await load();
        if (isWanted) setState({ of: load, value });
      } catch (error) {
        if (isWanted) {
          setState((old) => ({
            of: load,
            value: old?.of === load ? old.value : undefined,
            error: describe(error),
          }));
        }
      }
      if (isWanted && refreshMs) timer = window.setTimeout(() => void run(), refreshMs);
    };
    void run();
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, [load, refreshMs, round]);
  const { value, error } = state?.of === load ? state : {};
  return { value, error, reload: () => setRound((count) => count + 1) };
}

export interface Task {
  isBusy: boolean;
  error: string | undefined;
  run: (work: () => Promise<void>) => void;
}

export function useTask(): Task {
  const [state, setState] = useState<{ isBusy: boolean; error?: string }>({ isBusy: false });
  const run = (work: () => Promise<void>) => {
    if (state.isBusy) return;
    setState({ isBusy: true });
    work().then(
      () => setState({ isBusy: false }),
      (error: unknown) => setState({ isBusy: false, error: describe(error) }),
    );
  };
  return { isBusy: state.isBusy, error: state.error, run };
}

export function useTitle(title: string): void {
  useEffect(() => {
    document.title = `${title} · Subkey`;
  }, [title]);
}
