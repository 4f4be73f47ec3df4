//! What a budget and a table both say: how far each result moved when each source was varied.

use super::decimal::Amount;
use super::hepdata::layout::Layout;
use super::problem::{Draft, Problem, select};
use super::second_order::Expansion;
use super::simulation::Simulation;
use super::variables::Variables;
use super::{Down, Options, Output};
use momex_numeric::DoubleDouble;
use momex_syntax::{Error, Refusal, Source};
use rayon::prelude::*;
use std::sync::Arc;

#[derive(Debug, Default)]
pub struct Variations {
    pub sources: Variables,
    pub outputs: Vec<Varied>,
}

#[derive(Debug)]
pub struct Varied {
    pub name: String,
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
    /// The source's lower end, centre and upper end in standard deviations from its mean, if it
    /// was varied to its limits and not by ±1σ.
    pub limits: Option<Arc<[f64; 3]>>,
}

impl Variations {
    pub fn into_problem(
        self,
        mut layout: Option<Layout>,
        source: &Source,
        options: &Options,
    ) -> Result<Problem, Error> {
        let Self {
            sources: variables,
            outputs,
        } = self;
        let names: Vec<&str> = outputs.iter().map(|output| &*output.name).collect();
        let chosen = select(&names, (0..names.len()).collect(), source, options)?;
        let mut drafts: Vec<Draft> = chosen
            .par_iter()
            .map(|&place| outputs[place].draft())
            .collect();
        let overflows = |expansion: &Expansion| {
            !expansion.scale.is_finite() || !expansion.quadratic.coefficients().all(f64::is_finite)
        };
        if drafts
            .iter()
            .flat_map(|draft| &draft.expansion)
            .any(overflows)
        {
            return Err(
                Error::in_file(source.name(), "a shift is too large for a double")
                    .with_help("use another unit"),
            );
        }
        if let Some(layout) = &mut layout {
            layout.points = chosen
                .iter()
                .map(|&place| std::mem::take(&mut layout.points[place]))
                .collect();
            for (point, expansion) in layout
                .points
                .iter_mut()
                .zip(drafts.iter().flat_map(|draft| &draft.expansion))
            {
                (point
                    .errors
                    .iter_mut()
                    .zip(expansion.symmetrised(&variables)))
                .for_each(|(error, size)| error.1 = size);
            }
        }
        let asked = options.trials.is_some_and(|trials| trials > 0);
        let simulation = asked
            .then(|| Simulation::of_parabolas(&drafts, &variables))
            .flatten();
        if asked && simulation.is_none() {
            let warning = "there is no Monte Carlo, as only moments are known of a source";
            drafts
                .iter_mut()
                .for_each(|draft| draft.warnings.push(warning.into()));
        }
        Ok(Problem {
            variables,
            drafts,
            simulation,
            layout,
        })
    }
}

impl Varied {
    fn draft(&self) -> Draft {
        let output = Output {
            name: self.name.clone(),
            nominal: Some(self.nominal.value()),
            ..Output::default()
        };
        Draft::new(output, Some(Expansion::of_shifts(self)))
    }
}

/// Gathers the evidence on whether a file's downward shifts carry their signs.
#[derive(Debug)]
pub struct SignEvidence<Place> {
    any_signed: bool,
    both_positive: Option<Place>,
}

impl<Place> SignEvidence<Place> {
    pub fn new() -> Self {
        Self {
            any_signed: false,
            both_positive: None,
        }
    }

    /// Notes a pair of written shifts, and gives the downward one with its sign.
    pub fn read(&mut self, up: Amount, down: Amount, rule: Option<Down>, place: Place) -> Amount {
        let (rise, fall) = (up.number.value(), down.number.value());
        self.any_signed |= down.signed;
        if rule.is_none() && rise > 0.0 && fall > 0.0 {
            self.both_positive.get_or_insert(place);
        }
        if rule == Some(Down::Magnitude) && (rise < 0.0) != (fall > 0.0) {
            down.negated()
        } else {
            down
        }
    }

    /// The first pair that could be read either way, unless the file or an option settles it.
    pub fn doubt(self) -> Option<Place> {
        self.both_positive.filter(|_| !self.any_signed)
    }
}

pub const SIGN_HELP: &str = "pass `--down magnitude` if the minus signs were left out, or \
                             `--down signed` if the result really rises both ways";
