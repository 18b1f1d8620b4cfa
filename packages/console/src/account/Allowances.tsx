// What is left of a key's allowances, and when more comes back.

import type { SpendableAsset, SpentEntry } from "@subkey/client";
import type { ReactNode } from "react";

import { NANOS_PER_MS } from "../chain/connection.js";
import type { Standing } from "../chain/snapshot.js";
import { useSession } from "../ui/hooks.js";
import { Amount } from "../ui/parts.js";
import { when } from "../ui/Prose.js";

const DAY_NANOS = 86_400_000n * NANOS_PER_MS;
const [WIDTH, HEIGHT] = [1000, 100];

/** Of `scale`, within it. */
function share(part: bigint, whole: bigint, scale: number): number {
  const exact = whole > 0n ? Number((part * BigInt(scale) * 100n) / whole) / 100 : 0;
  return Math.max(0, Math.min(scale, exact));
}

function Bar({
  name,
  left,
  whole,
  children,
}: {
  name: string;
  left: string;
  whole: string;
  children: ReactNode;
}): ReactNode {
  const percent = share(BigInt(left), BigInt(whole), 100);
  return (
    <>
      <p className="left">{children}</p>
      <div
        className="bar"
        role="meter"
        aria-label={name}
        aria-valuenow={percent}
        aria-valuemin={0}
        aria-valuemax={100}
      >
        <div style={{ width: `${percent}%` }} />
      </div>
    </>
  );
}

export function Allowances({
  standing: { assets, losses, entries },
}: {
  standing: Standing;
}): ReactNode {
  return (
    <>
      {assets.map((asset) => {
        const { denom, allowance, remaining, spent, next_release } = asset;
        if (allowance === "unlimited") {
          return (
            <p className="left" key={denom}>
              <Amount amount={spent} denom={denom} /> spent in the last 24 hours, with no limit
            </p>
          );
        }
        return (
          <div key={denom}>
            <Bar name="What is left of the daily allowance" left={remaining} whole={allowance}>
              <strong>
                <Amount amount={remaining} denom={denom} />
              </strong>{" "}
              left of <Amount amount={allowance} denom={denom} /> a day
            </Bar>
            {next_release && (
              <Releases asset={asset} next={BigInt(next_release)} entries={entries} />
            )}
          </div>
        );
      })}
      {losses.map(({ limit, remaining }, index) => (
        <div key={index}>
          <Bar name="What is left of the loss limit" left={remaining} whole={limit}>
            <strong>{remaining}</strong> left of a loss limit of {limit}
          </Bar>
        </div>
      ))}
    </>
  );
}

function Releases({
  asset,
  next,
  entries,
}: {
  asset: SpendableAsset;
  next: bigint;
  entries: SpentEntry[] | undefined;
}): ReactNode {
  const start = useSession().now();
  const caption = `More is released on ${when(new Date(Number(next / NANOS_PER_MS)))}`;
  if (!entries) return <p className="muted">{caption}.</p>;
  const allowance = BigInt(asset.allowance);
  const height = (spent: bigint) => HEIGHT - share(allowance - spent, allowance, HEIGHT);
  let spent = BigInt(asset.spent);
  let line = `M0 ${height(spent)}`;
  for (const { meter, amount, release } of entries) {
    const isOwn = "daily" in meter && meter.daily.denom === asset.denom;
    if (!isOwn || !("at_time" in release) || BigInt(release.at_time) < next) continue;
    spent -= BigInt(amount);
    // A spend of this moment comes back at the very edge, where its step would not show.
    line += `H${share(BigInt(release.at_time) - start, DAY_NANOS, WIDTH * 0.96)}V${height(spent)}`;
  }
  line += `H${WIDTH}`;
  return (
    <figure className="releases">
      <svg
        viewBox={`0 0 ${WIDTH} ${HEIGHT}`}
        preserveAspectRatio="none"
        role="img"
        aria-label="What it can spend over the next 24 hours, if it spends no more"
      >
        <path className="area" d={`${line}V${HEIGHT}H0Z`} />
        <path className="line" d={line} />
      </svg>
      <div className="axis">
        <span>now</span>
        <span>in 12 hours</span>
        <span>in 24 hours</span>
      </div>
      <figcaption>{caption}.</figcaption>
    </figure>
  );
}
