//! The shared devnet as a place to run scenarios.

use std::{collections::HashMap, sync::LazyLock};

use cosmwasm_std::{Addr, Coin, Timestamp, Uint128, Uint256};
use serde_json::{Value, json};
use subkey_devnet::{Client, Rejected, Wallet};
use subkey_sim::Example;
use subkey_sim::scenario::{Executed, Failure, Node};

use super::{artifacts, devnet, refusal_code, store_fixture};

/// Gives a wallet its account on the chain, in a denom that no scenario counts.
const SEED: &str = "1useed";

/// Has its own registry and its own wallet for each name.
pub struct Live {
    client: Client,
    test: String,
    registry: Addr,
    wallets: HashMap<Addr, Wallet>,
}

impl Live {
    pub fn new(test: &str, params: Value) -> Self {
        let client = devnet().client.clone();
        let governance = Wallet::named(&format!("{test}/governance"));
        client.fund(&[(&governance.address, SEED)]).unwrap();
        let msg = json!({"account_code_id": devnet().account_code_id, "params": params});
        let registry = client.instantiate(&governance, devnet().registry_code_id, &msg).unwrap();
        let registry = Addr::unchecked(registry);
        Self { client, test: test.to_owned(), registry, wallets: HashMap::new() }
    }

    /// A wallet needs an account on the chain before it can send.
    fn sender(&mut self, address: &Addr) -> Result<Wallet, Failure> {
        if self.client.account(address.as_str()).is_err() {
            self.client.fund(&[(address.as_str(), SEED)]).map_err(failure)?;
        }
        Ok(self.wallets[address].clone())
    }

    fn instantiate(&mut self, code_id: u64, msg: &Value) -> Result<Addr, Failure> {
        let governance = self.governance()?;
        let creator = self.sender(&governance)?;
        self.client.instantiate(&creator, code_id, msg).map(Addr::unchecked).map_err(failure)
    }

    fn governance(&mut self) -> Result<Addr, Failure> {
        self.wallet("governance")
    }
}

fn failure(error: anyhow::Error) -> Failure {
    match error.downcast::<Rejected>() {
        Ok(Rejected { log, .. }) => Failure::Refused { code: refusal_code(&log), text: log },
        Err(error) => Failure::Unsupported(format!("{error:#}")),
    }
}

fn list(coins: &[Coin]) -> String {
    coins.iter().map(Coin::to_string).collect::<Vec<_>>().join(",")
}

impl Node for Live {
    fn wallet(&mut self, name: &str) -> Result<Addr, Failure> {
        let wallet = Wallet::named(&format!("{}/{name}", self.test));
        let address = Addr::unchecked(&wallet.address);
        self.wallets.insert(address.clone(), wallet);
        Ok(address)
    }

    fn chain_id(&self) -> String {
        subkey_devnet::CHAIN_ID.to_owned()
    }

    fn deploy(&mut self, example: Example, msg: &Value) -> Result<Addr, Failure> {
        let code_id = self.client.store(&artifacts().join(example.file_name())).map_err(failure)?;
        self.instantiate(code_id, msg)
    }

    fn store_code(&mut self, file: &std::path::Path) -> Result<u64, Failure> {
        self.client.store(file).map_err(failure)
    }

    fn deploy_code(&mut self, code_id: u64, msg: &Value) -> Result<Addr, Failure> {
        self.instantiate(code_id, msg)
    }

    fn registry(&self) -> Addr {
        self.registry.clone()
    }

    /// There is one validator, so the second address is nobody's.
    fn validators(&self) -> [String; 2] {
        [self.client.validator(), Wallet::named("nobody").operator()]
    }

    fn now(&mut self) -> Result<Timestamp, Failure> {
        self.client.now().map(Timestamp::from_nanos).map_err(failure)
    }

    fn wait(&mut self, seconds: u64) -> Result<(), Failure> {
        self.client.wait(seconds).map_err(failure)
    }

    fn fund(&mut self, owner: &Addr, coins: &[Coin]) -> Result<(), Failure> {
        self.client.fund(&[(owner.as_str(), &list(coins))]).map_err(failure)
    }

    fn balance(&mut self, owner: &Addr, denom: &str) -> Result<Uint256, Failure> {
        self.client.balance(owner.as_str(), denom).map(Uint256::from).map_err(failure)
    }

    fn token(&mut self, balances: &[(Addr, Uint128)]) -> Result<Addr, Failure> {
        static CW20_BASE: LazyLock<u64> = LazyLock::new(|| store_fixture("cw20_base"));
        let balances: Vec<_> =
            balances.iter().map(|(to, amount)| json!({"address": to, "amount": amount})).collect();
        let msg =
            json!({"name": "Token", "symbol": "TOK", "decimals": 6, "initial_balances": balances});
        self.instantiate(*CW20_BASE, &msg)
    }

    fn execute(
        &mut self,
        sender: &Addr,
        contract: &Addr,
        msg: &Value,
        funds: &[Coin],
    ) -> Result<Executed, Failure> {
        let sender = self.sender(sender)?;
        let tx =
            self.client.execute(&sender, contract.as_str(), msg, &list(funds)).map_err(failure)?;
        let mut executed = Executed::default();
        executed.gas = Some(tx.gas_used);
        executed.request_failure = tx.attribute("wasm", "error").ok();
        Ok(executed)
    }

    /// Stock wasmd has no block hook, and `prune` does the same work.
    fn end_block(&mut self, contract: &Addr) -> Result<Executed, Failure> {
        let anyone = self.governance()?;
        self.execute(&anyone, contract, &json!({"prune": {}}), &[])
    }

    fn query(&mut self, contract: &Addr, msg: &Value) -> Result<Value, Failure> {
        self.client.query_contract(contract.as_str(), msg).map_err(failure)
    }
}
