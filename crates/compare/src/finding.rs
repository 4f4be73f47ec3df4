//! What was found of one quantity.

use crate::Quantity;
use momex_number::format::{at_most, shortest};
use std::fmt;

/// How a library's numbers compare with the true ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// Every number has twelve right digits.
    Right,
    /// Some have fewer, but none is grossly wrong at ordinary parameters.
    LosesDigits,
    /// A number at ordinary parameters has fewer than four right digits.
    Wrong,
    /// There is a finite number where the quantity does not exist, or none at ordinary parameters
    /// where it does.
    ExistsWrongly,
}

impl Verdict {
    /// The verdict's word, as JSON has it.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Right => "right",
            Self::LosesDigits => "loses_digits",
            Self::Wrong => "wrong",
            Self::ExistsWrongly => "exists_wrongly",
        }
    }
}

/// The verdict on one quantity. It displays as a few lines for the user.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// What was judged.
    pub quantity: Quantity,
    /// How its numbers compare.
    pub verdict: Verdict,
    /// Whether the verdict is `Right` or `LosesDigits`.
    pub passed: bool,
    /// The point that shows the verdict best.
    pub worst: Discrepancy,
    /// The likely slip.
    pub hint: Option<String>,
    /// How many points were judged.
    pub points: usize,
    /// How many of them are not right to twelve digits.
    pub inaccurate: usize,
    /// How many were left out, as momex did not find the true value there.
    pub skipped: usize,
}

/// A library's number and the true one, at one point.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Discrepancy {
    /// Each parameter with its value.
    pub at: Vec<(String, f64)>,
    /// The library's number, unless that is not finite.
    pub given: Option<f64>,
    /// The correctly rounded value, unless there is none.
    pub truth: Option<f64>,
    /// The difference in units in the last place of the truth, if both are numbers.
    pub ulp: Option<f64>,
}

impl Finding {
    /// Makes lost digits a failure.
    pub fn strict(self) -> Self {
        Self {
            passed: self.verdict == Verdict::Right,
            ..self
        }
    }
}

impl fmt::Display for Discrepancy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let at: Vec<_> = self
            .at
            .iter()
            .map(|(name, value)| format!("{name} = {}", shortest(*value)))
            .collect();
        if !at.is_empty() {
            write!(f, "at {}: ", at.join(", "))?;
        }
        let given = self.given.map_or("no finite value".to_owned(), shortest);
        match self.truth {
            Some(truth) => write!(f, "given {given}, true {}", shortest(truth))?,
            None => write!(f, "given {given}, where none exists")?,
        }
        match self.ulp {
            Some(ulp) if ulp >= 1e4 => write!(f, " ({ulp:.1e} ulp)"),
            Some(ulp) => write!(f, " ({} ulp)", at_most(ulp, 4)),
            None => Ok(()),
        }
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}: {}\n  {}",
            self.quantity.as_str(),
            self.verdict.as_str(),
            self.worst
        )?;
        self.hint
            .iter()
            .try_for_each(|hint| write!(f, "\n  hint: {hint}"))
    }
}
