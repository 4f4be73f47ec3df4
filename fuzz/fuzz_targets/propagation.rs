//! What the targets for `propagate` assert: finite results, or a message that names the file.

use momex::Source;
use momex::propagate::{Options, propagate};

pub fn examine(name: &str, bytes: &[u8]) {
    let source = Source::from_bytes(name, bytes);
    match source.and_then(|source| propagate(&source, &Options::default())) {
        Ok(result) => {
            for output in &result.outputs {
                let density = output.density.as_ref().map(|d| (d.median, d.interval));
                let numbers = format!("{:?}", (output.second_order, output.simple, density));
                assert!(!numbers.contains("NaN") && !numbers.contains("inf"));
            }
        }
        Err(error) => assert!(error.to_string().contains(name)),
    }
}
