import type { ReactNode } from "react";

import type { Snapshot } from "../chain/snapshot.js";
import { useSession } from "../ui/hooks.js";
import { Problem } from "../ui/parts.js";
import { Prose } from "../ui/Prose.js";

interface Props {
  snapshot: Snapshot;
  /** What the user can do about this guardian's recovery, if anything. */
  remedy?: (guardian: number) => ReactNode;
}

/** What anyone has to know before they rely on an account, whatever its keys. */
export function Cautions({ snapshot, remedy }: Props): ReactNode {
  const { account, admin, state, recoveries, isGenuine } = snapshot;
  const question = { address: account.address, admin, account: state, recoveries };
  const words = useSession().explain("account", question);
  return (
    <>
      {recoveries.map(({ sub_key_number }, index) => (
        <section key={sub_key_number} className="recovery row" role="alert">
          <div>
            <h2>A recovery is pending</h2>
            <p>
              <Prose text={words.recoveries[index]} />
            </p>
          </div>
          {remedy?.(sub_key_number)}
        </section>
      ))}
      {words.warnings.map((text) => (
        <Problem key={text} text={text} />
      ))}
      {!isGenuine && (
        <Problem text="This contract is not from this console's registry, or runs other code than the registry's. All that is shown here is its own word." />
      )}
      {words.wallet && (
        <p className="notice">
          <Prose text={words.wallet} />
        </p>
      )}
    </>
  );
}
