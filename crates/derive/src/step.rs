//! The working of a derivation.

use momex_algebra::Formula;

/// A sentence, and the equations that it leads to.
#[derive(Clone, Debug, PartialEq)]
pub struct Step {
    pub sentence: String,
    pub equations: Vec<Equation>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Equation {
    pub left: Formula,
    pub right: Formula,
    /// Where it holds, as the two ends of a range of the variable.
    pub between: Option<(Formula, Formula)>,
}

impl Step {
    pub fn new(sentence: impl Into<String>, equations: Vec<Equation>) -> Self {
        Self {
            sentence: sentence.into(),
            equations,
        }
    }
}

impl Equation {
    pub fn new(left: Formula, right: Formula) -> Self {
        Self {
            left,
            right,
            between: None,
        }
    }

    pub fn named(name: impl Into<String>, right: Formula) -> Self {
        Self::new(Formula::name(name), right)
    }
}
