//! What a message to an account does.

use cw_utils::Expiration;
use subkey_api::account::{ExecuteMsg, NewSubKey, Request};
use subkey_api::{Proof, Refusal, describe_expiration};
use subkey_policy::{check_label, check_lanes};

use super::Narrator;
use crate::words::{self, choice, list, quoted};
use crate::{Result, read_request, risks};

impl Narrator<'_> {
    pub fn request(&mut self, request: &Request) -> Result<()> {
        let Request { chain_id, sub_key_number: key, lane, nonce, expires, fee, .. } = request;
        if *expires == (Expiration::Never {}) {
            return Err(Refusal::invalid("a request must expire").into());
        }
        let account = self.chain.address(&request.account)?;
        let relayer = self.chain.optional_address(request.relayer.clone())?;
        let sponsor = self.chain.optional_address(request.sponsor.clone())?;

        self.say(format!(
            "Key {key} asks the account {account} on the chain {}.",
            quoted(chain_id)
        ));
        self.say(format!(
            "It can run once, with nonce {nonce} in lane {lane}, before {}.",
            describe_expiration(*expires)
        ));
        let payment = match (fee.is_empty(), sponsor) {
            (true, _) => "for no fee".into(),
            (false, None) => format!("for a fee of {}", list(fee, "and")),
            (false, Some(sponsor)) => format!("for a fee of {} from {sponsor}", list(fee, "and")),
        };
        match relayer {
            Some(relayer) => self.say(format!("Only {relayer} may relay it, {payment}.")),
            None => self.say(format!("Anyone may relay it, {payment}.")),
        }
        if let Some(lapsed) = risks::lapsed("the request", *expires, self.now) {
            self.warn(lapsed);
        }
        self.acting_as(account, |it| it.under("The request:", |it| it.message(&request.msg)))
    }

    pub(super) fn acting_as(
        &mut self,
        account: String,
        explain: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let outer = std::mem::replace(&mut self.account, account);
        explain(self)?;
        self.account = outer;
        Ok(())
    }

    pub(super) fn signed(&mut self, request: &Request, proof: &Proof) -> Result<()> {
        self.request(request)?;
        let proof = match proof {
            Proof::Secp256k1(_) | Proof::Adr36 { .. } => "a secp256k1 signature".into(),
            Proof::Ed25519(_) => "an ed25519 signature".into(),
            Proof::Ethereum(_) => "an Ethereum signature".into(),
            Proof::Passkey(_) => "a passkey's signature".into(),
            Proof::Contract { .. } => "data for an auth contract".into(),
            Proof::Threshold(proofs) => {
                format!(
                    "proofs from {} of {} members",
                    proofs.iter().flatten().count(),
                    proofs.len()
                )
            }
        };
        self.say(format!("It carries {proof}, which only the account can check."));
        Ok(())
    }

    pub fn message(&mut self, message: &ExecuteMsg) -> Result<()> {
        let sentence = match message {
            ExecuteMsg::Execute { msgs } | ExecuteMsg::RunBatch { msgs } => {
                return self.batch(msgs);
            }
            ExecuteMsg::Salvage { msgs } => {
                return self
                    .under("From the refund address of a destroyed account:", |it| it.batch(msgs));
            }
            ExecuteMsg::Relay { request, proof } => {
                let request = read_request(request)?;
                return self.under("Relays a request.", |it| it.signed(&request, proof));
            }
            ExecuteMsg::AddSubKey(key) => return self.new_key(key),
            ExecuteMsg::EditSubKeyPermission { sub_key_number: key, permission } => {
                let sentence = format!("Replaces the permission of key {key}.");
                return self.under(sentence, |it| it.permission(permission, false));
            }
            ExecuteMsg::SwapSubKey { sub_key_number: key, credential } => {
                format!("Gives key {key}, with all its rights, to {}.", self.holder(credential)?)
            }
            ExecuteMsg::DeleteSubKey { sub_key_number: key, allow_lockout } => {
                if *allow_lockout {
                    self.warn(
                        "if that is the last full-access key, nobody can manage the account.",
                    );
                }
                format!("Deletes key {key}, and any keys below it.")
            }
            ExecuteMsg::RevokeLimitedKeys {} => "Deletes every limited key.".into(),
            ExecuteMsg::VoidRequests { sub_key_number } => {
                let key = sub_key_number.map_or("this key".into(), |key| format!("key {key}"));
                format!("Cancels what {key} has signed and not sent.")
            }
            ExecuteMsg::TransferToGasKey { sub_key_number: key, amount } => {
                self.warn_of_prepaid(amount);
                format!("Sets {} aside for the fees of key {key}.", list(amount, "and"))
            }
            ExecuteMsg::WithdrawFromGasKey { sub_key_number: key, amount } => {
                format!("Frees {} of what is set aside for key {key}.", list(amount, "and"))
            }
            ExecuteMsg::HandOver { credential } => {
                self.warn("every present key loses the account, the sender's too.");
                format!("Deletes every key, and gives full access to {}.", self.holder(credential)?)
            }
            ExecuteMsg::ProposeRecovery { credential } => {
                self.warn_of_full_access();
                format!("Proposes full access for {}, after the delay.", self.holder(credential)?)
            }
            ExecuteMsg::CancelRecovery { sub_key_number: key } => {
                format!("Drops the proposal of the guardian, key {key}.")
            }
            ExecuteMsg::CompleteRecovery { sub_key_number: key } => {
                self.warn_of_full_access();
                format!("Adds the full-access key that the guardian, key {key}, proposed.")
            }
            ExecuteMsg::SetAnteHook { enabled: true } => {
                "Lets keys sign ordinary transactions.".into()
            }
            ExecuteMsg::SetAnteHook { enabled: false } => {
                "Stops keys from signing ordinary transactions.".into()
            }
            ExecuteMsg::ExecuteAsWallet { msgs } => {
                let batch = ExecuteMsg::Execute { msgs: msgs.clone() };
                // The wallet's address is not in the message.
                return self.acting_as(String::new(), |it| {
                    it.under("As the bound wallet:", |it| it.message(&batch))
                });
            }
            ExecuteMsg::BindWallet { address } => {
                self.warn(
                    "within the wallet's grants, every key's routes reach what the wallet holds, \
                     and full-access keys have no limit.",
                );
                format!("Lets keys act for {}, once it consents.", self.chain.address(address)?)
            }
            ExecuteMsg::UnbindWallet {} => "Stops keys from acting for the bound wallet.".into(),
            ExecuteMsg::DestroySubKeyAccount { refund_address, denoms } => {
                self.warn("a destroyed account cannot be brought back.");
                format!(
                    "Destroys the account. Its deposit{} and all that is swept later go to {}.",
                    denoms
                        .iter()
                        .map(|denom| format!(", its {}", quoted(denom)))
                        .collect::<String>(),
                    self.chain.address(refund_address)?,
                )
            }
            ExecuteMsg::Sweep { denoms } => format!(
                "Sends any {} of a destroyed account to its refund address.",
                choice(Some(denoms), "")
            ),
            ExecuteMsg::Prune { .. } => "Deletes records that no longer count.".into(),
        };
        self.say(sentence);
        Ok(())
    }

    fn new_key(&mut self, key: &NewSubKey) -> Result<()> {
        key.label.as_deref().map_or(Ok(()), check_label)?;
        key.lanes.map_or(Ok(()), check_lanes)?;
        let (label, holder) = (words::label(key.label.as_deref()), self.holder(&key.credential)?);
        self.under(format!("Adds a key{label} for {holder}."), |it| {
            it.permission(&key.permission, key.gas_key)?;
            if let Some(lanes) = key.lanes {
                it.say(format!("It has {} of nonces.", words::count(lanes.into(), "lane")));
            }
            Ok(())
        })
    }
}
