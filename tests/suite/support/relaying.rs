//! Signed requests on the simulated chain.

use serde_json::{Value, json};
use subkey_auth::Signer;

use super::*;

impl World {
    /// Adds a key with further fields of `add_sub_key`, and returns its number.
    #[track_caller]
    pub fn add_signer(&mut self, signer: &Signer, permission: Value, fields: Value) -> u64 {
        let new =
            merged(json!({"credential": credential(signer), "permission": permission}), fields);
        attribute(&self.owner(json!({"add_sub_key": new})), "sub_key_number")[0].parse().unwrap()
    }

    pub fn nonce(&self, number: u64, lane: u32) -> u64 {
        let query = json!({"nonce": {"sub_key_number": number, "lane": lane}});
        self.chain
            .query::<Value>(&self.account, &query)
            .map_or(0, |it| it["nonce"].as_u64().unwrap())
    }

    /// The next request in lane 0, good for an hour.
    pub fn request(&self, number: u64, msg: Value, fee: &str) -> Value {
        let block = self.chain.block();
        json!({
            "chain_id": block.chain_id, "account": self.account, "sub_key_number": number,
            "lane": 0, "nonce": self.nonce(number, 0), "expires": {"at_time": block.time.plus_hours(1)},
            "fee": coins(fee), "msg": msg,
        })
    }

    /// Submits a `relay` message. Returns `"ok"`, `"failed"`, or the code of a refusal, which must
    /// have changed nothing.
    #[track_caller]
    pub fn submit(&mut self, relay: &Value) -> String {
        let before = self.storage();
        let result = self.call("relayer", relay);
        match &result {
            Ok(receipt) if receipt.request_failure().is_some() => return "failed".to_owned(),
            Ok(_) => {}
            Err(_) => assert_eq!(self.storage(), before, "a refusal changed storage"),
        }
        verdict(&result)
    }

    /// Signs and submits a request, and checks that its dry run agreed.
    #[track_caller]
    pub fn relay_request(&mut self, signer: &Signer, request: &Value) -> String {
        let rehearsal = self.query(json!({"dry_run": request}));
        let verdict = self.submit(&signed(signer, request));
        let foreseen = if verdict == "failed" { "ok" } else { &verdict };
        assert_eq!(rehearsal["refusal"]["code"].as_str().unwrap_or("ok"), foreseen, "{request}");
        verdict
    }

    #[track_caller]
    pub fn relay(&mut self, signer: &Signer, number: u64, msg: Value, fee: &str) -> String {
        self.relay_request(signer, &self.request(number, msg, fee))
    }

    pub fn earned(&self) -> u128 {
        self.balance(&addr("relayer"), "uatom")
    }
}
