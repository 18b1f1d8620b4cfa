import { createPasskey, type Passkey } from "@subkey/client";
import type { ReactNode } from "react";

import { passkeyIdentity, walletIdentity, WALLETS, type WalletName } from "../identity/identity.js";
import { recall, remember } from "../identity/memory.js";
import { findPasskey } from "../identity/passkeys.js";
import { useSession, useTask } from "./hooks.js";
import { Loading, Problem } from "./parts.js";

export function SignIn(): ReactNode {
  const [session, task] = [useSession(), useTask()];
  const byPasskey = (obtain: () => Promise<Passkey>) => () =>
    task.run(async () => {
      const passkey = await obtain();
      remember({ via: "passkey", passkey });
      session.setIdentity(passkeyIdentity(passkey));
    });
  const byWallet = (via: WalletName) => () =>
    task.run(async () => {
      const identity = await walletIdentity(session, via);
      remember({ via });
      session.setIdentity(identity);
    });
  const create = () => createPasskey({ userName: `Subkey, ${new Date().toLocaleDateString()}` });
  const find = () => findPasskey([recall().passkey ?? []].flat());
  return (
    <div className="stack">
      <div className="buttons wide">
        <button className="primary" onClick={byPasskey(create)}>
          Create a passkey
        </button>
        <button onClick={byPasskey(find)}>Use my passkey</button>
      </div>
      <p className="divider">or connect a wallet</p>
      <div className="buttons wide">
        {(Object.keys(WALLETS) as WalletName[]).map((via) => (
          <button key={via} onClick={byWallet(via)}>
            {WALLETS[via]}
          </button>
        ))}
      </div>
      {task.isBusy && (
        <Loading>
          Waiting for your passkey or wallet. A passkey that is new to this browser asks twice.
        </Loading>
      )}
      <Problem text={task.error} />
    </div>
  );
}
