//! A request that goes through a relayer. The relayer says where it ran, and the node what it did.

use std::{
    thread,
    time::{Duration, Instant},
};

use anyhow::{Result, bail, ensure};
use cosmwasm_std::{Binary, Coin};
use subkey_api::{
    Proof,
    account::{NonceResponse, QueryMsg, Request},
};
use subkey_auth::{Signer, sign_bytes};
use subkey_node::{
    Event, Tx,
    relayer::{Complaint, Error, Relayer, Standing, Status, request_id},
};
use subkey_policy::amount_of;

use super::{
    chain::Chain,
    outcome::{Refused, Undecided, Unusable},
    screen,
};

const POLL_INTERVAL: Duration = Duration::from_millis(300);
const MAY_HAVE_RUN: &str = "may_have_run";

/// Asks what it costs, has that agreed, and sends it. `judge` refuses a fee that the key cannot pay.
pub fn send(
    chain: &Chain,
    relayer: &Relayer,
    signer: &Signer,
    mut request: Request,
    judge: impl Fn(&[Coin]) -> Result<()>,
) -> Result<Tx> {
    let ask = || relayer.quote(&request.account, request.sub_key_number, &request.msg);
    let quote = screen::waiting("asking the relayer", ask)?;
    request.relayer = Some(chain.offline()?.address(&quote.relayer)?);
    let agree = |fee: &[Coin]| {
        require_within_max_fee(chain, fee)?;
        judge(fee)?;
        let cost = Vec::from_iter(fee.iter().map(Coin::to_string)).join(",");
        let cost = if cost.is_empty() { "nothing" } else { &cost };
        screen::tell([format!("The account pays the relayer {cost}, also if the messages fail.")]);
        screen::confirm("Send it?", chain.flags.yes)
    };
    let sign = |fee: &[Coin]| -> Result<(Binary, Proof)> {
        let bytes = serde_json::to_vec(&Request { fee: fee.to_vec(), ..request.clone() })?;
        let proof = signer.sign(&sign_bytes(&bytes))?;
        Ok((bytes.into(), proof))
    };
    agree(&quote.fee)?;
    let (first, proof) = sign(&quote.fee)?;
    hand_in(chain, relayer, &request, &first, &proof).or_else(|error| match error.downcast_ref() {
        // Both have one nonce, so only one of them can ever run.
        Some(Error::Refused(Complaint { fee: Some(fee), .. })) => {
            screen::tell(["The relayer has tried it, and its quote was too low."]);
            agree(fee).map_err(|error| unless_run(chain, &request, &first, error))?;
            let (second, proof) = sign(fee)?;
            hand_in(chain, relayer, &request, &second, &proof)
        }
        _ => Err(error),
    })
}

/// A relayer could run a request and say that it has not, so an `error` that says as much stands only
/// if the node shows the nonce unused.
fn unless_run(
    chain: &Chain,
    request: &Request,
    bytes: &[u8],
    error: anyhow::Error,
) -> anyhow::Error {
    let question =
        QueryMsg::Nonce { sub_key_number: request.sub_key_number, lane: Some(request.lane) };
    let next = || chain.ask::<NonceResponse>(&request.account, &question);
    if error.is::<Undecided>() || next().is_ok_and(|next| next.nonce <= request.nonce) {
        return error;
    }
    let cause = format!("the node does not show its nonce unused, though it ended with: {error:#}");
    Undecided { id: request_id(bytes), cause }.into()
}

fn require_within_max_fee(chain: &Chain, fee: &[Coin]) -> Result<()> {
    let Some(most) = &chain.flags.max_fee else { return Ok(()) };
    for coin in subkey_policy::check_coins(fee)? {
        let fits = coin.amount <= amount_of(&most.0, &coin.denom);
        ensure!(fits, "the relayer asks {coin}, which is more than --max-fee");
    }
    Ok(())
}

/// The transaction that ran it, with the events of this request alone.
pub fn hand_in(
    chain: &Chain,
    relayer: &Relayer,
    request: &Request,
    bytes: &Binary,
    proof: &Proof,
) -> Result<Tx> {
    let mut tx = await_tx(chain, relayer, &request.account, bytes, proof)
        .map_err(|error| unless_run(chain, request, bytes, error))?;
    let Some(index) = tx.position_of(&request.account, bytes).filter(|_| tx.failure.is_none())
    else {
        let cause = format!("the relayer names {}, which did not run it", tx.hash);
        bail!(Undecided { id: request_id(bytes), cause });
    };
    tx.events = Event::of_message(&tx.events, index).to_vec();
    match Event::request_failure(&tx.events, &request.account.to_lowercase()) {
        Some(error) => bail!(Refused::request_failed(error, Some(tx.hash))),
        None => Ok(tx),
    }
}

fn await_tx(
    chain: &Chain,
    relayer: &Relayer,
    account: &str,
    request: &Binary,
    proof: &Proof,
) -> Result<Tx> {
    let (id, start) = (request_id(request), Instant::now());
    // Before the wait, which Ctrl-C may cut short.
    screen::tell([format!("Sending request {id}.")]);
    let mut is_taken = match relayer.relay(account, request, proof) {
        Err(Error::NoAnswer { .. }) => false,
        taken => taken.map(|()| true)?,
    };
    let mut look = || {
        if !is_taken {
            relayer.relay(account, request, proof)?;
            is_taken = true;
        }
        find(chain, &id, &relayer.standing(&id)?)
    };
    screen::waiting("waiting for a block", || {
        loop {
            let cause = match look() {
                Ok(tx) => return Ok(tx),
                Err(error) if error.is::<Refused>() || error.is::<Undecided>() => {
                    return Err(error);
                }
                Err(error) => format!("{error:#}"),
            };
            if start.elapsed() > chain.patience() {
                bail!(Undecided { id: id.clone(), cause });
            }
            thread::sleep(POLL_INTERVAL);
        }
    })
}

/// By the relayer's word, since an id does not show whose request it is.
pub fn look_up(chain: &Chain, relayer: &Relayer, id: &str) -> Result<Tx> {
    let standing = match relayer.standing(id) {
        Err(Error::Refused(no)) => bail!(Unusable(no.message)),
        standing => standing?,
    };
    screen::tell(["This is the relayer's word. `subkey account history` shows what has run."]);
    let mut tx = find(chain, id, &standing)?;
    if standing.status == Status::Failed {
        bail!(Refused::request_failed(&standing.message.unwrap_or_default(), Some(tx.hash)));
    }
    tx.events = Event::of_message(&tx.events, standing.msg_index.unwrap_or_default()).to_vec();
    Ok(tx)
}

fn find(chain: &Chain, id: &str, standing: &Standing) -> Result<Tx> {
    let text = |field: &Option<String>| field.clone().unwrap_or_default();
    if text(&standing.code) == MAY_HAVE_RUN {
        bail!(Undecided { id: id.to_owned(), cause: text(&standing.message) });
    }
    if matches!(standing.status, Status::Refused | Status::Expired) {
        bail!(Refused::by_relayer(&Complaint::new(text(&standing.code), text(&standing.message))));
    }
    let Ok(hash) = text(&standing.tx).parse() else {
        bail!(Unusable("the request is still pending".to_owned()));
    };
    Ok(chain.node.find(hash)?.ok_or_else(|| Unusable(format!("the node does not have {hash}")))?)
}
