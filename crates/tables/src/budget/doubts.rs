//! What is read one way, but may have been meant another.

use crate::remarks::{Remarks, listed};
use crate::sheet::Cell;
use momex_syntax::quoted;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Doubt {
    HalfPercent,
    LabelledAsRatio,
    Comment,
    Total,
    PerhapsTotal,
    NoSize,
    Hidden,
    UnusedColumn,
    NoDof,
    StandardDivided,
    NormalHalfWidth,
    CapitalU,
    PercentOfResult,
    OtherUnit,
    Recomputed,
}

impl Doubt {
    fn sentence(self) -> &'static str {
        match self {
            Self::HalfPercent => {
                "one shift is a percentage and the other is not; check the cells' formats"
            }
            Self::LabelledAsRatio => {
                "read as a plain number, as the `%` or `ppm` in its cell's format is only a label; for a share of the nominal value, use the Percentage format"
            }
            Self::Comment => "left out as a comment; if it is a source, rename it",
            Self::Total => {
                "left out as a total of other rows; if it is a source of its own, rename it"
            }
            Self::PerhapsTotal => {
                "counted as a source; if it is a total of other rows, delete it, or leave it out with `--ignore`"
            }
            Self::NoSize => "left out, as the row gives no uncertainty",
            Self::Hidden => "counted, though the row is hidden; `--ignore` leaves a source out",
            Self::UnusedColumn => {
                "this column is not known, and was not used; name it `notes` to say so"
            }
            Self::NoDof => "Type A, but with no degrees of freedom, so they are taken as infinite",
            Self::StandardDivided => {
                "divided by its divisor, though the header calls it a standard uncertainty already"
            }
            Self::NormalHalfWidth => {
                "taken as a standard uncertainty, as a half-width needs a bounded distribution or a divisor"
            }
            Self::CapitalU => {
                "taken as a standard uncertainty; if it is an expanded one, add a column `k`"
            }
            Self::PercentOfResult => {
                "the percentage is taken of the result's nominal value, not of this input's estimate"
            }
            Self::OtherUnit => {
                "its unit is not that of the other rows with a sensitivity of 1, and none is converted"
            }
            Self::Recomputed => {
                "the file's own standard uncertainty or contribution does not follow from the rest of the row, and was not used"
            }
        }
    }
}

/// The names of the rows or columns that each doubt concerns.
#[derive(Default)]
pub struct Doubts(BTreeMap<Doubt, BTreeSet<String>>);

impl Doubts {
    pub fn note(&mut self, doubt: Doubt, name: &Cell) {
        self.0.entry(doubt).or_default().insert(quoted(&name.text));
    }

    pub fn report(self, remarks: &mut Remarks) {
        let warning = |(doubt, names): (Doubt, BTreeSet<String>)| {
            format!("{}: {}", listed(&Vec::from_iter(names)), doubt.sentence())
        };
        remarks.warnings.extend(self.0.into_iter().map(warning));
    }
}
