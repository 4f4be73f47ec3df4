//! Any distribution, from its density or its mass as an expression, and distributions made of others.
//!
//! The expression is evaluated in ball arithmetic, so that neither its size nor cancellation costs
//! digits. Its logarithm is interpolated once, and all else works on that table.

mod chebyshev;
mod composite;
mod formula;
mod lattice;
mod mapped;
mod mixture;
mod ray;
mod survey;
mod table;

use super::{Distribution, Shape, Tail};
use crate::DoubleDouble;
use crate::quadrature::{Integral, Status, gauss};
use momex_ball::{Ball, Expression, WideFloat};
use std::fmt;

/// A stretch on which a density is smooth but for kinks. It need not be normalised.
#[derive(Clone, Debug)]
pub struct Piece {
    /// One that is `None` is infinite. A mass includes both.
    pub ends: [Option<Ball>; 2],
    /// In one variable.
    pub density: Expression,
}

/// It displays as a clause about the distribution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Untabulated {
    /// More bits may help.
    Imprecise,
    NoMass,
    OutOfRange,
    TooRough,
}

impl fmt::Display for Untabulated {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Imprecise => "its density loses too many digits when it is evaluated",
            Self::NoMass => "no place was found where its probability lies",
            Self::OutOfRange => "some of its probability lies beyond the range of doubles",
            Self::TooRough => "its density has too many peaks, zeros or poles to be tabulated",
        })
    }
}

impl std::error::Error for Untabulated {}

#[derive(Clone, Debug)]
pub struct Tabulated {
    pub distribution: Distribution,
    /// What the pieces added up to. Sampling can miss a spike, so compare this with a value from elsewhere.
    pub total: WideFloat,
}

/// Of pieces in rising order, whose balls have this precision.
pub fn density(pieces: &[Piece], precision: u64) -> Result<Tabulated, Untabulated> {
    table::build(survey::Survey::new(pieces, precision)?)
}

/// The same on the whole numbers.
pub fn mass(pieces: &[Piece], precision: u64) -> Result<Tabulated, Untabulated> {
    lattice::build(pieces, precision)
}

/// The distribution of a function of one variable, which rises or falls throughout, with its slope.
pub fn monotonic(
    variable: Distribution,
    map: &Expression,
    slope: &Expression,
    rises: bool,
) -> Distribution {
    match variable.nature() {
        super::Nature::Sampled => function(vec![variable], map),
        _ => mapped::build(variable, map, slope, rises),
    }
}

/// The distribution of any function of independent variables.
pub fn function(variables: Vec<Distribution>, map: &Expression) -> Distribution {
    composite::build(variables, map)
}

/// Of parts with positive weights.
pub fn mixture(parts: Vec<(f64, Distribution)>) -> Distribution {
    mixture::build(parts)
}

/// The mean, and then the central moments from order 2 to `highest`, by a fixed rule on each cell of
/// the table. The error is what the far tail gives, which bounds what the table leaves out.
pub fn moments(distribution: &Distribution, highest: usize) -> Vec<Integral> {
    let least = distribution.shape().least_resolved_mass();
    let nodes = distribution.nodes();
    let mean = reduced_mean(&nodes);
    let mut sums = vec![(DoubleDouble::from(0.0), 0.0, 0.0); highest];
    for &(u, weight) in &nodes {
        // Starting from the weight keeps a far tail from overflowing.
        let mut term = weight;
        for (sum, size, far) in &mut sums {
            term *= (u - mean) * distribution.scale;
            *sum = *sum + term;
            *size += term.abs();
            *far += if weight < least { term.abs() } else { 0.0 };
        }
    }
    let integral = |(order, (sum, size, far)): (usize, (DoubleDouble, f64, f64))| Integral {
        value: if order == 0 {
            distribution.restored(mean)
        } else {
            sum
        }
        .value(),
        error: far,
        status: if far <= 1e-10 * size && size.is_finite() {
            Status::Converged
        } else {
            Status::HeavyTail
        },
    };
    sums.into_iter().enumerate().map(integral).collect()
}

pub fn mean(distribution: &Distribution) -> DoubleDouble {
    distribution.restored(reduced_mean(&distribution.nodes()))
}

fn reduced_mean(nodes: &[(f64, f64)]) -> f64 {
    let terms = nodes.iter().map(|(u, weight)| u * weight);
    terms
        .fold(DoubleDouble::from(0.0), |sum, term| sum + term)
        .value()
}

impl Distribution {
    pub fn is_discrete(&self) -> bool {
        self.shape().is_discrete()
    }

    /// The density at each point, or the probability if the distribution is discrete.
    pub fn heights(&self, points: &[f64]) -> Vec<f64> {
        if !self.is_discrete() {
            return points.iter().map(|&x| self.density(x)).collect();
        }
        let atoms = self.nodes();
        let probability = |&x: &f64| {
            let is_at = |atom: &&(f64, f64)| (self.value_at(atom.0) - x).abs() <= 1e-12 * x.abs();
            atoms
                .iter()
                .filter(is_at)
                .fold(0.0, |sum, atom| sum + atom.1)
        };
        points.iter().map(probability).collect()
    }

    /// Reduced values with probabilities that integrate a smooth function.
    fn nodes(&self) -> Vec<(f64, f64)> {
        self.shape().nodes().unwrap_or_else(|| {
            let nodes = self
                .cells()
                .edges
                .windows(2)
                .flat_map(|cell| gauss::nodes(cell[0], cell[1]));
            nodes
                .map(|(t, weight)| (self.shape().chart(t), weight))
                .map(|((u, density), weight)| (u, density * weight))
                .collect()
        })
    }

    /// The value at a reduced one, in plain doubles.
    fn value_at(&self, u: f64) -> f64 {
        self.origin.value() + self.scale * u
    }
}

/// How fast the tails fall, judged from far quantiles. It only chooses among methods, so an order
/// that is near 2 is given the benefit of the doubt.
fn tail_of(shape: &dyn Shape) -> Tail {
    let (lower, upper) = shape.support();
    let at = |tails: [f64; 2]| shape.quantile(tails).unwrap_or(f64::NAN);
    let median = at([0.5; 2]);
    let order = |near: [f64; 2], far: [f64; 2]| {
        libm::log(1e5) / libm::log((at(far) - median) / (at(near) - median))
    };
    let sides = [
        (lower, [1e-10, 1.0], [1e-15, 1.0]),
        (upper, [1.0, 1e-10], [1.0, 1e-15]),
    ];
    match sides
        .into_iter()
        .filter(|side| side.0.is_infinite())
        .map(|side| order(side.1, side.2))
        .reduce(f64::min)
    {
        None => Tail::Bounded,
        Some(order) if order < 20.0 => Tail::Algebraic {
            order: if order > 1.8 { order.max(2.01) } else { order },
        },
        Some(_) => Tail::Exponential { power: 1.0 },
    }
}

/// Tells apart shapes that have no parameters to compare.
fn identity<T>(shape: &T) -> Vec<f64> {
    vec![std::ptr::from_ref(shape).addr() as f64]
}

/// The masses below and above each boundary of parts with these probabilities.
fn cumulative(masses: &[f64]) -> Vec<[f64; 2]> {
    let mut tails = vec![[0.0; 2]; masses.len() + 1];
    for (forward, backward) in (0..masses.len()).zip((0..masses.len()).rev()) {
        tails[forward + 1][0] = tails[forward][0] + masses[forward];
        tails[backward][1] = tails[backward + 1][1] + masses[backward];
    }
    tails
}

/// The first part that reaches a quantile, and the shares of that part below and above it.
fn locate(boundaries: &[[f64; 2]], [below, above]: [f64; 2]) -> (usize, [f64; 2]) {
    let side = usize::from(below > above);
    let passed = boundaries[1..].partition_point(|tails| {
        if side == 0 {
            tails[0] < below
        } else {
            tails[1] > above
        }
    });
    let part = passed.min(boundaries.len() - 2);
    let (near, far) = (
        boundaries[part + side][side],
        boundaries[part + 1 - side][side],
    );
    let share = ([below, above][side] - near) / (far - near);
    // A part with no mass gives 0/0.
    let share = if share > 0.0 { share.min(1.0) } else { 0.0 };
    (
        part,
        if side == 0 {
            [share, 1.0 - share]
        } else {
            [1.0 - share, share]
        },
    )
}
