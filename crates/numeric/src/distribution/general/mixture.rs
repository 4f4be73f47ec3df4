//! One of several distributions, each with its probability.

use super::{cumulative, identity, locate, tail_of};
use crate::distribution::{Cells, Distribution, Nature, Shape, Tail, chart};
use crate::random::Stream;
use crate::search::root;
use std::sync::OnceLock;

#[derive(Debug)]
struct Mixture {
    /// Each as a distribution of the mixture's reduced variable.
    parts: Vec<(f64, Distribution)>,
    boundaries: Vec<[f64; 2]>,
    nature: OnceLock<Nature>,
}

pub(super) fn build(parts: Vec<(f64, Distribution)>) -> Distribution {
    let total: f64 = parts.iter().map(|part| part.0).sum();
    let widest = parts.iter().map(|part| part.1.scale).fold(0.0, f64::max);
    let is_far = parts
        .iter()
        .all(|part| part.1.origin.value().abs() > 256.0 * widest);
    // A power of two divides exactly, so that atoms stay where they are.
    let (origin, scale) = (
        if is_far {
            parts[0].1.origin
        } else {
            0.0.into()
        },
        libm::exp2(libm::log2(widest).round()),
    );
    let parts: Vec<_> = parts
        .iter()
        .map(|(weight, part)| (weight / total, part.standardised(origin, scale)))
        .collect();
    let boundaries = cumulative(&Vec::from_iter(parts.iter().map(|part| part.0)));
    Distribution::of(
        origin,
        scale,
        Mixture {
            parts,
            boundaries,
            nature: OnceLock::new(),
        },
    )
}

impl Mixture {
    fn parts(&self) -> impl Iterator<Item = &Distribution> {
        self.parts.iter().map(|part| &part.1)
    }

    fn masses(&self, u: f64) -> [f64; 2] {
        self.parts.iter().fold([0.0; 2], |sum, (weight, part)| {
            let own = part.reduced_tails(part.reduced(u));
            [sum[0] + weight * own[0], sum[1] + weight * own[1]]
        })
    }
}

fn extremes(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.fold(
        (f64::INFINITY, f64::NEG_INFINITY),
        |(least, most), value| (least.min(value), most.max(value)),
    )
}

impl Shape for Mixture {
    fn density(&self, u: f64) -> f64 {
        self.parts
            .iter()
            .map(|(weight, part)| weight * part.density(u))
            .sum()
    }

    fn support(&self) -> (f64, f64) {
        extremes(
            self.parts().flat_map(|part| {
                <[f64; 2]>::from(part.shape().support()).map(|u| part.value_at(u))
            }),
        )
    }

    fn kinks(&self) -> Vec<f64> {
        let (lower, upper) = self.support();
        let own = |part: &Distribution| {
            part.kinks()
                .into_iter()
                .chain(<[f64; 2]>::from(part.support()))
        };
        chart::ordered(
            self.parts()
                .flat_map(own)
                .filter(|&u| lower < u && u < upper)
                .collect(),
        )
    }

    fn tail(&self) -> Tail {
        tail_of(self)
    }

    fn mode(&self) -> Option<f64> {
        None
    }

    fn tails(&self, u: f64) -> Option<[f64; 2]> {
        Some(self.masses(u))
    }

    /// It lies between the parts' own.
    fn quantile(&self, tails: [f64; 2]) -> Option<f64> {
        let (lower, upper) = extremes(
            self.parts()
                .map(|part| part.value_at(part.reduced_quantile(tails))),
        );
        let excess = |u: f64| {
            if tails[0] <= tails[1] {
                self.masses(u)[0] - tails[0]
            } else {
                tails[1] - self.masses(u)[1]
            }
        };
        let (start, tolerance) = (excess(lower), 1e-16 * (upper - lower));
        if start >= 0.0 {
            return Some(lower);
        }
        let found = root(
            excess,
            (lower, start),
            (upper, excess(upper).max(0.0)),
            tolerance,
        );
        // At a jump, the root is within rounding of an atom.
        let reach = 8.0 * (tolerance + f64::EPSILON * found.abs());
        let atom = |part: &Distribution| {
            let [before, after] =
                [-reach, reach].map(|step| part.reduced_tails(part.reduced(found + step)));
            (before != after).then(|| {
                part.value_at(
                    part.reduced_quantile([0, 1].map(|side| before[side].midpoint(after[side]))),
                )
            })
        };
        Some(
            self.parts()
                .filter(|part| part.nature() == Nature::Ordered)
                .find_map(atom)
                .unwrap_or(found),
        )
    }

    fn sample(&self, stream: &mut Stream, out: &mut [f64]) {
        stream.uniform(out);
        let mut places = vec![Vec::new(); self.parts.len()];
        out.iter()
            .enumerate()
            .for_each(|(place, &p)| places[locate(&self.boundaries, [p, 1.0 - p]).0].push(place));
        for (part, places) in self.parts().zip(places) {
            let mut draws = vec![0.0; places.len()];
            part.shape().sample(stream, &mut draws);
            places
                .into_iter()
                .zip(draws)
                .for_each(|(place, u)| out[place] = part.value_at(u));
        }
    }

    fn panels(&self) -> Vec<f64> {
        let own = |part: &Distribution| {
            Vec::from_iter(
                part.shape()
                    .panels()
                    .into_iter()
                    .map(|t| part.value_at(part.shape().chart(t).0)),
            )
        };
        chart::ordered(
            self.parts()
                .flat_map(own)
                .chain(self.kinks())
                .filter(|u| u.is_finite())
                .collect(),
        )
    }

    fn parameters(&self) -> Vec<f64> {
        identity(self)
    }

    /// Its chart is `u` itself, in which quadrature loses the mass that crowds against a pole.
    fn nature(&self) -> Nature {
        *self
            .nature
            .get_or_init(|| match self.parts().map(Distribution::nature).max() {
                Some(Nature::Continuous)
                    if (Cells::new(self, 1e-13).tails[0][1] - 1.0).abs() < 1e-9 =>
                {
                    Nature::Continuous
                }
                Some(Nature::Sampled) => Nature::Sampled,
                _ => Nature::Ordered,
            })
    }

    fn is_discrete(&self) -> bool {
        self.parts().all(Distribution::is_discrete)
    }

    fn cost(&self) -> f64 {
        // Enough for the search that a quantile needs.
        self.parts().map(|part| 2.0 * part.shape().cost()).sum()
    }

    fn nodes(&self) -> Option<Vec<(f64, f64)>> {
        let own = |(weight, part): &(f64, Distribution)| {
            Vec::from_iter(
                part.nodes()
                    .into_iter()
                    .map(|(u, own)| (part.value_at(u), weight * own)),
            )
        };
        Some(self.parts.iter().flat_map(own).collect())
    }
}
