//! The functions of the wasm module. They pass only bytes, so a page needs no generated glue.

#![cfg(target_arch = "wasm32")]
#![expect(unsafe_code, reason = "an export needs `no_mangle`")]

use std::sync::{Mutex, MutexGuard, PoisonError};

/// The question, and then its answer.
static BUFFER: Mutex<Vec<u8>> = Mutex::new(Vec::new());

fn buffer() -> MutexGuard<'static, Vec<u8>> {
    BUFFER.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Null if there is not that much memory.
#[unsafe(no_mangle)]
extern "C" fn input(length: usize) -> *mut u8 {
    let mut buffer = buffer();
    buffer.clear();
    if buffer.try_reserve(length).is_err() {
        return std::ptr::null_mut();
    }
    buffer.resize(length, 0);
    buffer.as_mut_ptr()
}

#[unsafe(no_mangle)]
extern "C" fn answer() -> usize {
    let mut buffer = buffer();
    *buffer = crate::answer(&buffer).into_bytes();
    buffer.len()
}

#[unsafe(no_mangle)]
extern "C" fn output() -> *const u8 {
    buffer().as_ptr()
}
