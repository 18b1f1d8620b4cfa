//! The questions, asked as the console asks them.

mod amounts;
mod events;
mod grants;
mod keys;
mod nominal;
mod presets;
mod stakes;
mod support;
