//! Loss limits: prices, what a request says that it loses, and what it turns out to have lost.
//!
//! With S the value that its other messages say they move, D the fall in the value of the balances
//! and A the value of the approvals that it leaves unused, a measured request loses
//!
//! ```text
//! max(S, D) + A
//! ```
//!
//! D includes S, so this is S in full, plus what the calls lost if that is above zero.

pub mod appraisal;
pub mod measurement;
pub mod value;
