//! The published wasmswap, as a pool of uatom and ustake at one for one with a fee of 0.3%.

use cosmwasm_std::Addr;
use serde_json::{Value, json};
use subkey_devnet::{Client, Wallet};

use super::*;

pub struct Exchange {
    pub address: Addr,
    #[allow(dead_code, reason = "the benchmark pins it")]
    pub code_id: u64,
    client: Client,
    whale: Wallet,
}

fn swap(offer: &str, recipient: Option<&Addr>) -> Value {
    let coin = &coins(offer)[0];
    let token = if coin.denom == "uatom" { "Token1" } else { "Token2" };
    let input = json!({"input_token": token, "input_amount": coin.amount});
    match recipient {
        None => json!({"swap": merged(input, json!({"min_output": "1"}))}),
        Some(to) => {
            json!({"swap_and_send_to": merged(input, json!({"recipient": to, "min_token": "1"}))})
        }
    }
}

impl Exchange {
    pub fn new(test: &str) -> Self {
        let (client, whale) = (devnet().client.clone(), Wallet::named(&format!("{test}/whale")));
        client.fund(&[(&whale.address, "9000000000uatom,9000000000ustake")]).unwrap();
        let msg = json!({"token1_denom": {"native": "uatom"}, "token2_denom": {"native": "ustake"},
            "lp_token_code_id": store_fixture("cw20_base"), "protocol_fee_recipient": whale.address,
            "protocol_fee_percent": "0", "lp_fee_percent": "0.3"});
        let code_id = store_fixture("wasmswap");
        let address = client.instantiate(&whale, code_id, &msg).unwrap();
        let add = json!({"add_liquidity": {"token1_amount": "1000000000", "max_token2": "1000000000",
            "min_liquidity": "1"}});
        client.execute(&whale, &address, &add, "1000000000uatom,1000000000ustake").unwrap();
        Self { address: Addr::unchecked(address), code_id, client, whale }
    }

    /// Somebody else moves the price.
    pub fn push(&self, offer: &str) {
        self.client.execute(&self.whale, self.address.as_str(), &swap(offer, None), offer).unwrap();
    }

    pub fn swap(&self, offer: &str, recipient: Option<&Addr>) -> Value {
        call_raw(&self.address, &swap(offer, recipient).to_string(), offer)
    }

    /// Any method of the pool, and any amount. With a limit, it can lose that much a day.
    pub fn permission(&self, loss: Option<&str>) -> Value {
        let prices =
            ["uatom", "ustake"].map(|denom| json!({"denom": denom, "price": {"fixed": "1"}}));
        let limit = |amount| json!({"loss": {"amount": amount, "window": {"seconds": 86_400}, "prices": prices}});
        let routes = json!([{"wasm": {"contract": self.address}}]);
        with(
            limited(routes, "900000uatom,900000ustake"),
            "limits",
            loss.into_iter().map(limit).collect(),
        )
    }
}
