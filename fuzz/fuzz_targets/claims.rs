//! Any file gives verdicts or a message.
#![no_main]

use momex::Source;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let source = Source::from_bytes("a.mx", bytes);
    let errors = match source.and_then(|source| momex::check::check(&source)) {
        Ok(claims) => claims.into_iter().filter_map(|claim| claim.error).collect(),
        Err(error) => vec![error],
    };
    assert!(errors.iter().all(|e| e.to_string().contains("a.mx")));
});
