//! Where things are in the repository.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde_json::Value;

use crate::process::{Run, cargo};

pub struct Workspace {
    pub root: PathBuf,
    pub target: PathBuf,
    /// Every package under contracts/, by name.
    pub contracts: Vec<Contract>,
}

pub struct Contract {
    /// Such as `subkey-account`.
    pub package: String,
    /// Such as `account`.
    pub folder: String,
}

impl Workspace {
    pub fn load() -> Result<Self> {
        let metadata = cargo().args(["metadata", "--format-version=1", "--no-deps"]).read()?;
        Self::from_metadata(&serde_json::from_str(&metadata)?)
            .context("`cargo metadata` gave an answer of an unknown shape")
    }

    pub fn artifacts(&self) -> PathBuf {
        self.root.join("artifacts")
    }

    fn from_metadata(metadata: &Value) -> Option<Self> {
        let root = PathBuf::from(metadata["workspace_root"].as_str()?);
        let mut contracts = Vec::new();
        for package in metadata["packages"].as_array()? {
            let folder = Path::new(package["manifest_path"].as_str()?).parent()?;
            if folder.parent()? == root.join("contracts") {
                contracts.push(Contract {
                    package: package["name"].as_str()?.to_owned(),
                    folder: folder.file_name()?.to_str()?.to_owned(),
                });
            }
        }
        contracts.sort_by(|a, b| a.package.cmp(&b.package));
        Some(Self { root, target: metadata["target_directory"].as_str()?.into(), contracts })
    }
}
