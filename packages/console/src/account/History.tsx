import { useCallback, useState, type ReactNode } from "react";

import { history, timeOf } from "../chain/search.js";
import { REFRESH_MS, useLoad, useSession } from "../ui/hooks.js";
import { Loading, Problem } from "../ui/parts.js";
import { Prose, when } from "../ui/Prose.js";

const PAGE_SIZE = 8;

export function History({ address }: { address: string }): ReactNode {
  const session = useSession();
  const [page, setPage] = useState(1);
  const load = useCallback(async () => {
    const { found, total } = await history(session, address, PAGE_SIZE, page);
    const rows = found.map(async (tx) => ({
      ...tx,
      time: await timeOf(session, tx.height),
      lines: session.explain("events", { address, events: tx.events }).toReversed(),
    }));
    return { rows: await Promise.all(rows), total };
  }, [session, address, page]);
  const { value, error, reload } = useLoad(load, page === 1 ? REFRESH_MS : undefined);
  return (
    <section className="card stack" aria-labelledby="history">
      <h2 id="history">History</h2>
      <Problem text={error} retry={reload} />
      {!value && !error && <Loading>Reading the history…</Loading>}
      {value?.total === 0 && (
        <p className="muted">The node knows of nothing that this account has done.</p>
      )}
      <ol className="history">
        {value?.rows
          .filter((row) => row.lines.length > 0)
          .map(({ hash, height, time, lines, hasFailed }) => (
            <li key={hash}>
              {lines.map(({ text, is_alarm }, index) => (
                <p key={index} className={is_alarm ? "alarm" : ""}>
                  <Prose text={text} />
                </p>
              ))}
              <small title={hash}>
                {hasFailed && "In a transaction that failed · "}
                {time && `${when(time)} · `}block {height}
              </small>
            </li>
          ))}
      </ol>
      <div className="buttons">
        {page > 1 && <button onClick={() => setPage(page - 1)}>Newer</button>}
        {value && value.total > page * PAGE_SIZE && (
          <button onClick={() => setPage(page + 1)}>Older</button>
        )}
      </div>
    </section>
  );
}
