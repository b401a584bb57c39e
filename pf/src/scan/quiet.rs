//! Catches a panic that is no fault of the program, and keeps its message off the terminal.

use alloc::{boxed::Box, string::String};
use core::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

std::thread_local! {
    static IS_CATCHING: Cell<bool> = const { Cell::new(false) };
}

/// Gives the panic's message as the error. The first call wraps the program's panic hook, which
/// still gets every other panic.
pub fn catch<T>(call: impl FnOnce() -> T) -> Result<T, String> {
    static WRAP: Once = Once::new();
    if cfg!(panic = "unwind") && !std::thread::panicking() {
        WRAP.call_once(|| {
            let hook = panic::take_hook();
            panic::set_hook(Box::new(move |info| {
                if !IS_CATCHING.get() {
                    hook(info);
                }
            }));
        });
    }
    let was_catching = IS_CATCHING.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(call));
    IS_CATCHING.set(was_catching);
    result.map_err(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("a panic").into()
    })
}
