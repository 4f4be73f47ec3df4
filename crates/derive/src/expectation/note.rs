//! What was done to find a moment, noted where each route is chosen. The working is written from these.

use super::Powers;
use crate::integral::Move;
use momex_algebra::{Value, Var};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Note {
    /// An input was replaced by an expression in others.
    WrittenOut {
        input: Var,
        value: Value,
    },
    /// A linear combination of jointly normal inputs became an input.
    Combination {
        input: Var,
        value: Value,
    },
    /// A moment about 0 came straight from an input's law.
    RawOfInput {
        input: Var,
        order: u32,
    },
    /// A polynomial was written in its inputs' deviations, and split into independent parts.
    Centred {
        value: Value,
    },
    /// The mean of a product of deviations was needed.
    Product {
        group: Powers,
    },
    /// A power of a part was multiplied out.
    Expanded {
        deviation: Value,
        order: u32,
        central: Value,
    },
    /// A cumulant of a quadratic part came from the contractions.
    Contracted {
        deviation: Value,
        order: u32,
        cumulant: Value,
    },
    /// A part's cumulant was added to those of the others.
    Added {
        deviation: Value,
        order: u32,
        cumulant: Value,
    },
    /// A central moment of a polynomial came from those of its parts.
    Central {
        value: Value,
        order: u32,
    },
    /// The general rules gave a mean.
    Integrated {
        value: Value,
        mean: Value,
        moves: Vec<Move>,
    },
    /// A central moment came from the moments about 0.
    FromRaw {
        value: Value,
        order: u32,
    },
    IndependentParts {
        value: Value,
        order: u32,
    },
    /// The density of a function of one input was needed.
    Located {
        value: Value,
    },
    Entropy {
        is_sum: bool,
        moves: Vec<Move>,
    },
    Quantile {
        by_symmetry: bool,
    },
    Mode,
}
