//! A count of the arithmetic done on this thread, in units of roughly ten nanoseconds. Counting work
//! and not time keeps results the same on every machine.

use std::cell::Cell;

thread_local! {
    static DONE: Cell<u64> = const { Cell::new(0) };
}

#[inline]
pub(crate) fn count(units: u64) {
    DONE.set(DONE.get().wrapping_add(units));
}

/// Runs a step that fills a cache. It is free, as only the first caller would pay.
pub(crate) fn uncounted<T>(step: impl FnOnce() -> T) -> T {
    let before = DONE.get();
    let result = step();
    DONE.set(before);
    result
}

/// Measures the work done on this thread since it was started.
#[derive(Clone, Copy, Debug)]
pub struct Meter(u64);

impl Meter {
    pub fn start() -> Self {
        Self(DONE.get())
    }

    pub fn reading(self) -> u64 {
        DONE.get().wrapping_sub(self.0)
    }
}
