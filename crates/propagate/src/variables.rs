//! The standardised inputs that expansions are written in.

use super::correlations::Correlations;
use super::second_order::OwnCumulants;
use momex_numeric::{Distribution, DoubleDouble};
use momex_prove::inputs::{Inputs, Missing, NumericInput};
use std::sync::Arc;

#[derive(Debug, Default)]
pub struct Variables {
    pub list: Vec<Variable>,
    pub shapes: Vec<Shape>,
    pub correlations: Correlations,
}

#[derive(Debug)]
pub struct Variable {
    pub name: Arc<str>,
    /// An index into [`Variables::shapes`].
    pub shape: u32,
}

impl Variables {
    pub fn name(&self, input: u32) -> &Arc<str> {
        &self.list[input as usize].name
    }

    pub fn shape(&self, input: u32) -> &Shape {
        &self.shapes[self.list[input as usize].shape as usize]
    }
}

/// What standardises an input. Its centre and scale stand in for a mean and an sd that do not exist.
#[derive(Clone, Copy, Debug)]
pub struct Located {
    pub mean: DoubleDouble,
    pub sd: f64,
}

impl Located {
    /// Fails with a cause and a fix.
    pub fn of(input: &NumericInput) -> Result<Self, (&'static str, &'static str)> {
        let mean = DoubleDouble::from(input.mean.as_ref().unwrap_or(&input.centre));
        let scale = || input.parameters.iter().find(|(name, _)| *name == "scale");
        let sd = match input.sd {
            Ok(sd) => Some(sd),
            Err(Missing::DoesNotExist) => {
                scale().map(|(_, scale)| DoubleDouble::from(scale).value())
            }
            Err(Missing::TooLarge) => None,
            Err(Missing::NotGiven) => {
                return Err((
                    "this input has no standard deviation, so it cannot be propagated",
                    "use `moments(mean=…, sd=…)`, with `corr` for what it shares with others",
                ));
            }
        };
        match sd.filter(|sd| sd.is_normal() && mean.value().is_finite()) {
            Some(sd) => Ok(Self { mean, sd }),
            None => Err((
                "this input's mean or sd is beyond the range of a double",
                "check its parameters, or use another unit",
            )),
        }
    }
}

/// A distribution with mean 0 and sd 1.
#[derive(Debug)]
pub struct Shape {
    /// By order, up to four times that of the expansion.
    pub moments: Vec<Result<f64, Missing>>,
    /// By order. A missing moment counts as 0 here; results that depend on it are not reported.
    pub cumulants: [f64; 9],
    pub own: OwnCumulants,
    pub normal: bool,
    /// `None` if only moments are known.
    pub distribution: Option<Distribution>,
}

impl Shape {
    pub fn of(input: &NumericInput, located: Located, order: u32) -> Self {
        let moment = |n: u32| match n {
            0 => Ok(1.0),
            1 => input.mean.as_ref().map(|_| 0.0).map_err(|missing| *missing),
            _ => input.standardised(n),
        };
        let moments: Vec<_> = (0..=4 * order).map(moment).collect();
        let distribution = input.distribution().ok();
        let cumulants = cumulants(|n| moments[n].unwrap_or(0.0));
        Self {
            own: OwnCumulants::new(&cumulants),
            cumulants,
            moments,
            normal: input.name == "normal",
            distribution: distribution
                .map(|distribution| distribution.standardised(located.mean, located.sd)),
        }
    }

    pub fn normal() -> Self {
        let program = momex_syntax::read_distribution("normal(mean=0, sd=1)").expect("it is valid");
        let inputs = Inputs::new(&program).expect("it is in the catalogue");
        Self::of(
            inputs.get(0),
            Located {
                mean: DoubleDouble::default(),
                sd: 1.0,
            },
            2,
        )
    }

    /// Whether it has every moment that second order can need.
    pub fn is_complete(&self) -> bool {
        self.moments[..=8].iter().all(Result::is_ok)
    }
}

/// From `m_n = Σ_k C(n−1, k−1) κ_k m_(n−k)`.
fn cumulants(moment: impl Fn(usize) -> f64) -> [f64; 9] {
    let mut cumulants = [0.0; 9];
    for n in 1..=8 {
        let (mut rest, mut binomial) = (DoubleDouble::from(moment(n)), 1);
        for (k, &cumulant) in cumulants.iter().enumerate().take(n).skip(1) {
            rest = rest - DoubleDouble::from(cumulant) * moment(n - k) * binomial as f64;
            binomial = binomial * (n - k) / k;
        }
        cumulants[n] = rest.value();
    }
    cumulants
}
