//! What outlasts a crash, in SQLite. Every change is on disk before anyone learns of it.

use std::{fs, path::Path};

use anyhow::{Context, Result, bail, ensure};
use cosmwasm_std::Binary;
use rusqlite::{Connection, ErrorCode, OptionalExtension, params};
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use subkey_node::relayer::Standing;

use crate::{
    budget::Time,
    job::{Job, Key},
};

const FILE: &str = "journal.sqlite";
const VERSION: u32 = 1;
const TABLES: &str = "
    CREATE TABLE chain (id TEXT NOT NULL);
    CREATE TABLE pending (arrival INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, job TEXT NOT NULL);
    CREATE TABLE flights (payer TEXT PRIMARY KEY, flight TEXT NOT NULL);
    CREATE TABLE ended (id TEXT PRIMARY KEY, standing TEXT NOT NULL, at INTEGER NOT NULL);
    CREATE INDEX ended_by_time ON ended (at);
    CREATE TABLE clocks (name TEXT PRIMARY KEY, until INTEGER NOT NULL);
    CREATE TABLE strikes (key TEXT PRIMARY KEY, strike TEXT NOT NULL, until INTEGER NOT NULL);";

/// A signed transaction that may be in a mempool or a block.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Flight {
    pub payer: String,
    pub bytes: Binary,
    pub sequence: u64,
    pub gas_limit: u64,
    /// The blocks that can hold it.
    pub first_block: u64,
    pub last_block: u64,
    /// In the order of its messages.
    pub ids: Vec<String>,
}

/// A key's record of transactions that it sank.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Strike {
    pub key: Key,
    pub count: u32,
    /// Nothing is sent for the key before this.
    pub until: Time,
    /// Its last offence was one that cannot befall a request which names its relayer.
    pub spares_named: bool,
}

pub struct Journal(Connection);

impl Journal {
    /// It stays locked until the process ends.
    pub fn open(folder: &Path) -> Result<Self> {
        let open = || {
            fs::create_dir_all(folder)?;
            let sql = Connection::open(folder.join(FILE))?;
            let settings = "PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL;
                PRAGMA synchronous = FULL; BEGIN EXCLUSIVE; COMMIT;";
            match sql.execute_batch(settings) {
                Err(error) if error.sqlite_error_code() == Some(ErrorCode::DatabaseBusy) => {
                    bail!("another relayer is using it")
                }
                done => done?,
            }
            match sql.pragma_query_value(None, "user_version", |row| row.get::<_, u32>(0))? {
                0 => sql.execute_batch(&format!(
                    "BEGIN; {TABLES} PRAGMA user_version = {VERSION}; COMMIT;"
                ))?,
                VERSION => {}
                later => bail!("it has version {later}, and this relayer reads only {VERSION}"),
            }
            Ok(Self(sql))
        };
        open().with_context(|| format!("the journal in {}", folder.display()))
    }

    pub fn bind_to(&self, chain_id: &str) -> Result<()> {
        let first = "INSERT INTO chain SELECT ?1 WHERE NOT EXISTS (SELECT 1 FROM chain)";
        self.0.execute(first, [chain_id])?;
        let found: String = self.0.query_row("SELECT id FROM chain", [], |row| row.get(0))?;
        ensure!(
            found == chain_id,
            "the journal is for chain {found}, and the node is on {chain_id}"
        );
        Ok(())
    }

    /// Keeps all of `work`'s changes, or none.
    pub fn atomically<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        let transaction = self.0.unchecked_transaction()?;
        let result = work()?;
        transaction.commit()?;
        Ok(result)
    }

    fn all<T: DeserializeOwned>(&self, query: &str) -> Result<Vec<T>> {
        let mut query = self.0.prepare(query)?;
        let rows = query.query_map([], |row| row.get::<_, String>(0))?;
        rows.map(|json| serde_json::from_str(&json?).context("the journal is damaged")).collect()
    }

    pub fn pending(&self) -> Result<Vec<Job>> {
        self.all("SELECT job FROM pending ORDER BY arrival")
    }

    pub fn flights(&self) -> Result<Vec<Flight>> {
        self.all("SELECT flight FROM flights")
    }

    pub fn strikes(&self) -> Result<Vec<Strike>> {
        self.all("SELECT strike FROM strikes")
    }

    pub fn add(&self, job: &Job) -> Result<()> {
        self.0.execute("DELETE FROM ended WHERE id = ?1", [&job.id])?;
        let add = "INSERT INTO pending (id, job) VALUES (?1, ?2)";
        self.0.execute(add, [&job.id, &serde_json::to_string(job)?])?;
        Ok(())
    }

    pub fn end(&self, id: &str, standing: &Standing, now: Time) -> Result<()> {
        self.0.execute("DELETE FROM pending WHERE id = ?1", [id])?;
        let row = params![id, serde_json::to_string(standing)?, now];
        self.0.execute("REPLACE INTO ended VALUES (?1, ?2, ?3)", row)?;
        Ok(())
    }

    pub fn ended(&self, id: &str) -> Result<Option<Standing>> {
        let query = "SELECT standing FROM ended WHERE id = ?1";
        let json: Option<String> = self.0.query_row(query, [id], |row| row.get(0)).optional()?;
        Ok(json.map(|json| serde_json::from_str(&json)).transpose()?)
    }

    pub fn launch(&self, flight: &Flight) -> Result<()> {
        let row = [&flight.payer, &serde_json::to_string(flight)?];
        self.0.execute("INSERT INTO flights VALUES (?1, ?2)", row)?;
        Ok(())
    }

    pub fn land(&self, payer: &str) -> Result<()> {
        self.0.execute("DELETE FROM flights WHERE payer = ?1", [payer])?;
        Ok(())
    }

    pub fn strike(&self, strike: &Strike) -> Result<()> {
        let row = params![
            serde_json::to_string(&strike.key)?,
            serde_json::to_string(strike)?,
            strike.until
        ];
        self.0.execute("REPLACE INTO strikes VALUES (?1, ?2, ?3)", row)?;
        Ok(())
    }

    /// A named time, such as when a budget is whole again. One that has passed may read as 0.
    pub fn clock(&self, name: &str) -> Result<Time> {
        let query = "SELECT until FROM clocks WHERE name = ?1";
        Ok(self.0.query_row(query, [name], |row| row.get(0)).optional()?.unwrap_or_default())
    }

    pub fn set_clock(&self, name: &str, until: Time) -> Result<()> {
        self.0.execute("REPLACE INTO clocks VALUES (?1, ?2)", params![name, until])?;
        Ok(())
    }

    pub fn forget(&self, now: Time, ended_before: Time, struck_before: Time) -> Result<()> {
        self.0.execute("DELETE FROM clocks WHERE until < ?1", [now])?;
        self.0.execute("DELETE FROM ended WHERE at < ?1", [ended_before])?;
        self.0.execute("DELETE FROM strikes WHERE until < ?1", [struck_before])?;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn error(result: Result<impl Sized>) -> String {
        format!("{:#}", result.err().unwrap())
    }

    #[test]
    fn it_refuses_a_second_relayer_another_chain_and_a_later_version() {
        let folder = tempfile::tempdir().unwrap();
        let journal = Journal::open(folder.path()).unwrap();
        journal.bind_to("one").unwrap();
        assert!(error(journal.bind_to("two")).contains("is for chain one"));
        assert!(error(Journal::open(folder.path())).contains("another relayer"));
        journal.0.pragma_update(None, "user_version", 2).unwrap();
        drop(journal);
        assert!(error(Journal::open(folder.path())).contains("version 2"));
    }

    /// The dump is frozen: a later version has to go on reading it.
    #[test]
    fn version_1_opens_whole() {
        let folder = tempfile::tempdir().unwrap();
        let sql = Connection::open(folder.path().join(FILE)).unwrap();
        sql.execute_batch(include_str!("journal-1.sql")).unwrap();
        drop(sql);
        let journal = Journal::open(folder.path()).unwrap();
        journal.bind_to("test-1").unwrap();
        let pending = journal.pending().unwrap();
        assert_eq!(Vec::from_iter(pending.iter().map(|it| it.key().1)), [Some(1), None]);
        assert_eq!(journal.flights().unwrap()[0].ids, [pending[0].id.clone()]);
        assert_eq!(journal.ended("c3").unwrap().unwrap().msg_index, Some(4));
        assert_eq!((journal.strikes().unwrap()[0].count, journal.clock("loss").unwrap()), (2, 77));
    }
}
