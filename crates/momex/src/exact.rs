//! A derived result.

use momex_algebra::Formula;

/// An expression that momex derived. It displays as text that the language reads back.
#[derive(Clone, Debug, PartialEq)]
pub struct Exact {
    formula: Formula,
    value: Option<f64>,
}

impl Exact {
    /// The nearest double, unless the expression has a symbol in it or is too large for one.
    pub fn value(&self) -> Option<f64> {
        self.value
    }

    #[doc(hidden)]
    pub fn formula(&self) -> &Formula {
        &self.formula
    }
}
