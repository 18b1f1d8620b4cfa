//! `subkey sign` and `subkey combine`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use cosmwasm_std::{Addr, Binary, testing::mock_dependencies};
use cw_utils::Expiration;
use subkey_api::account::{ExecuteMsg, Request};
use subkey_api::{Credential, Proof};
use subkey_auth::{sign_bytes, verify};
use subkey_explain::{Document, Explanation, Offline, Relay, json, read_request};

use crate::flags::{Coins, bank_coins, moment, now};
use crate::{input, secret, terminal};

pub const EXAMPLES: &str = "Examples:
  subkey sign pay.json --secret-file bot.key --chain-id my-chain --account $ACCOUNT --key 2 --nonce 0
  subkey sign by-ann.json --secret-file ben.key";

const DEFAULT_EXPIRY: &str = "10m";

#[derive(clap::Args)]
pub struct Args {
    /// A message, a whole request, or another member's relay message: JSON, a file, or - for stdin
    message: PathBuf,
    /// The secret key: an owner-only file, or - for stdin
    #[arg(long, value_name = "FILE")]
    secret_file: PathBuf,
    /// The kind of a secret that is bare hex
    #[arg(long)]
    kind: Option<secret::Kind>,
    #[command(flatten)]
    envelope: Option<Envelope>,
}

/// What makes a request of a message.
#[derive(clap::Args)]
#[command(next_help_heading = "For a message (the first four are required)")]
#[group(requires_all = ["chain_id", "account", "key", "nonce"])]
struct Envelope {
    /// The chain on which it may run
    #[arg(long, required = false)]
    chain_id: String,
    /// The account that the key belongs to
    #[arg(long, required = false, value_name = "ADDRESS")]
    account: String,
    /// The signing key's number
    #[arg(long, required = false)]
    key: u64,
    /// The answer to `subkey query nonce`
    #[arg(long, required = false)]
    nonce: u64,
    /// Which of the key's nonces it uses [default: 0]
    #[arg(long)]
    lane: Option<u32>,
    /// As in 1h, 2030-01-31T00:00:00Z or block:500 [default: 10m]
    #[arg(long, value_name = "WHEN", value_parser = moment)]
    expires: Option<Expiration>,
    /// Paid to the relayer
    #[arg(long, value_name = "COINS", value_parser = bank_coins)]
    fee: Option<Coins>,
    /// The only address that may relay it
    #[arg(long, value_name = "ADDRESS")]
    relayer: Option<String>,
    /// A contract that is asked to pay the fee
    #[arg(long, value_name = "ADDRESS")]
    sponsor: Option<String>,
}

impl Envelope {
    fn around(self, msg: ExecuteMsg, chain: &Offline) -> Result<Request> {
        ensure!(!self.chain_id.trim().is_empty(), "--chain-id is empty");
        Ok(Request {
            chain_id: self.chain_id.trim().into(),
            account: chain.address(&self.account)?,
            sub_key_number: self.key,
            lane: self.lane.unwrap_or_default(),
            nonce: self.nonce,
            expires: self.expires.map_or_else(|| moment(DEFAULT_EXPIRY), Ok)?,
            fee: self.fee.unwrap_or_default().0,
            relayer: chain.optional_address(self.relayer)?,
            sponsor: chain.optional_address(self.sponsor)?,
            msg,
        })
    }
}

pub fn run(args: Args) -> Result<()> {
    let (chain, stdin) = (&Offline::default(), Path::new(input::STDIN));
    ensure!(
        args.message != stdin || args.secret_file != stdin,
        "stdin can carry the message or the secret key, not both"
    );
    let encode = |request| json::compact(&request).map(|json| Binary::from(json.into_bytes()));
    let bytes = match (input::load_document(&args.message)?, args.envelope) {
        (Document::Message(msg), Some(envelope)) => encode(envelope.around(msg, chain)?)?,
        (Document::Request(request), None) => encode(request)?,
        // A threshold's members have to sign the very same bytes.
        (Document::Relay(relay), None) => relay.bytes,
        (Document::Message(_), None) => {
            bail!("a message needs --chain-id, --account, --key and --nonce")
        }
        (Document::Request(_) | Document::Relay(_), Some(_)) => {
            bail!("this is a whole request already; leave out --chain-id and the flags after it")
        }
        _ => {
            bail!("only a message to an account, a request or a relay message can be signed")
        }
    };
    let explanation = Explanation::of_request(&read_request(&bytes)?, chain, now())?;
    let proof = secret::read(&args.secret_file, args.kind)?.sign(&sign_bytes(&bytes))?;
    terminal::print_notes(explanation.statements());
    terminal::print_message(&ExecuteMsg::Relay { request: bytes, proof })
}

#[derive(clap::Args)]
pub struct CombineArgs {
    /// The threshold, with its members in the order that the account has them
    #[arg(long, value_name = "FILE")]
    credential: PathBuf,
    /// Each member's relay message, in any order
    #[arg(required = true, value_name = "FILE")]
    signed: Vec<PathBuf>,
}

pub fn combine(args: &CombineArgs) -> Result<()> {
    let chain = &Offline::default();
    let credential = chain.credential(&input::load(&args.credential, input::typed)?)?;
    let Credential::Threshold { threshold, members } = credential else {
        bail!("the credential is not a threshold");
    };
    let (mut request, mut proofs) = (None, vec![None; members.len()]);
    for source in &args.signed {
        input::load(source, |json| {
            let Document::Relay(Relay { bytes, proof, .. }) = Document::read(json)? else {
                bail!("this is not a relay message; `subkey sign` makes one");
            };
            ensure!(
                *request.get_or_insert_with(|| bytes.clone()) == bytes,
                "it signs another request than the first; give `subkey sign` the first one's output"
            );
            let place = place(&members, &sign_bytes(&bytes), &proof)?;
            proofs[place] = Some(proof);
            Ok(())
        })?;
    }
    let signed = proofs.iter().flatten().count();
    ensure!(signed >= threshold as usize, "{signed} signed, and the threshold is {threshold}");
    let request = request.context("there is no relay message")?;
    terminal::print_message(&ExecuteMsg::Relay { request, proof: Proof::Threshold(proofs) })
}

/// The member whose proof this is. An auth contract's cannot be checked, so it goes by its kind.
fn place(members: &[Credential], message: &[u8], proof: &Proof) -> Result<usize> {
    let (deps, no_account) = (mock_dependencies(), Addr::unchecked(""));
    let fits = |member: &Credential| {
        matches!((member, proof), (Credential::Contract(_), Proof::Contract { .. }))
            || verify(deps.as_ref(), &no_account, member, message, proof).is_ok()
    };
    let mut places = members.iter().enumerate().filter(|(_, member)| fits(member));
    let (place, _) = places.next().context("no member of the threshold signed it")?;
    ensure!(places.next().is_none(), "it could be from any of several auth contracts");
    Ok(place)
}
