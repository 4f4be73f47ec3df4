//! How large a job may be. docs/limits.md states each of these.

use momex_syntax::{Error, Refusal, Source};

/// The covariance of this many takes 1.6 GB.
pub const OUTPUTS: usize = 20_000;
/// Inputs in one dense matrix of second derivatives.
pub const COUPLED_INPUTS: usize = 4_000;
/// Mixed second derivatives of all outputs together.
pub const MIXED_TERMS: usize = 10_000_000;
/// Inputs that a chain of correlations joins.
pub const CORRELATED_INPUTS: usize = 2_000;
pub const ORDER: u32 = 16;
/// Products of terms in the expansions that `--order` asks for.
pub const TERM_PRODUCTS: u64 = 20_000_000;
/// Different parameters of one input, among the rows, whose moments are derived one by one.
pub const DERIVED_ROWS: usize = 20_000;
pub const TRIALS: u64 = 1_000_000_000_000;
pub const THREADS: usize = 1_024;

/// A model's second derivatives are too many.
#[derive(Debug)]
pub struct TooManyMixedTerms;

impl TooManyMixedTerms {
    pub fn in_file(self, source: &Source) -> Error {
        let message = format!(
            "the mixed second derivatives are over the limit of {COUPLED_INPUTS} inputs that all \
             interact, or {MIXED_TERMS} terms"
        );
        Error::in_file(source.name(), message)
            .with_help("replace a large sum by one input that has its moments")
    }
}
