//! Past transactions, from the node's index.

use cosmwasm_std::Timestamp;
use tendermint_rpc::endpoint::{block, block_results, header, tx, tx_search};

use crate::{Error, Node, Result, Tx, TxHash, query::timestamp};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    NewestFirst,
    /// Those in this block and later ones, oldest first.
    From(u64),
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Page {
    pub txs: Vec<Tx>,
    /// On all pages together.
    pub total: u32,
}

impl Node {
    /// `None` if it is in no block that the node has indexed.
    pub fn find(&self, hash: TxHash) -> Result<Option<Tx>> {
        match self.ask(tx::Request::new(hash.0, false)) {
            Ok(found) => Ok(Some(read(found))),
            Err(Error::Declined(why)) if why.contains("not found") => Ok(None),
            Err(error) => Err(error),
        }
    }

    /// Needs no index, which a node that crashed may have left incomplete.
    pub fn find_in_block(&self, hash: TxHash, height: u64) -> Result<Option<Tx>> {
        let at = height.try_into().map_err(Error::unreadable)?;
        let txs = self.ask(block::Request::new(at))?.block.data;
        let Some((place, bytes)) = txs.iter().enumerate().find(|(_, tx)| TxHash::of(tx) == hash)
        else {
            return Ok(None);
        };
        let results = self.ask(block_results::Request::new(at))?.txs_results.unwrap_or_default();
        let result = results.into_iter().nth(place);
        let result = result.ok_or_else(|| Error::unreadable("a transaction has no result"))?;
        Ok(Some(Tx::new(bytes, height, result)))
    }

    /// The transactions in which a `wasm` event has this attribute. Pages count from 1, and hold 100
    /// at most.
    pub fn history(
        &self,
        attribute: (&str, &str),
        order: Order,
        page: u32,
        size: u8,
    ) -> Result<Page> {
        self.search(&[attribute], order, page, size)
    }

    /// As [`Self::history`], with several attributes.
    pub fn search(
        &self,
        attributes: &[(&str, &str)],
        order: Order,
        page: u32,
        size: u8,
    ) -> Result<Page> {
        // The query language has no escapes, so no event with a quote in it can be asked for.
        let is_plain = |(key, value): &(&str, &str)| {
            !value.contains('\'') && key.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        };
        if !attributes.iter().all(is_plain) {
            return Ok(Page { txs: Vec::new(), total: 0 });
        }
        let (since, order) = match order {
            Order::NewestFirst => (String::new(), tendermint_rpc::Order::Descending),
            Order::From(height) => {
                (format!(" AND tx.height >= {height}"), tendermint_rpc::Order::Ascending)
            }
        };
        let terms = attributes.iter().map(|(key, value)| format!("wasm.{key} = '{value}'"));
        let query = Vec::from_iter(terms).join(" AND ") + &since;
        let found = self.ask(tx_search::Request::new(query, false, page, size, order))?;
        Ok(Page { txs: found.txs.into_iter().map(read).collect(), total: found.total_count })
    }

    pub fn block_time(&self, height: u64) -> Result<Timestamp> {
        let height = Some(height.try_into().map_err(Error::unreadable)?);
        timestamp(self.ask(header::Request { height })?.header.time)
    }
}

fn read(found: tx::Response) -> Tx {
    Tx::new(&found.tx, found.height.value(), found.tx_result)
}
