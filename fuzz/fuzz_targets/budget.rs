//! Any budget gives finite results or a message.
#![no_main]

use momex::Source;
use momex::propagate::{Options, propagate};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let source = Source::from_bytes("a.csv", bytes);
    match source.and_then(|source| propagate(&source, &Options::default())) {
        Ok(result) => {
            let numbers = format!("{:?}", result.outputs.iter().map(|o| &o.second_order).collect::<Vec<_>>());
            assert!(!numbers.contains("NaN") && !numbers.contains("inf"));
        }
        Err(error) => assert!(error.to_string().contains("a.csv")),
    }
});
