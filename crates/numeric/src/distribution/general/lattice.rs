//! A mass on the whole numbers. Near its ends and its peak, each value is listed.
//!
//! Further out, the mass changes so slowly that a sum is the integral from half below its first term to
//! half above its last (the midpoint rule). There it is tabulated as a density, whose draws are rounded.

use super::ray::{height, is_sharp, log_ratio};
use super::survey::is_negligible;
use super::{Piece, Tabulated, Untabulated, cumulative, identity, locate, tail_of};
use crate::distribution::{Distribution, Nature, Shape, Tail};
use crate::random::Stream;
use momex_ball::{Ball, WideFloat};
use std::collections::BTreeMap;

/// How many values are listed on each side of an end or of the peak.
const REACH: i64 = 1024;
/// Doubles hold every whole number up to this.
const LARGEST: i64 = 1 << 52;

#[derive(Debug)]
enum Part {
    Atom(f64),
    Run(Distribution),
}

/// One piece, with the masses found so far.
struct Lister<'a> {
    piece: &'a Piece,
    precision: u64,
    ends: [i64; 2],
    known: BTreeMap<i64, WideFloat>,
}

/// The distances 0, 1, 2, 4, ….
fn doubling() -> impl Iterator<Item = i64> {
    (0..54).map(|bits| (1 << bits) >> 1)
}

impl<'a> Lister<'a> {
    fn new(piece: &'a Piece, precision: u64) -> Result<Self, Untabulated> {
        let end = |side: usize, far: i64| match &piece.ends[side] {
            Some(end) => end
                .nearest_integer()
                .as_integer()
                .filter(|end| end.abs() < LARGEST)
                .ok_or(Untabulated::OutOfRange),
            None => Ok(far),
        };
        Ok(Self {
            piece,
            precision,
            ends: [end(0, -LARGEST)?, end(1, LARGEST)?],
            known: BTreeMap::new(),
        })
    }

    fn mass(&mut self, k: i64) -> WideFloat {
        if !(self.ends[0]..=self.ends[1]).contains(&k) {
            return WideFloat::ZERO;
        }
        *self
            .known
            .entry(k)
            .or_insert_with(|| height(&self.piece.density, Ball::integer(k, self.precision)))
    }

    fn anchors(&self) -> Vec<i64> {
        self.ends
            .into_iter()
            .filter(|end| end.abs() < LARGEST)
            .chain([0.clamp(self.ends[0], self.ends[1])])
            .collect()
    }

    /// By a scan in doubling steps, and then a compass search.
    fn peak(&mut self) -> Option<i64> {
        let mut best = (0, 1, WideFloat::ZERO);
        for (anchor, direction) in self
            .anchors()
            .into_iter()
            .flat_map(|anchor| [(anchor, 1), (anchor, -1)])
        {
            let mut own = WideFloat::ZERO;
            for step in doubling() {
                let mass = self.mass(anchor + direction * step);
                if mass > best.2 {
                    best = (anchor + direction * step, step.max(1), mass);
                } else if own.is_positive() && log_ratio(mass, own) < -200.0 {
                    break;
                }
                own = own.max(mass);
            }
        }
        if !best.2.is_positive() {
            let [lower, upper] = self.ends;
            let stride = (upper - lower) / (8 * REACH) + 1;
            let found = (lower..=upper)
                .step_by(stride as usize)
                .find(|&k| self.mass(k).is_positive())?;
            best = (found, stride, self.mass(found));
        }
        let (mut place, mut step, _) = best;
        for _ in 0..1000 {
            match [place - step, place + step]
                .into_iter()
                .find(|&k| self.mass(k) > self.mass(place))
            {
                Some(higher) => place = higher,
                None if step == 1 => break,
                None => step /= 2,
            }
        }
        Some(place)
    }

    /// Its parts in rising order, each with its mass.
    fn parts(
        &mut self,
        peak: i64,
        matters: &dyn Fn(i64, WideFloat) -> bool,
    ) -> Result<Vec<(Part, WideFloat)>, Untabulated> {
        let [lower, upper] = self.ends;
        let mut windows = Vec::new();
        for anchor in self.anchors().into_iter().chain([peak]) {
            windows.push([-1, 1].map(|direction| {
                let mut last = 0;
                for step in 1..=REACH {
                    let k = anchor + direction * step;
                    if matters(k, self.mass(k)) {
                        last = step;
                    } else if step > last + 8 {
                        break;
                    }
                }
                anchor + direction * last
            }));
        }
        windows.sort_unstable();
        let (mut parts, mut next) = (Vec::new(), lower);
        for [first, last] in windows.into_iter().chain([[upper + 1, upper]]) {
            let probes = doubling()
                .take_while(|&step| step < first - next)
                .flat_map(|step| [next + step, first - 1 - step]);
            let probes: Vec<i64> = probes.filter(|k| k.abs() < LARGEST / 2).collect();
            if first - next > 2 * REACH {
                if probes.into_iter().any(|k| matters(k, self.mass(k))) {
                    parts.push(self.run([next, first - 1])?);
                }
                next = first;
            }
            for k in next..=last {
                let mass = self.mass(k);
                parts.extend(matters(k, mass).then_some((Part::Atom(k as f64), mass)));
            }
            next = next.max(last + 1);
        }
        Ok(parts)
    }

    fn run(&self, [first, last]: [i64; 2]) -> Result<(Part, WideFloat), Untabulated> {
        let end = |k: i64, outward: i64| {
            (k.abs() < LARGEST)
                .then(|| Ball::integer(2 * k + outward, self.precision).times_two_to(-1))
        };
        let run = super::density(
            &[Piece {
                ends: [end(first, -1), end(last, 1)],
                density: self.piece.density.clone(),
            }],
            self.precision,
        )?;
        Ok((Part::Run(run.distribution), run.total))
    }
}

pub(super) fn build(pieces: &[Piece], precision: u64) -> Result<Tabulated, Untabulated> {
    let mut peaked = Vec::new();
    for piece in pieces {
        let mut lister = Lister::new(piece, precision)?;
        if lister.ends[0] <= lister.ends[1]
            && let Some(peak) = lister.peak()
        {
            peaked.push((lister.mass(peak), peak, lister));
        }
    }
    let (highest, centre, lister) = peaked
        .iter()
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .ok_or(Untabulated::NoMass)?;
    let (highest, centre) = (*highest, *centre);
    if !is_sharp(&lister.piece.density, Ball::integer(centre, precision)) {
        return Err(Untabulated::Imprecise);
    }
    let matters = |k: i64, mass: WideFloat| {
        !is_negligible(log_ratio(mass, highest), (k - centre).abs() as f64)
    };
    let (mut parts, mut masses) = (Vec::new(), Vec::new());
    for (_, peak, lister) in &mut peaked {
        for (part, mass) in lister.parts(*peak, &matters)? {
            parts.push(part);
            masses.push(libm::exp(log_ratio(mass, highest)));
        }
    }
    let total: f64 = masses.iter().sum();
    masses.iter_mut().for_each(|mass| *mass /= total);
    let end = |end: &Option<Ball>, far: f64| end.as_ref().map_or(far, Ball::to_f64);
    let support = (
        end(&pieces[0].ends[0], f64::NEG_INFINITY),
        end(&pieces[pieces.len() - 1].ends[1], f64::INFINITY),
    );
    let lattice = Lattice {
        boundaries: cumulative(&masses),
        parts,
        masses,
        support,
    };
    total
        .is_finite()
        .then(|| Tabulated {
            distribution: Distribution::of(0.0, 1.0, lattice),
            total: highest * total.into(),
        })
        .ok_or(Untabulated::TooRough)
}

#[derive(Debug)]
struct Lattice {
    parts: Vec<Part>,
    masses: Vec<f64>,
    boundaries: Vec<[f64; 2]>,
    support: (f64, f64),
}

impl Lattice {
    fn inverse(&self, tails: [f64; 2]) -> f64 {
        let (index, shares) = locate(&self.boundaries, tails);
        match &self.parts[index] {
            Part::Atom(k) => *k,
            Part::Run(run) => {
                let (lower, upper) = run.support();
                run.value_at(run.reduced_quantile(shares.map(|share| share.max(1e-300))))
                    .round()
                    .clamp(lower + 0.5, upper - 0.5)
            }
        }
    }
}

impl Shape for Lattice {
    fn density(&self, _: f64) -> f64 {
        0.0
    }

    /// The lowest value is within it, so that it has its mass below it.
    fn support(&self) -> (f64, f64) {
        (self.support.0.next_down(), self.support.1)
    }

    fn tail(&self) -> Tail {
        tail_of(self)
    }

    fn mode(&self) -> Option<f64> {
        None
    }

    fn tails(&self, u: f64) -> Option<[f64; 2]> {
        let edge = u.floor() + 0.5;
        let started = self.parts.partition_point(|part| match part {
            Part::Atom(k) => *k < edge,
            Part::Run(run) => run.support().0 < edge,
        });
        Some(
            match started.checked_sub(1).map(|last| (last, &self.parts[last])) {
                Some((last, Part::Run(run))) => {
                    let [below, above] = run
                        .reduced_tails(run.reduced(edge))
                        .map(|share| share * self.masses[last]);
                    [
                        self.boundaries[last][0] + below,
                        self.boundaries[started][1] + above,
                    ]
                }
                _ => self.boundaries[started],
            },
        )
    }

    fn quantile(&self, tails: [f64; 2]) -> Option<f64> {
        Some(self.inverse(tails))
    }

    fn sample(&self, stream: &mut Stream, out: &mut [f64]) {
        stream.uniform(out);
        out.iter_mut()
            .for_each(|p| *p = self.inverse([*p, 1.0 - *p]));
    }

    fn parameters(&self) -> Vec<f64> {
        identity(self)
    }

    fn nature(&self) -> Nature {
        Nature::Ordered
    }

    fn is_discrete(&self) -> bool {
        true
    }

    fn cost(&self) -> f64 {
        40.0
    }

    fn nodes(&self) -> Option<Vec<(f64, f64)>> {
        let own = |(part, &mass): (&Part, &f64)| match part {
            Part::Atom(k) => vec![(*k, mass)],
            Part::Run(run) => run
                .nodes()
                .into_iter()
                .map(|(u, weight)| (run.value_at(u), weight * mass))
                .collect(),
        };
        Some(self.parts.iter().zip(&self.masses).flat_map(own).collect())
    }
}
