//! An output's density: that of its expansion where this is known, or else Monte Carlo's.

use super::draft::Draft;
use super::second_order::{Expansion, Quadratic};
use super::variables::Variables;
use crate::options::Options;
use crate::result::{Curve, Density, DensityMethod, MonteCarlo};
use momex_numeric::density::Sum;
use momex_numeric::{NoDensity, ONE_SIGMA};
use momex_tables::listed;

const CURVE_BINS: usize = 200;
/// Diagonalising more coupled normal inputs would take far longer than all the rest.
const MOST_COUPLED: usize = 500;

/// Known for a sum of one-input terms and a quadratic in normal inputs.
pub fn of_expansion(
    expansion: &Expansion,
    uncorrelated: &Quadratic,
    variables: &Variables,
    options: &Options,
) -> Option<Density> {
    let method = if expansion.exact {
        DensityMethod::Exact
    } else {
        DensityMethod::Expansion
    };
    let coupled = uncorrelated.coupled();
    let correlations = &variables.correlations;
    if !correlations.is_empty()
        && correlations
            .among(&expansion.quadratic.inputs())
            .any(|(_, link)| !link.jointly_normal)
    {
        return None;
    }
    if uncorrelated.coefficients().next().is_none() {
        let value = expansion.centre.value();
        let (interval, shortest) = ([value; 2], [value; 2]);
        return expansion.exact.then_some(Density {
            method,
            mode: Some(value),
            median: value,
            interval,
            shortest,
            one_sigma: [value; 2],
            curve: None,
        });
    }
    if coupled.len() > MOST_COUPLED || !coupled.iter().all(|&input| variables.shape(input).normal) {
        return None;
    }
    let (mut sum, scale) = (Sum::new(expansion.centre), expansion.scale);
    let place = |input: u32| crate::correlations::place_in(&coupled, input);
    for (input, a, b) in uncorrelated
        .by_input()
        .filter(|&(input, ..)| place(input).is_none())
    {
        let coefficients = [a * scale, b * scale];
        sum.add(
            variables.shape(input).distribution.as_ref().ok()?,
            &coefficients,
        );
    }
    if !coupled.is_empty() {
        let linear: Vec<f64> = coupled
            .iter()
            .map(|&input| uncorrelated.a(input) * scale)
            .collect();
        let product = |&(i, j, b): &(u32, u32, f64)| {
            Some((
                place(i)?,
                place(j)?,
                b * scale * if i == j { 1.0 } else { 2.0 },
            ))
        };
        let products: Vec<_> = uncorrelated.square.iter().filter_map(product).collect();
        sum.add_gaussian_form(&linear, &products, &[]).ok()?;
    }
    let density = sum.density(options.coverage).ok()?;
    let (median, interval, shortest) = (density.median, density.interval, density.shortest);
    let curve = options
        .curves
        .then(|| Curve::through(&density.curve(CURVE_BINS)))
        .flatten();
    let finite = interval.iter().chain(&shortest).all(|end| end.is_finite());
    finite.then_some(Density {
        method,
        mode: density.mode,
        median,
        interval,
        shortest,
        one_sigma: ONE_SIGMA.map(|probability| density.quantile(probability)),
        curve,
    })
}

impl Curve {
    /// From equally spaced points, which become the bins' centres.
    fn through(points: &[(f64, f64)]) -> Option<Self> {
        let step = (points.last()?.0 - points.first()?.0) / (points.len() - 1) as f64;
        let heights = points.iter().map(|point| point.1).collect();
        Self {
            start: points[0].0 - step / 2.0,
            step,
            heights,
        }
        .drawable()
    }

    /// A curve too narrow for doubles is left out.
    pub(super) fn drawable(self) -> Option<Self> {
        (self.step > 1e-300 && self.step.is_finite()).then_some(self)
    }

    /// The centre and the height of each bin.
    pub fn points(&self) -> Vec<(f64, f64)> {
        let point =
            |(bin, &height): (usize, &f64)| (self.start + (bin as f64 + 0.5) * self.step, height);
        self.heights.iter().enumerate().map(point).collect()
    }

    /// The highest point, after smoothing with a Gaussian of this width. Dividing by the weight
    /// that falls within the curve keeps a peak at a hard edge in its place.
    fn peak(&self, width: f64) -> Option<f64> {
        const PER_BIN: usize = 8;
        let (points, width) = (self.points(), width.max(self.step / 2.0));
        let smoothed = |x: f64| {
            let (sum, total) = points
                .iter()
                .fold((0.0, 0.0), |(sum, total), (at, height)| {
                    let weight = (-0.5 * ((x - at) / width).powi(2)).exp();
                    (sum + weight * height, total + weight)
                });
            (x, sum / total)
        };
        let places = (0..=PER_BIN * points.len())
            .map(|k| self.start + self.step * (k as f64 / PER_BIN as f64));
        let best = places.map(smoothed).max_by(|a, b| a.1.total_cmp(&b.1));
        best.map(|best| best.0).filter(|mode| mode.is_finite())
    }
}

pub fn of_trials(trials: &MonteCarlo, histogram: &Curve) -> Density {
    // For a mode, the best width falls as the seventh root of the number of trials.
    let spread = (histogram.step * histogram.heights.len() as f64 / 8.0)
        .min(trials.moments.sd.unwrap_or(f64::INFINITY));
    let mode = histogram.peak(0.8 * spread * (trials.trials as f64).powf(-1.0 / 7.0));
    Density {
        method: DensityMethod::MonteCarlo,
        mode: if trials.moments.sd == Some(0.0) {
            Some(trials.median)
        } else {
            mode
        },
        median: trials.median,
        interval: trials.interval,
        shortest: trials.shortest,
        one_sigma: trials.one_sigma,
        curve: None,
    }
}

/// `untried` says that Monte Carlo was not asked for. Where it was, a warning says why there is none.
pub fn note_on_missing(drafts: &[Draft], variables: &Variables, untried: bool) -> Option<String> {
    let missing = || drafts.iter().filter(|draft| draft.output.density.is_none());
    let names: Vec<&str> = missing().map(|draft| &*draft.output.name).collect();
    let mut parts = missing()
        .flat_map(|draft| &draft.expansion)
        .flat_map(|expansion| &expansion.parts);
    let reason = if parts.any(|part| {
        matches!(
            variables.shape(part.input).distribution,
            Err(NoDensity::OnlyMoments(_))
        )
    }) {
        "only moments are known of an input"
    } else {
        "it needs Monte Carlo (`--trials`)"
    };
    (untried && !names.is_empty())
        .then(|| format!("The density of {} is not given: {reason}.", listed(&names)))
}
