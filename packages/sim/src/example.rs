//! The price source and the example contracts, for scenarios and tests.

use cw_multi_test::ContractWrapper;
use serde::Deserialize;

use crate::{Backend, Error, code::Code};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Example {
    Game,
    RotatingKey,
    Pool,
    Prices,
}

impl Example {
    /// Its name in the folder that `cargo xtask wasm` writes.
    pub fn file_name(self) -> &'static str {
        match self {
            Self::Game => "subkey_game.wasm",
            Self::RotatingKey => "subkey_rotating_key.wasm",
            Self::Pool => "subkey_pool.wasm",
            Self::Prices => "subkey_prices.wasm",
        }
    }

    pub(crate) fn load(self, backend: &Backend) -> Result<Code, Error> {
        match backend {
            Backend::Native => Ok(self.native()),
            #[cfg(feature = "vm")]
            Backend::Wasm(folder) => Code::read_wasm(&folder.join(self.file_name())),
        }
    }

    fn native(self) -> Code {
        macro_rules! native {
            ($($module:ident)::+) => {{
                use $($module)::+::{execute, instantiate, query};
                Code::Native(Box::new(ContractWrapper::new(execute, instantiate, query)))
            }};
        }
        match self {
            Self::Game => native!(subkey_game::contract),
            Self::RotatingKey => native!(subkey_rotating_key),
            Self::Pool => native!(subkey_pool),
            Self::Prices => native!(subkey_prices::contract),
        }
    }
}
