//! The stand-in for a chain gives the verdicts of cosmwasm-std's host.

use bech32::{Bech32, Bech32m, Hrp};
use cosmwasm_std::testing::mock_dependencies;
use cosmwasm_std::{Api, HexBinary};
use subkey_api::Credential;
use subkey_explain::Offline;

use crate::support::address;

#[test]
fn addresses_are_judged_as_the_host_judges_them() {
    let (chain, host) = (Offline::default(), mock_dependencies().api);
    let (ours, theirs) = (Hrp::parse("cosmwasm").unwrap(), Hrp::parse("osmo").unwrap());
    let mut addresses = vec![
        address("bob"),
        address("bob").to_uppercase(),
        address("bob") + "x",
        String::new(),
        bech32::encode::<Bech32>(theirs, &[1; 20]).unwrap(),
        bech32::encode::<Bech32m>(ours, &[1; 20]).unwrap(),
    ];
    addresses
        .extend([0, 1, 255, 256].map(|n| bech32::encode::<Bech32>(ours, &vec![1; n]).unwrap()));
    for address in addresses {
        let verdict = chain.addr_validate(&address).ok();
        assert_eq!(verdict, host.addr_validate(&address).ok(), "{address}");
    }
}

#[test]
fn public_keys_are_judged_as_the_host_judges_them() {
    let (chain, host) = (Offline::default(), mock_dependencies());
    let generator = "0479be667ef9dcbbac55a06295ce870b07029bfcdb2dce28d959f2815b16f81798\
                     483ada7726a3c4655da4fbfc0e1108a8fd17b448a68554199c47d08ffb10d4b8";
    let mut keys = vec![HexBinary::from_hex(generator).unwrap().to_vec(), vec![4; 65], vec![]];
    // About half of these are on each curve.
    keys.extend((0..8).map(|x| [vec![2], vec![x; 32]].concat()));
    for key in keys {
        let passkey = Credential::Passkey { public_key: key.clone().into(), rp_id: "a.io".into() };
        for credential in [Credential::Secp256k1(key.into()), passkey] {
            let expected = subkey_auth::identify(host.as_ref(), &credential).ok();
            assert_eq!(chain.credential(&credential).ok(), expected.map(|it| it.credential));
        }
    }
}
