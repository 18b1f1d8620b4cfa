//! Reads a transaction as the SDK does. A repeated field is merged, so two fees are both paid.

use cosmrs::proto::cosmos::tx::signing::v1beta1::SignMode;
use cosmrs::proto::cosmos::tx::v1beta1::{
    AuthInfo, Fee, SignDoc, SignerInfo, TxBody, TxRaw, mode_info::Sum,
};
use cosmrs::proto::traits::Message;
use cosmwasm_std::Addr;

use super::unordered::Ordering;
use super::{ACCOUNT_NUMBER, refusal};
use crate::Error;
use crate::host::{self, Host};

pub(super) struct Tx {
    pub body: TxBody,
    /// In the order of their first messages, and then the fee payer if it has none.
    pub signers: Vec<Signer>,
    /// For each message, the position of its signer.
    pub signer_of: Vec<usize>,
    pub fee: Fee,
    pub payer: Addr,
    pub granter: Option<Addr>,
    pub sign_bytes: Vec<u8>,
    pub ordering: Ordering,
}

pub(super) struct Signer {
    pub address: Addr,
    pub info: SignerInfo,
    pub signature: Vec<u8>,
}

impl Tx {
    pub fn read(host: &Host, raw: &[u8]) -> Result<Self, Error> {
        let TxRaw { body_bytes, auth_info_bytes, signatures } = decode(raw)?;
        let (body, auth): (TxBody, AuthInfo) = (decode(&body_bytes)?, decode(&auth_info_bytes)?);
        let fee = auth.fee.ok_or_else(|| refusal("missing fee"))?;
        let named = |text: &str| (!text.is_empty()).then(|| host::address(text)).transpose();

        let mut addresses = Vec::new();
        let mut position = |address: Addr| {
            addresses.iter().position(|known| *known == address).unwrap_or_else(|| {
                addresses.push(address);
                addresses.len() - 1
            })
        };
        let signer_of = (body.messages.iter())
            .map(|msg| host::signer(&msg.type_url, &msg.value).map(&mut position))
            .collect::<Result<Vec<_>, _>>()?;
        let payer = named(&fee.payer)?.map_or(0, position);
        if signer_of.is_empty() {
            return Err(refusal("must contain at least one message"));
        }
        if [auth.signer_infos.len(), signatures.len()] != [addresses.len(); 2] {
            return Err(refusal("wrong number of signers"));
        }

        let chain_id = host.block().chain_id;
        let doc = SignDoc { body_bytes, auth_info_bytes, chain_id, account_number: ACCOUNT_NUMBER };
        Ok(Self {
            payer: addresses[payer].clone(),
            granter: named(&fee.granter)?,
            signers: (addresses.into_iter().zip(auth.signer_infos).zip(signatures))
                .map(|((address, info), signature)| Signer::new(address, info, signature))
                .collect::<Result<_, _>>()?,
            ordering: Ordering::read(&doc.body_bytes)?,
            sign_bytes: doc.encode_to_vec(),
            body,
            signer_of,
            fee,
        })
    }
}

impl Signer {
    fn new(address: Addr, info: SignerInfo, signature: Vec<u8>) -> Result<Self, Error> {
        match info.mode_info.as_ref().and_then(|mode| mode.sum.as_ref()) {
            Some(Sum::Single(single)) if single.mode() == SignMode::Direct => {
                Ok(Self { address, info, signature })
            }
            _ => Err(Error::Unsupported("a sign mode other than SIGN_MODE_DIRECT".into())),
        }
    }
}

fn decode<T: Message + Default>(bytes: &[u8]) -> Result<T, Error> {
    T::decode(bytes).map_err(|error| refusal(format!("{error}: tx parse error")))
}
