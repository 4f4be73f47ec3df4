//! The user's polynomial pieces; `u` runs from 0 to 1, and the chart gives each piece a unit stretch.

use super::parameters::{positive, real};
use super::{Distribution, Shape};
use crate::polynomial::{derivative, evaluate, substitute, turning_points};
use crate::random::Stream;
use crate::search::root;
use num_rational::BigRational;
use num_traits::{One, Zero};

/// A stretch of a density, which need not be normalised.
#[derive(Clone, Debug)]
pub struct Piece {
    pub lower: BigRational,
    pub upper: BigRational,
    /// From the constant up.
    pub coefficients: Vec<BigRational>,
}

pub(super) fn build(pieces: &[Piece]) -> Option<Distribution> {
    let holds_mass =
        |piece: &&Piece| piece.lower < piece.upper && !piece.coefficients.iter().all(Zero::is_zero);
    let mut pieces: Vec<&Piece> = pieces.iter().filter(holds_mass).collect();
    pieces.sort_by(|a, b| a.lower.cmp(&b.lower));
    if pieces.windows(2).any(|pair| pair[0].upper > pair[1].lower) {
        return None;
    }
    let origin = &pieces.first()?.lower;
    let width = &pieces.last()?.upper - origin;
    let masses: Vec<_> = pieces.iter().map(|piece| mass_within(piece)).collect();
    let total: BigRational = masses.iter().flatten().sum();
    if total <= BigRational::zero() {
        return None;
    }
    let mut before = BigRational::zero();
    let stretch = |(piece, mass): (&&Piece, &Vec<BigRational>)| {
        let mut cdf: Vec<_> = mass.iter().map(|c| c / &total).collect();
        cdf[0] = before.clone();
        before = cdf.iter().sum();
        let cdf = [0, 1, 2].map(|halves| {
            let mut about = cdf.clone();
            substitute(
                &mut about,
                &BigRational::new(halves.into(), 2.into()),
                &One::one(),
            );
            about.iter().map(real).collect::<Vec<_>>()
        });
        let [lower, upper] = [&piece.lower, &piece.upper].map(|x| real(&((x - origin) / &width)));
        Stretch {
            lower,
            upper,
            weight: cdf.each_ref().map(|cdf| derivative(cdf)),
            cdf,
        }
    };
    let stretches = pieces.iter().zip(&masses).map(stretch).collect();
    Some(Distribution::of(
        origin,
        positive(&width)?,
        Piecewise(stretches),
    ))
}

/// The mass up to a fraction of the piece's width, as a polynomial in that fraction.
fn mass_within(piece: &Piece) -> Vec<BigRational> {
    let width = &piece.upper - &piece.lower;
    let mut local = piece.coefficients.clone();
    substitute(&mut local, &piece.lower, &width);
    let integrated = (local.iter().zip(1..))
        .map(|(c, power)| c * &width / BigRational::from_integer(power.into()));
    std::iter::once(BigRational::zero())
        .chain(integrated)
        .collect()
}

/// Each polynomial is expanded about the start, the middle and the end, and the nearest is used,
/// since a high degree cancels badly far from its centre.
#[derive(Debug)]
struct Stretch {
    lower: f64,
    upper: f64,
    cdf: [Vec<f64>; 3],
    weight: [Vec<f64>; 3],
}

fn nearest(expansions: &[Vec<f64>; 3], fraction: f64) -> f64 {
    let halves = usize::from(fraction > 0.25) + usize::from(fraction > 0.75);
    evaluate(&expansions[halves], fraction - 0.5 * halves as f64).max(0.0)
}

impl Stretch {
    fn at(&self, fraction: f64) -> f64 {
        self.lower + fraction * (self.upper - self.lower)
    }

    fn fraction(&self, u: f64) -> f64 {
        ((u - self.lower) / (self.upper - self.lower)).min(1.0)
    }

    fn density(&self, fraction: f64) -> f64 {
        nearest(&self.weight, fraction) / (self.upper - self.lower)
    }
}

#[derive(Debug)]
struct Piecewise(Vec<Stretch>);

impl Piecewise {
    /// The last stretch that starts at or before `u`, with its number.
    fn holding(&self, u: f64) -> (usize, &Stretch) {
        let index = self.0.partition_point(|stretch| stretch.lower <= u).max(1) - 1;
        (index, &self.0[index])
    }

    fn inverse(&self, below: f64) -> f64 {
        let stretch = &self.0[self
            .0
            .partition_point(|stretch| stretch.cdf[0][0] <= below)
            .max(1)
            - 1];
        let (start, end) = (stretch.cdf[0][0] - below, stretch.cdf[2][0] - below);
        stretch.at(root(
            |x| nearest(&stretch.cdf, x) - below,
            (0.0, start),
            (1.0, end),
            0.0,
        ))
    }
}

impl Shape for Piecewise {
    fn density(&self, u: f64) -> f64 {
        let (_, stretch) = self.holding(u);
        if u > stretch.upper {
            0.0
        } else {
            stretch.density(stretch.fraction(u))
        }
    }

    fn support(&self) -> (f64, f64) {
        (0.0, 1.0)
    }

    fn kinks(&self) -> Vec<f64> {
        let ends = self
            .0
            .iter()
            .flat_map(|stretch| [stretch.lower, stretch.upper]);
        super::chart::ordered(ends.filter(|&u| 0.0 < u && u < 1.0).collect())
    }

    fn mode(&self) -> Option<f64> {
        let mut candidates = Vec::new();
        for stretch in &self.0 {
            let turns = turning_points(&stretch.weight[1], -0.5, 0.5)
                .into_iter()
                .map(|x| x + 0.5);
            candidates.extend(
                turns
                    .chain([0.0, 1.0])
                    .map(|x| (stretch.at(x), stretch.density(x))),
            );
        }
        let (place, height) = candidates
            .iter()
            .copied()
            .max_by(|a, b| a.1.total_cmp(&b.1))?;
        let rival = |&(u, density): &(f64, f64)| {
            density > height * (1.0 - 1e-13) && (u - place).abs() > 1e-14
        };
        (!candidates.iter().any(rival)).then_some(place)
    }

    fn tails(&self, u: f64) -> Option<[f64; 2]> {
        let (_, stretch) = self.holding(u);
        let below = nearest(&stretch.cdf, stretch.fraction(u)).min(1.0);
        Some([below, 1.0 - below])
    }

    fn quantile(&self, [below, _]: [f64; 2]) -> Option<f64> {
        Some(self.inverse(below))
    }

    fn sample(&self, stream: &mut Stream, out: &mut [f64]) {
        stream.uniform(out);
        out.iter_mut().for_each(|p| *p = self.inverse(*p));
    }

    fn panels(&self) -> Vec<f64> {
        (0..=self.0.len()).map(|index| index as f64).collect()
    }

    fn chart(&self, t: f64) -> (f64, f64) {
        let index = (t as usize).min(self.0.len() - 1);
        let (stretch, fraction) = (&self.0[index], t - index as f64);
        (stretch.at(fraction), nearest(&stretch.weight, fraction))
    }

    fn unchart(&self, u: f64) -> f64 {
        let (index, stretch) = self.holding(u);
        index as f64 + stretch.fraction(u)
    }

    fn parameters(&self) -> Vec<f64> {
        let numbers =
            |s: &Stretch| [&[s.lower, s.upper, s.cdf[0].len() as f64], &s.cdf[0][..]].concat();
        self.0.iter().flat_map(numbers).collect()
    }
}
