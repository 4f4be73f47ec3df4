//! One term against the law of all the others, by quadrature.
//!
//! A Fourier series needs its longest wave to span the tails and its shortest to resolve a spike.
//! Here the widest term is integrated as it is, and the others are solved on their own scale.

use super::features::Law;
use super::term::{Term, landmarks, range};
use crate::polynomial::{evaluate, turning_points};
use crate::search::{root, root_between};
use std::f64::consts::PI;
use std::sync::{LazyLock, Mutex, PoisonError};

/// The mass that may be left out of a tail or a stretch.
const NEGLIGIBLE: f64 = 1e-14;
/// A stretch is done when halving the rule's step changes its probability by less than this.
const SETTLED: f64 = 4e-12;
/// Half the step, in spreads, over which the distribution function gives the density.
const STEP: f64 = 4e-6;
/// With more landmarks than this, a law is a sum of so many terms that it is smooth enough.
const MOST_LANDMARKS: usize = 16;

/// The law of `origin + unit × X`.
#[derive(Debug)]
pub(super) struct Placed {
    pub law: Box<dyn Law>,
    pub origin: f64,
    pub unit: f64,
}

impl Placed {
    fn quantile(&self, probability: f64) -> f64 {
        self.origin + self.unit * self.law.quantile(probability)
    }
}

#[derive(Debug)]
pub(super) struct Convolved {
    term: Term,
    rest: Placed,
    /// The input's reduced values between which its density is smooth and the term monotonic.
    cuts: Vec<f64>,
    /// The values between which the rest's distribution function is smooth and of one scale.
    levels: Vec<f64>,
    support: [f64; 2],
    landmarks: Vec<f64>,
    spread: f64,
    seen: Mutex<Seen>,
}

#[derive(Debug)]
struct Seen {
    /// Points of the distribution function, in order. They bracket the next quantile.
    points: Vec<(f64, f64)>,
    noise: f64,
}

fn sorted(values: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut values = Vec::from_iter(values.into_iter().filter(|value| value.is_finite()));
    values.sort_by(f64::total_cmp);
    values.dedup();
    values
}

impl Convolved {
    /// The law of `(term + rest − origin)/unit`, unless its tails pass the range of doubles.
    pub fn new(term: &Term, rest: Placed, origin: f64, unit: f64) -> Option<Self> {
        let term = Term {
            input: term.input.clone(),
            coefficients: term.coefficients.iter().map(|c| c / unit).collect(),
        };
        let rest = Placed {
            origin: (rest.origin - origin) / unit,
            unit: rest.unit / unit,
            ..rest
        };
        let (shape, coefficients) = (term.input.shape(), &term.coefficients);
        let [lower, upper] = term.within(NEGLIGIBLE);
        let panels = shape.panels().into_iter().map(|t| shape.chart(t).0);
        let inner = panels.chain(turning_points(coefficients, lower, upper));
        let cuts = sorted(
            inner
                .filter(|&u| lower < u && u < upper)
                .chain([lower, upper]),
        );

        let mut marks = sorted(
            rest.law
                .landmarks()
                .iter()
                .map(|x| rest.origin + rest.unit * x),
        );
        if marks.len() > MOST_LANDMARKS {
            marks.clear();
        }
        let tails = [1e-13, 1e-7, 2e-3].into_iter().flat_map(|p| [p, 1.0 - p]);
        let quantiles = tails.chain([0.0, 0.5, 1.0]).map(|p| rest.quantile(p));
        let levels = sorted(quantiles.chain(marks.iter().copied()));

        let [least, most] = range(coefficients, lower, upper);
        let points = vec![(least + levels.first()?, 0.0), (most + levels.last()?, 1.0)];
        let ends = range(coefficients, shape.support().0, shape.support().1);
        let own = landmarks(&term.input, coefficients);
        (points[1].0 - points[0].0).is_finite().then(|| Self {
            support: [ends[0] + rest.quantile(0.0), ends[1] + rest.quantile(1.0)],
            landmarks: Vec::from_iter(own.iter().flat_map(|x| marks.iter().map(move |y| x + y))),
            spread: libm::hypot(term.width(0.05), rest.quantile(0.95) - rest.quantile(0.05)) / 4.0,
            seen: Mutex::new(Seen {
                points,
                noise: SETTLED,
            }),
            term,
            rest,
            cuts,
            levels,
        })
    }

    /// A bound on the error of the quadratures so far.
    pub fn noise(&self) -> f64 {
        self.seen().noise
    }

    fn seen(&self) -> std::sync::MutexGuard<'_, Seen> {
        self.seen.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The cuts, and the inputs at which the rest would have to be at one of its levels to make `x`.
    fn stretches(&self, x: f64) -> Vec<f64> {
        let mut edges = self.cuts.clone();
        for pair in self.cuts.windows(2) {
            for level in &self.levels {
                let excess = |u| evaluate(&self.term.coefficients, u) - (x - level);
                if (excess(pair[0]) < 0.0) != (excess(pair[1]) < 0.0) {
                    edges.push(root_between(excess, pair[0], pair[1], 0.0));
                }
            }
        }
        sorted(edges)
    }
}

impl Law for Convolved {
    fn cdf(&self, x: f64) -> f64 {
        let Self { term, rest, .. } = self;
        let shape = term.input.shape();
        let given = |u| {
            rest.law
                .cdf((x - rest.origin - evaluate(&term.coefficients, u)) / rest.unit)
        };
        let edge = |u| (u, term.input.reduced_tails(u)[0], given(u));
        let edges = Vec::from_iter(self.stretches(x).into_iter().map(edge));
        let (mut total, mut noise) = (0.0, 0.0);
        for (&(from, below, first), &(to, up_to, last)) in edges.iter().zip(&edges[1..]) {
            let (mass, typical) = (up_to - below, first.midpoint(last));
            total += mass * typical;
            if mass * (last - first).abs() > NEGLIGIBLE {
                let remainder = |t| {
                    let (u, weight) = shape.chart(t);
                    weight * (given(u) - typical)
                };
                let (value, change) = tanh_sinh(remainder, shape.unchart(from), shape.unchart(to));
                (total, noise) = (total + value, noise + change);
            }
        }
        let mut seen = self.seen();
        seen.noise = seen.noise.max(if total.is_finite() { noise } else { 1.0 });
        total
    }

    fn density(&self, x: f64) -> f64 {
        let step = STEP * self.spread;
        (self.cdf(x + step) - self.cdf(x - step)) / (2.0 * step)
    }

    fn quantile(&self, probability: f64) -> f64 {
        if probability <= 0.0 || probability >= 1.0 {
            return self.support[usize::from(probability > 0.0)];
        }
        let [lower, upper] = {
            let points = &self.seen().points;
            let next = points.partition_point(|point| point.1 < probability);
            [next - 1, next].map(|place| (points[place].0, points[place].1 - probability))
        };
        let excess = |x| {
            let below = self.cdf(x);
            let points = &mut self.seen().points;
            let place = points.partition_point(|point| point.0 < x);
            points.insert(place, (x, below.clamp(0.0, 1.0)));
            below - probability
        };
        root(excess, lower, upper, 1e-12 * self.spread)
    }

    fn spread(&self) -> f64 {
        self.spread
    }

    fn landmarks(&self) -> &[f64] {
        &self.landmarks
    }

    fn blur(&self) -> f64 {
        STEP * self.spread
    }

    fn density_noise(&self) -> f64 {
        self.noise() / (STEP * self.spread)
    }
}

/// The integral, and its last change. The rule is at home with a singularity at or near an end.
fn tanh_sinh(f: impl Fn(f64) -> f64, from: f64, to: f64) -> (f64, f64) {
    const FINEST: usize = 64;
    /// At each multiple of 1/`FINEST` up to 3: the distance from an end, and the weight.
    static NODES: LazyLock<Vec<(f64, f64)>> = LazyLock::new(|| {
        let node = |k: usize| {
            let t = k as f64 / FINEST as f64;
            let near = 1.0 / (1.0 + libm::exp(PI * libm::sinh(t)));
            (near, PI * libm::cosh(t) * near * (1.0 - near))
        };
        (0..=3 * FINEST).map(node).collect()
    });
    let width = to - from;
    let add = |first: usize, stride: usize| -> f64 {
        let both =
            |&(near, weight): &(f64, f64)| weight * (f(from + near * width) + f(to - near * width));
        NODES[first..].iter().step_by(stride).map(both).sum()
    };
    let mut stride = FINEST / 2;
    let mut sum = NODES[0].1 * f(from.midpoint(to)) + add(stride, stride);
    loop {
        let further = add(stride / 2, stride);
        (stride, sum) = (stride / 2, sum + further);
        let scale = width * stride as f64 / FINEST as f64;
        let change = ((2.0 * further - sum) * scale).abs();
        if change < SETTLED || stride == 1 {
            return (sum * scale, change);
        }
    }
}
