//! subkey-explain for a browser: a question in JSON, and its answer.
//!
//! A page writes the question to the memory at `input(length)`, calls `answer()` for the answer's
//! length, and reads that much at `output()`. Any of these can move the memory.

mod exports;
mod question;
mod voice;

pub use question::answer;
