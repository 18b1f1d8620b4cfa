//! The messages of x/authz.

use prost::Message as _;

use super::{decode, parse};
use crate::host::failure::{Failure, Result};
use crate::host::message::{Authz, Message, account};

const EXEC: &str = "/cosmos.authz.v1beta1.MsgExec";
const GENERIC: &str = "/cosmos.authz.v1beta1.GenericAuthorization";

pub(super) fn read(type_url: &str, bytes: &[u8]) -> Result<(Vec<u8>, Message)> {
    let (signer, message) = match type_url {
        "/cosmos.authz.v1beta1.MsgGrant" => {
            let Between { granter, grantee, what } = parse(bytes)?;
            let Grant { authorization, expiration } = parse(&what)?;
            let generic = authorization.filter(|any| any.type_url == GENERIC);
            let generic =
                generic.ok_or_else(|| Failure::unsupported("a grant that is not generic"))?;
            let type_url = Any::decode(&generic.value[..]).unwrap_or_default().type_url;
            (
                granter,
                Authz::Grant {
                    grantee: account(grantee)?,
                    type_url,
                    until: expiration.map(|time| time.seconds),
                },
            )
        }
        "/cosmos.authz.v1beta1.MsgRevoke" => {
            let Between { granter, grantee, what } = parse(bytes)?;
            let type_url = String::from_utf8_lossy(&what).into();
            (granter, Authz::Revoke { grantee: account(grantee)?, type_url })
        }
        EXEC => {
            let Exec { grantee, msgs } = parse(bytes)?;
            let mut messages = Vec::new();
            for Any { type_url, value } in msgs {
                if type_url == EXEC {
                    return Err(Failure::unsupported("a MsgExec inside a MsgExec"));
                }
                let (granter, message) = decode(&type_url, &value)?;
                messages.push((account(granter)?, type_url, message));
            }
            (grantee, Authz::Exec(messages))
        }
        _ => return Err(Failure::unsupported(format!("the protobuf message {type_url}"))),
    };
    Ok((signer, Message::Authz(message)))
}

/// `MsgGrant` and `MsgRevoke`.
#[derive(prost::Message)]
struct Between {
    #[prost(bytes, tag = "1")]
    granter: Vec<u8>,
    #[prost(bytes, tag = "2")]
    grantee: Vec<u8>,
    #[prost(bytes, tag = "3")]
    what: Vec<u8>,
}

#[derive(prost::Message)]
struct Grant {
    #[prost(message, optional, tag = "1")]
    authorization: Option<Any>,
    #[prost(message, optional, tag = "2")]
    expiration: Option<Time>,
}

#[derive(prost::Message)]
struct Time {
    #[prost(uint64, tag = "1")]
    seconds: u64,
}

#[derive(prost::Message)]
struct Exec {
    #[prost(bytes, tag = "1")]
    grantee: Vec<u8>,
    #[prost(message, repeated, tag = "2")]
    msgs: Vec<Any>,
}

/// A generic authorization reads as one too: its only field is a type URL.
#[derive(prost::Message)]
struct Any {
    #[prost(string, tag = "1")]
    type_url: String,
    #[prost(bytes, tag = "2")]
    value: Vec<u8>,
}
