//! What the audit found. In the paper's files a label is `place: detail`, and each run of `refute`s
//! is followed by the `check` that corrects it.

use super::Verification;
use momex_prove::check::{Claim, LAST_DIGIT, Verdict};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slip {
    Formula,
    /// A wrong index, where what was meant is plain.
    Notation,
    LastDigit,
    /// A number that is off by more than its last digit.
    Number,
}

#[derive(Clone, Debug)]
pub struct Erratum<'a> {
    pub slip: Slip,
    /// The section and the quantity.
    pub place: &'a str,
    /// The thing as printed, then each of its separate slips alone.
    pub printed: &'a [Claim],
    pub corrected: &'a Claim,
}

impl Verification {
    /// Each printed result that was shown not to hold, and whose correction was shown to.
    pub fn errata(&self) -> Vec<Erratum<'_>> {
        let runs = self
            .paper
            .split_inclusive(|claim| !claim.refute)
            .filter(|run| run.iter().all(|claim| claim.passed));
        runs.filter_map(Erratum::new).collect()
    }

    /// The printed results that hold as they stand.
    pub fn upheld(&self) -> impl Iterator<Item = &Claim> {
        let alone = self
            .paper
            .split_inclusive(|claim| !claim.refute)
            .filter(|run| run.len() == 1);
        alone
            .flatten()
            .filter(|claim| claim.passed && !claim.refute)
    }
}

impl<'a> Erratum<'a> {
    fn new(run: &'a [Claim]) -> Option<Self> {
        let (corrected, printed) = run.split_last()?;
        let first = printed.first()?;
        let place = first.label.split(':').next()?;
        let slip = match first.verdict {
            Verdict::Refuted if place.ends_with(NOTATION) => Slip::Notation,
            Verdict::Refuted => Slip::Formula,
            _ if first
                .hint
                .as_ref()
                .is_some_and(|hint| hint.starts_with(LAST_DIGIT)) =>
            {
                Slip::LastDigit
            }
            _ => Slip::Number,
        };
        Some(Self {
            slip,
            place: place.trim_end_matches(NOTATION),
            printed,
            corrected,
        })
    }

    /// What the label of the printed result says after its place.
    pub fn subject(&self) -> &'a str {
        detail(&self.printed[0])
    }

    /// What the label of the correction says after its place.
    pub fn correction(&self) -> &'a str {
        detail(self.corrected)
    }
}

const NOTATION: &str = ", notation";

fn detail(claim: &Claim) -> &str {
    claim.label.split_once(": ").map_or("", |parts| parts.1)
}
