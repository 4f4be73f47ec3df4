//! What a caller chooses of a run.

use crate::simd::InstructionSet;

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub trials: u64,
    pub seed: u64,
    /// The probability that the intervals hold.
    pub coverage: f64,
    pub instructions: InstructionSet,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            trials: 1_000_000,
            seed: 0,
            coverage: 0.95,
            instructions: InstructionSet::default(),
        }
    }
}
