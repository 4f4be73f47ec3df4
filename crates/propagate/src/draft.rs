//! An output whose results are being filled in.

use crate::result::Output;
use crate::second_order::Expansion;
use momex_syntax::Error;

pub struct Draft {
    pub output: Output,
    /// `None` if it has no Taylor expansion.
    pub expansion: Option<Expansion>,
    /// How many of its first four moments exist, as far as is known. A sample has them all.
    pub existing: usize,
    pub warnings: Vec<String>,
    /// If it has no nominal value, the refusal for when nothing else is found either.
    pub undefined: Option<Error>,
}

impl Draft {
    pub fn new(output: Output, expansion: Option<Expansion>) -> Self {
        Self {
            output,
            expansion,
            existing: 4,
            warnings: Vec::new(),
            undefined: None,
        }
    }
}
