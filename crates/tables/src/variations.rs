//! What a budget and a table both say: how far each result moved when each source was varied.

use momex_number::DoubleDouble;
use momex_syntax::{Diagnostic, Error, Source, Span};
use std::sync::Arc;

/// The name of a result that the file does not name.
pub(crate) const ONLY_OUTPUT: &str = "Y";
pub(crate) const NO_NOMINAL: &str =
    "No nominal value is given, so it is 0; `--nominal X` gives one.";

#[derive(Debug, Default)]
pub struct Variations {
    pub sources: Vec<UncertaintySource>,
    pub distributions: Vec<WrittenDistribution>,
    pub outputs: Vec<Varied>,
    /// The sheet of a workbook that the places refer to.
    pub(crate) sheet: Option<String>,
}

impl Variations {
    /// A fault at one of the places that these values give.
    pub fn error(&self, file: &Source, fault: Diagnostic) -> Error {
        crate::sheet::error(file, self.sheet.as_deref(), fault)
    }
}

#[derive(Debug)]
pub struct UncertaintySource {
    pub name: Arc<str>,
    /// An index into [`Variations::distributions`].
    pub distribution: u32,
    /// The degrees of freedom of its standard uncertainty, which are infinite unless stated.
    pub dof: f64,
}

/// Only its shape matters, not its location or scale.
#[derive(Debug)]
pub struct WrittenDistribution {
    /// In the language, such as `uniform(lower=-1, upper=1)`.
    pub form: String,
    pub place: Span,
}

impl WrittenDistribution {
    pub(crate) const NORMAL: &str = "normal(mean=0, sd=1)";

    pub(crate) fn normal() -> Self {
        Self {
            form: Self::NORMAL.into(),
            place: Span::default(),
        }
    }
}

#[derive(Debug)]
pub struct Varied {
    pub name: String,
    pub unit: Option<String>,
    pub nominal: DoubleDouble,
    /// In the order of the file. No source occurs twice.
    pub shifts: Vec<Shift>,
}

/// The signed changes of a result when a source goes up and down.
#[derive(Clone, Debug)]
pub struct Shift {
    pub source: u32,
    pub up: DoubleDouble,
    pub down: DoubleDouble,
    pub step: Step,
}

/// How far a source was varied, and how the file says so.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// By ±1σ.
    Sigma,
    /// By ±1σ for want of an `at`, though a `±` suggests limits.
    PlusMinus,
    /// By ±1σ, as a laboratory's header calls it a standard uncertainty.
    Standard,
    /// By its half-width if it is bounded, and otherwise by ±1σ.
    HalfWidth,
    /// From its mode or centre to its two ends, as the cell at this place says.
    Limits(Span),
}
