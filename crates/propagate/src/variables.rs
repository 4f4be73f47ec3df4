//! The standardised inputs that expansions are written in.

use super::correlations::Correlations;
use super::cumulants::{self, OwnCumulants};
use momex_numeric::{Distribution, DoubleDouble, NoDensity};
use momex_prove::inputs::{Missing, NumericInput};
use momex_syntax::{Diagnostic, Span};
use momex_tables::listed;
use std::sync::Arc;

#[derive(Debug, Default)]
pub struct Variables {
    pub list: Vec<Variable>,
    pub shapes: Vec<Standardised>,
    pub correlations: Correlations,
}

#[derive(Debug)]
pub struct Variable {
    pub name: Arc<str>,
    /// An index into [`Variables::shapes`].
    pub shape: u32,
    /// The degrees of freedom of its standard uncertainty.
    pub dof: f64,
    /// For a Student t, its scale over the sd that it is standardised by.
    pub student_scale: Option<f64>,
}

impl Variable {
    pub fn new(name: Arc<str>, shape: u32) -> Self {
        Self {
            name,
            shape,
            dof: f64::INFINITY,
            student_scale: None,
        }
    }

    pub fn of(name: &str, shape: u32, input: &NumericInput) -> Self {
        let dof = input
            .parameters
            .iter()
            .find(|(name, _)| *name == "dof" && input.name == "student_t");
        let dof = dof.map(|(_, dof)| DoubleDouble::from(dof).value());
        Self {
            dof: dof.unwrap_or(f64::INFINITY),
            student_scale: dof.map(|dof| {
                if input.sd.is_ok() {
                    ((dof - 2.0) / dof).sqrt()
                } else {
                    1.0
                }
            }),
            ..Self::new(name.into(), shape)
        }
    }
}

impl Variables {
    pub fn name(&self, input: u32) -> &Arc<str> {
        &self.list[input as usize].name
    }

    /// What the GUM takes as its standard uncertainty, in units of its sd.
    pub fn standard_uncertainty(&self, input: u32) -> Option<f64> {
        let sd = || self.shape(input).moments[2].ok().map(|_| 1.0);
        self.list[input as usize].student_scale.or_else(sd)
    }

    /// Why some of these inputs cannot be sampled, as a clause.
    pub fn why_unsampled(&self, inputs: impl IntoIterator<Item = u32>) -> Option<String> {
        let mut names = Vec::new();
        for input in inputs {
            match &self.shape(input).distribution {
                Ok(_) => {}
                Err(NoDensity::OnlyMoments(_)) => names.push(&**self.name(input)),
                Err(cause) => {
                    return Some(format!("{} cannot be sampled: {cause}", self.name(input)));
                }
            }
        }
        (!names.is_empty()).then(|| format!("only moments are known of {}", listed(&names)))
    }

    pub fn shape(&self, input: u32) -> &Standardised {
        &self.shapes[self.list[input as usize].shape as usize]
    }
}

/// What standardises an input. Its median and scale stand in for a mean and an sd that do not exist.
#[derive(Clone, Copy, Debug)]
pub struct Located {
    pub mean: DoubleDouble,
    pub sd: f64,
}

impl Located {
    /// Of an input that is declared at this place.
    pub fn of(input: &NumericInput, place: Span) -> Result<Self, Diagnostic> {
        let refusal = |message: &str, help: &str| Diagnostic::new(place, message).help(help);
        let mean = DoubleDouble::from(&input.expansion_point());
        let sd = match input.sd {
            Ok(sd) => Some(sd),
            Err(Missing::DoesNotExist) => Some(input.scale),
            Err(Missing::TooLarge) => None,
            Err(Missing::NotGiven) => {
                return Err(refusal(
                    "this input has no standard deviation, so it cannot be propagated",
                    "use `moments(mean=…, sd=…)`, with `corr` for what it shares with others",
                ));
            }
        };
        match sd.filter(|sd| sd.is_normal() && mean.value().is_finite()) {
            Some(sd) => Ok(Self { mean, sd }),
            None => Err(refusal(
                "this input's mean or sd could not be found within the range of a double",
                "check its parameters, or use another unit",
            )),
        }
    }
}

/// An input's standardised moment of any order.
pub fn moment(input: &NumericInput, order: u32) -> Result<f64, Missing> {
    match order {
        0 => Ok(1.0),
        1 => input.mean.as_ref().map(|_| 0.0).map_err(|missing| *missing),
        _ => input.standardised(order),
    }
}

/// A distribution with mean 0 and sd 1.
#[derive(Debug)]
pub struct Standardised {
    /// By order, up to four times that of the expansion.
    pub moments: Vec<Result<f64, Missing>>,
    /// By order. A missing moment counts as 0 here; results that depend on it are not reported.
    pub cumulants: [f64; 9],
    pub own: OwnCumulants,
    pub normal: bool,
    pub distribution: Result<Distribution, NoDensity>,
}

impl Standardised {
    pub fn of(input: &NumericInput, located: Located, order: u32) -> Self {
        let moments: Vec<_> = (0..=4 * order).map(|n| moment(input, n)).collect();
        let distribution = input.distribution();
        let cumulants = cumulants::from_moments(|n| moments[n].unwrap_or(0.0));
        Self {
            own: OwnCumulants::new(&cumulants),
            cumulants,
            moments,
            normal: input.is_normal,
            distribution: distribution
                .map(|distribution| distribution.standardised(located.mean, located.sd)),
        }
    }

    /// Makes it another member of its family, of which only these moments are known.
    pub fn set_moments(&mut self, moments: [Result<f64, Missing>; 9]) {
        self.cumulants = cumulants::from_moments(|n| moments[n].unwrap_or(0.0));
        self.own = OwnCumulants::new(&self.cumulants);
        self.moments = moments.to_vec();
        self.distribution = Err(NoDensity::OnlyMoments(String::new()));
    }

    /// Whether it has every moment that second order can need.
    pub fn is_complete(&self) -> bool {
        self.moments[..=8].iter().all(Result::is_ok)
    }
}
