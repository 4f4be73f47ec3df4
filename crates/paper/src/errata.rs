//! What the audit found. In the paper's files, each run of `refute`s is followed by the `check`
//! that corrects it.

use crate::verification::Verification;
use momex_prove::check::{Claim, Verdict};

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
        let label = Label::of(first);
        let slip = match first.verdict {
            Verdict::Refuted if label.is_notation => Slip::Notation,
            Verdict::Refuted => Slip::Formula,
            _ if first.off_in_last_digit => Slip::LastDigit,
            _ => Slip::Number,
        };
        Some(Self {
            slip,
            place: label.place,
            printed,
            corrected,
        })
    }

    /// What is wrong, within its place.
    pub fn subject(&self) -> &'a str {
        Label::of(&self.printed[0]).detail
    }

    /// What the correction changes.
    pub fn correction(&self) -> &'a str {
        Label::of(self.corrected).detail
    }

    /// Each separate slip's name, and the claim that has it alone.
    pub fn separate_slips(&self) -> impl Iterator<Item = (&'a str, &'a Claim)> {
        self.printed[1..]
            .iter()
            .map(|claim| (Label::of(claim).detail, claim))
    }

    /// For a number, its digits as they are printed.
    pub fn printed_number(&self) -> &'a str {
        let statement = &self.printed[0].statement;
        statement
            .split_once("~=")
            .map_or("", |(_, number)| number.trim())
    }
}

/// The fields of a label in the paper's files: `place: detail`, or `place, notation: detail`.
struct Label<'a> {
    place: &'a str,
    is_notation: bool,
    detail: &'a str,
}

impl<'a> Label<'a> {
    fn of(claim: &'a Claim) -> Self {
        let (head, detail) = claim.label.split_once(": ").unwrap_or((&claim.label, ""));
        let place = head.strip_suffix(", notation");
        Self {
            place: place.unwrap_or(head),
            is_notation: place.is_some(),
            detail,
        }
    }
}
