use cosmwasm_schema::cw_serde;

/// The sudo messages by which chains call the registry once a block.
#[cw_serde]
pub enum BlockHook {
    /// This project's chain module, and Stargaze's x/cron.
    EndBlock {},
    /// Stargaze's x/cron.
    BeginBlock {},
    /// Juno's x/clock, which allows 100,000 gas by default and jails a contract that fails.
    ClockEndBlock {},
    /// Injective's wasmx.
    BeginBlocker {},
    /// Archway's x/callback.
    Callback { job_id: u64 },
    /// Injective has paused the hook. Nothing depends on it, so nothing changes.
    Deactivate {},
    /// Injective has removed the hook.
    Deregister {},
    /// This project's chain module, after `end_block` has failed: prunes the next account alone,
    /// or passes over it. An account can make the chain panic, which no reply catches.
    SweepOne { skip: bool },
}
