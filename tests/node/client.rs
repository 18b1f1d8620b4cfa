//! The TypeScript client's tests in packages/client/test/chain, on the shared devnet.

use std::process::Command;

use cosmwasm_std::HexBinary;
use subkey_devnet::Wallet;

use crate::support::{artifacts, devnet};

#[test]
fn the_typescript_client_works_on_a_node() {
    let (devnet, payer) = (devnet(), Wallet::named("client/payer"));
    devnet.client.fund(&[(&payer.address, "100000000ustake,1000000uatom")]).unwrap();
    let output = Command::new("npm")
        .args(["run", "test:chain"])
        .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../packages/client"))
        .env("SUBKEY_RPC", devnet.info().rpc)
        .env("SUBKEY_REGISTRY", &devnet.registry)
        .env("SUBKEY_SECRET", HexBinary::from(payer.secret).to_hex())
        .env("SUBKEY_WASM", artifacts())
        .output()
        .expect("npm is on PATH");
    let [stdout, stderr] = [&output.stdout, &output.stderr].map(|out| String::from_utf8_lossy(out));
    println!("{stdout}{stderr}");
    assert!(output.status.success(), "`npm run test:chain` failed ({})", output.status);
}
