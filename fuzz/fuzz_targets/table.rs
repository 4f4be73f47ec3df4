//! Any HEPData table gives finite results or a message.
#![no_main]

mod propagation;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| propagation::examine("a.yaml", bytes));
