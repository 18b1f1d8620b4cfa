//! Quotes, and the checks before a request is taken. They block on the node.

use cosmwasm_std::{Binary, Coin};
use serde::Deserialize;
use serde_json::json;
use subkey_api::{
    Code, Credential, Permission, Proof, Refusal,
    account::{DryRunReport, ExecuteMsg, NonceResponse, QueryMsg, Request, SubKey},
    registry::{self, AddressResponse},
};
use subkey_node::{
    Error, Event, Status,
    relayer::{Quote, request_id},
};

use crate::{
    chain::Sunk,
    job::{Job, Signed, Task},
    payer::Payer,
    pricing::{self, gas_to_cover},
    problem::{Own, Problem},
    relayer::Relayer,
};

type Result<T> = std::result::Result<T, Problem>;

#[derive(Deserialize)]
pub struct QuoteBody {
    account: String,
    sub_key_number: u64,
    msg: ExecuteMsg,
}

#[derive(Deserialize)]
pub struct RelayBody {
    account: String,
    request: Binary,
    proof: Proof,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct CreateBody {
    master: Credential,
    salt: Option<Binary>,
}

/// A request that is well-formed and for this relayer. Its job has no gas yet.
pub struct Candidate {
    pub job: Job,
    request: Request,
}

pub enum Admission {
    Taken,
    /// Its nonce is a little ahead, so the request before it may be on its way here.
    Early(Problem),
}

impl Relayer {
    pub fn quote(&self, body: &QuoteBody) -> Result<Quote> {
        let account = self.account(&body.account)?;
        self.chain.require_known_code(&account)?;
        let gas = self.estimate(&account, body.sub_key_number, &body.msg)?;
        let is_free = self.book().would_pay(&account, gas)?;
        let fee = if is_free { Vec::new() } else { self.prices.fee(gas, &[])? };
        Ok(Quote::new(fee, self.next_payer()?.address.clone()))
    }

    /// Asks the node nothing.
    pub fn read(&self, body: RelayBody, bytes: usize) -> Result<Candidate> {
        let account = self.account(&body.account)?;
        let request: Request = serde_json::from_slice(&body.request)
            .map_err(|error| Refusal::invalid(format!("the request cannot be read: {error}")))?;
        if request.chain_id != self.chain.id || !request.account.eq_ignore_ascii_case(&account) {
            let why = format!("the request is not signed for {account} on {}", self.chain.id);
            return Err(Refusal::new(Code::BadSignature, why).into());
        }
        let Request { sub_key_number: key, lane, nonce, expires, .. } = request;
        let id = request_id(&body.request);
        let task = Task::Relay(Signed {
            request: body.request,
            proof: body.proof,
            key,
            lane,
            nonce,
            expires,
        });
        let payer = request.relayer.as_deref().map(str::to_lowercase);
        let is_urgent = matches!(
            request.msg,
            ExecuteMsg::DeleteSubKey { .. }
                | ExecuteMsg::RevokeLimitedKeys {}
                | ExecuteMsg::VoidRequests { .. }
                | ExecuteMsg::EditSubKeyPermission { .. }
                | ExecuteMsg::SwapSubKey { .. }
                | ExecuteMsg::CancelRecovery { .. }
        );
        let job = Job {
            id,
            account,
            task,
            payer,
            gas: 0,
            cover: 0,
            is_free: false,
            is_urgent,
            since: 0,
            bytes,
        };
        self.named_payer(&job)?;
        Ok(Candidate { job, request })
    }

    pub fn admit(&self, Candidate { job, request }: &Candidate) -> Result<Admission> {
        let tip = self.tip()?;
        self.chain.lateness(job, &tip).map_or(Ok(()), Err)?;
        self.chain.require_known_code(&job.account)?;
        let (payer, signed) = (self.payer_for(job)?, self.prices.worth(&request.fee));
        let (gas, paid, since) = match self.chain.simulate(payer, [job])? {
            Ok(it) => {
                let paid = self.prices.worth(&Event::received(&it.events, &payer.address));
                (gas_to_cover(it.gas), paid.min(signed), tip.height)
            }
            // The account looks at the nonce only once the signature has passed.
            Err(Sunk { problem, .. }) if problem.is(Code::BadNonce) => {
                let predecessor = self.book().predecessor(job);
                let Some(before) = predecessor else {
                    return self.wait_if_early(job, request, problem);
                };
                (self.gas_behind(&before, request)?, signed, before.since)
            }
            Err(sunk) => return Err(sunk.problem),
        };
        self.require_within_gas(gas)?;
        let is_free = paid < gas;
        if is_free && !self.book().would_pay(&job.account, gas)? {
            return Err(self.fee_too_low(gas, &request.fee));
        }
        let cover = paid.min(self.config.limits.max_request_gas).max(gas);
        let is_urgent = job.is_urgent
            && matches!(
                self.key(&job.account, request.sub_key_number)?.permission,
                Permission::FullAccess {}
            );
        self.accept(Job { gas, cover, is_free, is_urgent, since, ..job.clone() })?;
        Ok(Admission::Taken)
    }

    /// Returns the job's id and the account's address. `count` has the last word on a new one.
    pub fn create(
        &self,
        body: CreateBody,
        bytes: usize,
        count: impl FnOnce() -> Result<()>,
    ) -> Result<(String, String)> {
        let (gifts, registry) = (&self.config.gifts, self.chain.registry.clone());
        // The address depends on the creator, so asking again has to find the same one.
        let payer = self.payers.first().filter(|_| gifts.new_accounts > 0);
        let payer =
            payer.ok_or_else(|| Own::NotOffered.because("this relayer creates no accounts"))?;
        let CreateBody { master, salt } = body;
        let (creator, funds) = (payer.address.clone(), gifts.new_account_funds.to_vec());
        let question = registry::QueryMsg::PredictAddress {
            creator,
            master: Some(master.clone()),
            salt: salt.clone(),
        };
        let account = self.ask::<AddressResponse>(&registry, &question)?.address.into_string();
        let mut job = Job {
            id: request_id(account.as_bytes()),
            account: account.clone(),
            task: Task::Create { registry, master, salt, funds },
            payer: Some(payer.address.clone()),
            gas: 0,
            cover: 0,
            is_free: true,
            is_urgent: false,
            since: self.tip()?.height,
            bytes,
        };
        let id = job.id.clone();
        if !self.book().has(&id)? {
            let estimate = self.chain.simulate(self.payer_for(&job)?, [&job])?;
            job.gas = gas_to_cover(estimate.map_err(|sunk| sunk.problem)?.gas);
            job.cover = job.gas;
            self.require_within_gas(job.gas)?;
            count()?;
            self.accept(job)?;
        }
        Ok((id, account))
    }

    fn accept(&self, job: Job) -> Result<()> {
        let (id, account, gas, is_free) =
            (job.id.clone(), job.account.clone(), job.gas, job.is_free);
        if self.book().accept(job)? {
            tracing::info!(id, account, gas, is_free, "a request is accepted");
            self.metrics.accepted.inc();
        }
        Ok(())
    }

    /// A request behind a pending one cannot be simulated until its batch is. So it has to pass the
    /// account's dry run, and its fee has to cover as much as that one's, or else its own quote.
    fn gas_behind(&self, before: &Job, request: &Request) -> Result<u64> {
        let Request { sub_key_number, msg, fee, sponsor, .. } = request;
        let question =
            json!({"sub_key_number": sub_key_number, "msg": msg, "fee": fee, "sponsor": sponsor});
        let report: DryRunReport = self.ask(&before.account, &json!({"dry_run": question}))?;
        match report.refusal {
            Some(refusal) => Err(refusal.into()),
            None if self.prices.worth(fee) >= before.gas => Ok(before.gas),
            None => self.estimate(&before.account, *sub_key_number, msg),
        }
    }

    fn key(&self, account: &str, sub_key_number: u64) -> Result<SubKey> {
        self.ask(account, &QueryMsg::SubKey { sub_key_number })
    }

    fn wait_if_early(&self, job: &Job, request: &Request, problem: Problem) -> Result<Admission> {
        let question =
            QueryMsg::Nonce { sub_key_number: request.sub_key_number, lane: Some(request.lane) };
        let next = self.ask::<NonceResponse>(&job.account, &question)?.nonce;
        match request.nonce.checked_sub(next) {
            Some(gap) if gap < self.config.limits.max_key_pending as u64 => {
                Ok(Admission::Early(problem))
            }
            Some(_) | None => Err(problem),
        }
    }

    fn estimate(&self, account: &str, sub_key_number: u64, msg: &ExecuteMsg) -> Result<u64> {
        let key = self.key(account, sub_key_number)?;
        let question = json!({"dry_run": {"sub_key_number": sub_key_number, "msg": msg}});
        let report: DryRunReport = self.ask(account, &question)?;
        Ok(pricing::estimate(msg, &key.credential, &report).min(self.config.limits.max_request_gas))
    }

    fn require_within_gas(&self, gas: u64) -> Result<()> {
        let most = self.config.limits.max_request_gas;
        if gas > most {
            return Err(Own::GasTooHigh
                .because(format!("the request needs {gas} gas, and {most} is the most")));
        }
        Ok(())
    }

    fn fee_too_low(&self, gas: u64, offered: &[Coin]) -> Problem {
        // Signing again changes the request's length, and may add the fee's own transfer.
        let gas =
            if offered.is_empty() { gas.saturating_add(pricing::FEE_TRANSFER_GAS) } else { gas };
        let fee = match self.prices.fee(gas.saturating_add(gas / 50), offered) {
            Ok(fee) => fee,
            Err(error) => return error.into(),
        };
        let due = fee.first().map(Coin::to_string).unwrap_or_default();
        let mut problem = Own::FeeTooLow.because(format!("the request needs a fee of {due}"));
        problem.complaint.fee = Some(fee);
        problem
    }

    fn named_payer(&self, job: &Job) -> Result<Option<&Payer>> {
        let find = |named: &String| {
            self.payers.iter().find(|payer| payer.address == *named).ok_or_else(|| {
                let why = format!("only {} may relay this request", Refusal::quote(named));
                Refusal::new(Code::Unauthorized, why).into()
            })
        };
        job.payer.as_ref().map(find).transpose()
    }

    fn payer_for(&self, job: &Job) -> Result<&Payer> {
        match self.named_payer(job)? {
            Some(payer) if payer.is_ready() => Ok(payer),
            Some(payer) => Err(Own::Unavailable.because(format!("{} has no funds", payer.address))),
            None => self.next_payer(),
        }
    }

    fn account(&self, text: &str) -> Result<String> {
        self.chain.address(text).map_err(|error| Own::UnknownAccount.because(error.to_string()))
    }

    fn tip(&self) -> Result<Status> {
        Ok(self.chain.tip().map_or_else(|| self.chain.refresh(), Ok)?)
    }

    fn ask<R: serde::de::DeserializeOwned>(
        &self,
        contract: &str,
        msg: &impl serde::Serialize,
    ) -> Result<R> {
        match self.chain.node.query_contract(contract, msg) {
            Err(Error::Rejected(no)) => Err((&no).into()),
            answer => Ok(answer?),
        }
    }
}
