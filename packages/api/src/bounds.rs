//! The size of every list that a caller controls. Each is set well above real use, and exists so
//! that no input makes a call, or the removal of a key, cost unbounded gas.

/// Messages in one `execute`.
pub const MAX_BATCH: usize = 128;
/// Coins in one list, outputs in one multi-send, and assets in one sweep.
pub const MAX_COINS: usize = 128;
/// Bytes of one message's inner JSON or protobuf.
pub const MAX_MESSAGE_BYTES: usize = 256 * 1024;

/// Bytes of a signed request's JSON.
pub const MAX_REQUEST_BYTES: usize = 512 * 1024;
/// Bytes of any one part of a proof.
pub const MAX_PROOF_BYTES: usize = 8 * 1024;
/// Members of one threshold credential.
pub const MAX_MEMBERS: usize = 20;
/// Generations of keys below the one that a full-access key added.
pub const MAX_DELEGATION_DEPTH: usize = 3;
/// Keys below one such root, all of which its deletion deletes at once.
pub const MAX_DESCENDANTS: usize = 64;
/// The oldest limited keys, among which an add at the key limit looks for expired ones.
pub const MAX_EXPIRY_SEARCH: usize = 128;
/// Guardians' proposals at one time. An owner's change to a key reads them all.
pub const MAX_RECOVERIES: usize = 64;
/// Thirty days, for which a proposal can be completed once its delay has passed.
pub const RECOVERY_LAPSE_SECONDS: u64 = 30 * 86_400;
/// Independent nonces of one key.
pub const MAX_LANES: u32 = 1_024;
/// Denoms that an account's limited gas keys hold between them, and likewise its others.
/// Every spend reads their totals.
pub const MAX_PREPAID_DENOMS: usize = 16;

/// Routes in one permission.
pub const MAX_ROUTES: usize = 64;
/// Entries in one list inside a route.
pub const MAX_ROUTE_LIST: usize = 128;
/// Rules in one route.
pub const MAX_RULES: usize = 64;
/// Dotted steps in one path.
pub const MAX_PATH_STEPS: usize = 16;
/// Keys of one JSON object that a path passes through.
pub const MAX_OBJECT_KEYS: usize = 128;
/// The work of matching one message against all the routes of one key. Reading a byte is one unit.
pub const MAX_MATCH_WORK: u64 = 2_000_000;
/// Assets in a daily allowance.
pub const MAX_ALLOWANCES: usize = 64;
/// Assets in a fee allowance.
pub const MAX_FEE_ALLOWANCES: usize = 16;
/// Further limits in one permission.
pub const MAX_LIMITS: usize = 32;
/// Loss limits in one permission.
pub const MAX_LOSS_LIMITS: usize = 4;
/// Assets that the loss limits of a key and its ancestors price between them.
pub const MAX_PRICED_ASSETS: usize = 64;
/// Bytes of one key's stored permission, which every request by that key reads.
pub const MAX_PERMISSION_BYTES: usize = 32 * 1024;

/// Bytes of a key's label.
pub const MAX_LABEL_BYTES: usize = 128;
/// Bytes of the salt in a creation.
pub const MAX_SALT_BYTES: usize = 64;
/// Bytes of a denom, method, channel, type URL or foreign address.
pub const MAX_NAME_BYTES: usize = 256;

/// Ten years. A longer window is a `lifetime` one.
pub const MAX_WINDOW_SECONDS: u64 = 3_650 * 86_400;
/// Ten years at four blocks a second, roughly.
pub const MAX_WINDOW_BLOCKS: u64 = 1_500_000_000;

/// Items in a page when the query names no `limit`.
pub const DEFAULT_PAGE: u32 = 30;
/// Items in a page at most.
pub const MAX_PAGE: u32 = 100;

/// Records that a `prune` deletes when it names no `limit`.
pub const DEFAULT_PRUNE: u32 = 100;
/// Records that one `prune` deletes at most.
pub const MAX_PRUNE: u32 = 1_000;

/// The length of the page that a query's `limit` asks for.
pub fn page_size(limit: Option<u32>) -> usize {
    limit.unwrap_or(DEFAULT_PAGE).min(MAX_PAGE) as usize
}
