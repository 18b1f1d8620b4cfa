//! The console and the example game on loopback, each with a `config.json` for this devnet.

use std::net::{Ipv4Addr, TcpListener};
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use axum::{Json, Router, routing::get};
use serde_json::{Value, json};
use tokio::runtime::{Builder, Runtime};
use tower_http::services::ServeDir;

use crate::{CHAIN_ID, Devnet, Relayer, STAKING_DENOM, Wallet};

/// Two ports that are taken but not yet served. The relayer has to know the pages' origins when it
/// starts, and the pages have to know the relayer's URL.
pub struct Pages {
    console: Site,
    game: Site,
}

/// The pages' URLs. Dropping it stops the server.
pub struct Served {
    pub console: String,
    pub game: String,
    _server: Runtime,
}

impl Pages {
    /// `package` is packages/console, once built.
    pub fn bind(package: &Path) -> Result<Self> {
        Ok(Self {
            console: Site::bind(package.join("dist"))?,
            game: Site::bind(package.join("dist-game"))?,
        })
    }

    /// They let both pages call a relayer.
    pub fn relayer_flags(&self) -> Vec<String> {
        let origins = |site: &Site| [site.url(), format!("http://127.0.0.1:{}", site.port)];
        let origins = [&self.console, &self.game].into_iter().flat_map(origins);
        origins.map(|origin| format!("--origin={origin}")).collect()
    }

    /// First deploys the game, from `artifacts`.
    pub fn serve(self, devnet: &Devnet, artifacts: &Path, relayer: &Relayer) -> Result<Served> {
        let code_id = devnet.client.store(&artifacts.join("subkey_game.wasm"))?;
        let contract = devnet.client.instantiate(&Wallet::named("alice"), code_id, &json!({}))?;
        let (rpc, console, game) = (devnet.info().rpc, self.console.url(), self.game.url());
        let for_console = json!({"chains": [{
            "chain_id": CHAIN_ID, "name": "Subkey devnet", "rpc": rpc, "registry": devnet.registry,
            "relayer": relayer.url, "gas_price": format!("0{STAKING_DENOM}"),
        }]});
        let for_game = json!({
            "chain_id": CHAIN_ID, "rpc": rpc, "relayer": relayer.url, "console": console,
            "game": contract, "denom": "uatom",
        });
        let server = Builder::new_multi_thread().worker_threads(1).enable_all().build()?;
        self.console.serve(for_console, &server)?;
        self.game.serve(for_game, &server)?;
        Ok(Served { console, game, _server: server })
    }
}

struct Site {
    folder: PathBuf,
    listener: TcpListener,
    port: u16,
}

impl Site {
    fn bind(folder: PathBuf) -> Result<Self> {
        let page = folder.join("index.html");
        ensure!(page.exists(), "{} is missing: run `cargo xtask console`", page.display());
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?;
        Ok(Self { folder, port: listener.local_addr()?.port(), listener })
    }

    /// A passkey belongs to a domain, which an IP address is not.
    fn url(&self) -> String {
        format!("http://localhost:{}", self.port)
    }

    fn serve(self, config: Value, server: &Runtime) -> Result<()> {
        let files = Router::new()
            .route("/config.json", get(|| async { Json(config) }))
            .fallback_service(ServeDir::new(self.folder));
        self.listener.set_nonblocking(true)?;
        let _context = server.enter();
        let listener = tokio::net::TcpListener::from_std(self.listener)?;
        server.spawn(axum::serve(listener, files).into_future());
        Ok(())
    }
}
