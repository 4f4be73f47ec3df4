//! Which method solves a sum: a change of variable, a Fourier series, or a convolution where that
//! series does not settle.

use super::convolution::{Convolved, Placed};
use super::error::DensityError;
use super::features::Features;
use super::single::Single;
use super::solution::{Goal, Solved, Terms};
use super::spectrum;
use super::term::Term;
use crate::Distribution;

fn gaussian((linear, quadratic): (f64, f64)) -> Term {
    Term {
        input: Distribution::standard_normal(),
        coefficients: if quadratic == 0.0 {
            vec![0.0, linear]
        } else {
            vec![0.0, linear, quadratic]
        },
    }
}

impl Terms {
    fn count(&self) -> usize {
        self.gaussians.len() + self.others.len()
    }

    fn single(&self) -> Option<Placed> {
        let term = match (&self.gaussians[..], &self.others[..]) {
            (&[coefficients], []) => gaussian(coefficients),
            ([], [term]) if term.coefficients.len() <= 3 => term.clone(),
            _ => return None,
        };
        let quadratic = term.coefficients.get(2).copied().unwrap_or(0.0);
        let (law, unit) = Single::new(term.input, term.coefficients[1], quadratic);
        Some(Placed {
            law: Box::new(law),
            origin: 0.0,
            unit,
        })
    }

    /// The term whose tails reach furthest, and the others.
    fn without_widest(&self) -> Option<(Term, Self)> {
        let all =
            (self.gaussians.iter().map(|&pair| gaussian(pair))).chain(self.others.iter().cloned());
        let widths = all
            .enumerate()
            .map(|(place, term)| (term.width(1e-7), place, term));
        let (_, place, term) = widths.max_by(|a, b| a.0.total_cmp(&b.0))?;
        let mut rest = self.clone();
        match place.checked_sub(self.gaussians.len()) {
            Some(place) => drop(rest.others.remove(place)),
            None => drop(rest.gaussians.remove(place)),
        }
        (rest.count() > 0).then_some((term, rest))
    }

    pub fn solve(&self, goal: Goal) -> Result<Solved, DensityError> {
        if self.count() == 0 {
            return Err(DensityError::Constant);
        }
        if let Some(placed) = self.single() {
            return Ok(Solved {
                method: "change of variable",
                features: Features::of(&*placed.law, goal.coverage, 0.0),
                placed,
                settled: true,
            });
        }
        // Two terms convolve quickly, so a long series is not worth waiting for.
        let short = if self.count() == 2 { 1 << 13 } else { 1 << 15 };
        let mut best = spectrum::solve(self, goal, goal.peak_frequencies.max(short));
        let wanted = best
            .as_ref()
            .map_or([true; 3], |series| series.lacking(goal));
        if wanted.contains(&true)
            && let Some(convolved) = self.convolve(goal, best.as_ref().ok(), wanted)
        {
            best = Ok(match best {
                Ok(series) => series.improved(convolved),
                Err(_) => convolved,
            });
        }
        match best {
            Ok(found) if found.settled => Ok(found),
            Ok(found) => Ok(spectrum::solve(self, goal, goal.most_frequencies)
                .ok()
                .filter(|longer| longer.error() < found.error())
                .unwrap_or(found)),
            Err(_) => spectrum::solve(self, goal, goal.most_frequencies),
        }
    }

    /// Only the `wanted` features, with the origin and the unit of the `series` if there is one.
    fn convolve(&self, goal: Goal, series: Option<&Solved>, wanted: [bool; 3]) -> Option<Solved> {
        let (term, rest) = self.without_widest()?;
        let (origin, unit) = match series {
            Some(Solved { placed, .. }) => (placed.origin, placed.unit),
            None => (0.0, term.width(1e-3)),
        };
        let against = |rest: Placed, noise: f64| {
            let law = Convolved::new(&term, rest, origin, unit)?;
            // The noise is known only once the quantiles have been sought.
            Features::quantiles(&law, goal.coverage, 0.0);
            let mut features = Features::quantiles(&law, goal.coverage, noise + law.noise());
            if wanted[1] {
                features.find_shortest(&law, goal.coverage);
            }
            if wanted[2] {
                features.find_mode(&law);
            }
            let placed = Placed {
                law: Box::new(law),
                origin,
                unit,
            };
            Some(Solved {
                method: "convolution",
                placed,
                features,
                settled: true,
            })
        };
        if let Some(exact) = rest.single() {
            return against(exact, 0.0);
        }
        let mut coarser: Option<Solved> = None;
        for frequencies in [1 << 11, 1 << 13, 1 << 15] {
            let Some((placed, noise)) = spectrum::law(&rest, goal, frequencies) else {
                continue;
            };
            let blurred = placed.law.blur() > 0.0;
            let mut found = against(placed, noise)?;
            if !blurred {
                return Some(found);
            }
            let change = found
                .features
                .compare(coarser.as_ref().map(|coarser| &coarser.features));
            let tolerance = goal.tolerance * found.placed.law.spread();
            found.settled = change[0] <= tolerance;
            coarser = Some(found);
            if change.iter().all(|&change| change <= 5.0 * tolerance) && change[0] <= tolerance {
                break;
            }
        }
        coarser
    }
}

impl Solved {
    /// Whether the quantiles, the shortest interval and the mode fall short of the goal.
    fn lacking(&self, goal: Goal) -> [bool; 3] {
        let short =
            |error: f64| goal.peak_frequencies > 0 && error > 1e-5 * self.placed.law.spread();
        [
            !self.settled,
            short(self.features.shortest_error),
            short(self.features.mode_error),
        ]
    }

    /// Each feature from whichever knows it better. The two have one origin and one unit.
    fn improved(self, other: Self) -> Self {
        let (mut best, other) = if !self.settled && other.error() < self.error() {
            (other, self)
        } else {
            (self, other)
        };
        let (ours, theirs) = (&mut best.features, other.features);
        if theirs.shortest_error < ours.shortest_error {
            (ours.shortest, ours.shortest_error) = (theirs.shortest, theirs.shortest_error);
        }
        if theirs.mode_error < ours.mode_error {
            (ours.mode, ours.flat_top, ours.mode_error) =
                (theirs.mode, theirs.flat_top, theirs.mode_error);
        }
        best
    }
}
