//! The working of a derivation.

use momex_algebra::Formula;
use std::collections::{BTreeMap, BTreeSet};

/// No more equations than this are shown in one step.
const MAX_EQUATIONS: usize = 24;

/// A sentence, and the equations that it leads to.
#[derive(Clone, Debug, PartialEq)]
pub struct Step {
    pub sentence: String,
    pub equations: Vec<Equation>,
}

/// A definition of a new name, a piece of a density, or a claim that the language can check.
#[derive(Clone, Debug, PartialEq)]
pub struct Equation {
    pub left: Formula,
    pub right: Formula,
    /// For a piece of a density, the two ends of its range.
    pub between: Option<(Formula, Formula)>,
}

/// The names that a working brings in. Each has one meaning, and is none of the user's.
#[derive(Clone, Debug, Default)]
pub struct Names {
    taken: BTreeSet<String>,
    meanings: BTreeMap<String, String>,
    explained: BTreeSet<String>,
}

impl Step {
    pub fn new(sentence: impl Into<String>, mut equations: Vec<Equation>) -> Self {
        let (mut sentence, all) = (sentence.into(), equations.len());
        if all > MAX_EQUATIONS {
            equations.truncate(MAX_EQUATIONS);
            sentence += &format!(" The first {MAX_EQUATIONS} of {all} are shown.");
        }
        Self {
            sentence,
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

    /// For a quantity of the language, with its order if it takes one.
    pub(crate) fn quantity(
        name: &'static str,
        of: &Formula,
        order: Option<u32>,
        right: Formula,
    ) -> Self {
        Self::new(
            Formula::Call(
                name,
                [of.clone()]
                    .into_iter()
                    .chain(order.map(Formula::whole))
                    .collect(),
            ),
            right,
        )
    }
}

/// A name without its subscripts, and those with their brackets.
pub(crate) fn split_subscripts(name: &str) -> (&str, &str) {
    name.split_at(name.find('[').unwrap_or(name.len()))
}

impl Names {
    pub fn avoiding<'a>(taken: impl IntoIterator<Item = &'a str>) -> Self {
        Self {
            taken: taken
                .into_iter()
                .map(|name| split_subscripts(name).0.to_owned())
                .collect(),
            ..Self::default()
        }
    }

    /// The name with this meaning: the first candidate that is free, or else the first with a number.
    pub(crate) fn of(&mut self, meaning: &str, candidates: &[&str]) -> String {
        let numbered = (1..).map(|number| format!("{}{number}", candidates[0]));
        let mut all = candidates
            .iter()
            .map(|&candidate| candidate.to_owned())
            .chain(numbered);
        let fresh = || {
            all.find(|name| self.taken.insert(name.clone()))
                .unwrap_or_default()
        };
        self.meanings
            .entry(meaning.to_owned())
            .or_insert_with(fresh)
            .clone()
    }

    /// Whether something is still to be explained. It is so only the first time that this is asked.
    pub(crate) fn is_new(&mut self, topic: String) -> bool {
        self.explained.insert(topic)
    }
}
