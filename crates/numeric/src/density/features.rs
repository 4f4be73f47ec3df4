//! The mode, the median and the intervals of any distribution.

use crate::search::{maximum, root};

/// A distribution whose spread is of order 1.
pub(super) trait Law: std::fmt::Debug + Send + Sync {
    fn density(&self, x: f64) -> f64;
    fn cdf(&self, x: f64) -> f64;
    /// At 0 and 1, the ends of the support.
    fn quantile(&self, probability: f64) -> f64;
    /// The σ that errors are measured against.
    fn spread(&self) -> f64;
    /// The places where the density may jump, turn a corner or be infinite.
    fn landmarks(&self) -> &[f64];
    /// How far a landmark's features are smeared.
    fn blur(&self) -> f64;
    /// A bound on the density's irregular error, where that is more than rounding.
    fn density_noise(&self) -> f64 {
        0.0
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Features {
    pub mode: Option<f64>,
    pub flat_top: bool,
    pub median: f64,
    pub interval: [f64; 2],
    pub shortest: [f64; 2],
    /// Of the median and the interval.
    pub error: f64,
    /// By how much that overstates it for the lower end, the median and the upper end.
    pub slack: [f64; 3],
    /// This and the next are infinite until their features have been sought.
    pub shortest_error: f64,
    pub mode_error: f64,
}

/// The mode is sought in the narrowest of this many bins of equal mass. A spike with much less mass
/// than a bin, such as a parabola's far vertex makes, is passed over.
const BINS: usize = 100;

impl Features {
    /// `noise` bounds the error of the law's distribution function.
    pub fn of(law: &dyn Law, coverage: f64, noise: f64) -> Self {
        let mut features = Self::quantiles(law, coverage, noise);
        features.find_shortest(law, coverage);
        features.find_mode(law);
        features
    }

    /// The median and the interval alone.
    pub fn quantiles(law: &dyn Law, coverage: f64, noise: f64) -> Self {
        let probabilities = [0.5 * (1.0 - coverage), 0.5, 0.5 * (1.0 + coverage)];
        let points = probabilities.map(|p| law.quantile(p));
        let noise = noise + 1e-15;
        let play = |(p, x): (f64, f64)| match noise / law.density(x).abs() {
            small if small < 1e-9 * law.spread() => small + 4.0 * f64::EPSILON * x.abs(),
            _ => (law.quantile(p + noise) - law.quantile(p - noise)).abs(),
        };
        let play = [0, 1, 2].map(|place| play((probabilities[place], points[place])));
        let error = play.into_iter().fold(0.0, f64::max);
        Self {
            mode: None,
            flat_top: false,
            median: points[1],
            interval: [points[0], points[2]],
            shortest: [points[0], points[2]],
            error,
            slack: play.map(|play| (error - play).max(0.0)),
            shortest_error: f64::INFINITY,
            mode_error: f64::INFINITY,
        }
    }

    /// Takes the changes since a coarser solution as further errors, and gives them: of the
    /// quantiles, the shortest interval and the mode. With no such solution they are infinite.
    pub fn compare(&mut self, coarser: Option<&Self>) -> [f64; 3] {
        let gap = |a: [f64; 2], b: [f64; 2]| (a[0] - b[0]).abs().max((a[1] - b[1]).abs());
        let changes = coarser.map_or([f64::INFINITY; 3], |coarser| {
            [
                gap(self.interval, coarser.interval).max((self.median - coarser.median).abs()),
                gap(self.shortest, coarser.shortest),
                (self.mode.zip(coarser.mode)).map_or(0.0, |(a, b)| (a - b).abs()),
            ]
        });
        self.error += changes[0];
        self.shortest_error += changes[1];
        self.mode_error += changes[2];
        changes
    }

    pub fn find_shortest(&mut self, law: &dyn Law, coverage: f64) {
        const STEPS: usize = 16;
        self.shortest_error = 1e-7 * law.spread();
        let outside = 1.0 - coverage;
        let from = |below: f64| [law.quantile(below), law.quantile(1.0 - (outside - below))];
        let width = |[lower, upper]: [f64; 2]| upper - lower;
        let start = |step: usize| outside * (step as f64 / STEPS as f64);
        let widths: [f64; STEPS + 1] = std::array::from_fn(|step| width(from(start(step))));
        let best = (0..=STEPS)
            .min_by(|&a, &b| widths[a].total_cmp(&widths[b]))
            .unwrap_or(0);
        // The width falls while the density is higher at the upper end than at the lower.
        let tilt = |below: f64| {
            let [lower, upper] = from(below).map(|x| law.density(x).min(f64::MAX));
            lower - upper
        };
        let (left, right) = (start(best.max(1) - 1), start((best + 1).min(STEPS)));
        let balanced = from(root(tilt, (left, -1.0), (right, 1.0), 1e-11 * outside));
        let blur = law.blur();
        let at_edge = [(0, 0.0), (1, outside)]
            .into_iter()
            .map(|(side, below)| (side, from(below)))
            .find(|&(side, ends)| {
                (ends[side] - balanced[side]).abs() <= blur + 1e-9 * law.spread()
                    || width(ends) <= width(balanced)
            });
        let found = at_edge.map_or(balanced, |(_, ends)| ends);
        // On a flat top many are shortest, and the symmetric one is the natural choice.
        let flat = (widths[STEPS / 2 - 1] - widths[STEPS / 2 + 1]).abs() < 1e-7 * law.spread();
        if !(flat && width(self.interval) <= width(found) + blur + 1e-9 * law.spread()) {
            self.shortest = found;
            self.shortest_error += at_edge.map_or(0.0, |_| blur);
        }
    }

    pub fn find_mode(&mut self, law: &dyn Law) {
        self.mode_error = 1e-7 * law.spread();
        // The outer edges stay just clear of 0 and 1, where they may be infinite.
        let inner = |edge: usize| law.quantile(1e-7 + (1.0 - 2e-7) * edge as f64 / BINS as f64);
        let edges: [f64; BINS + 1] = std::array::from_fn(inner);
        let width = |bin: usize| edges[bin + 1] - edges[bin];
        let least = (0..BINS).map(width).fold(f64::INFINITY, f64::min);
        let tie = if law.blur() > 0.0 { 2e-5 } else { 1e-6 };
        let narrowest: Vec<usize> = (0..BINS)
            .filter(|&bin| width(bin) <= least + tie * least.abs())
            .collect();
        let (Some(&first), Some(&last)) = (narrowest.first(), narrowest.last()) else {
            return;
        };
        if narrowest.len() > 2 && 2 * narrowest.len() > last - first {
            // What is narrower than the blur is a spike that has not been resolved.
            self.flat_top = edges[last + 1] - edges[first] > law.blur();
            self.mode = Some(edges[first].midpoint(edges[last + 1]));
            self.mode_error += if self.flat_top { 0.0 } else { law.blur() };
        } else if last - first < 2 {
            let lowest = |bin: usize| {
                width(bin) <= width(bin.max(1) - 1).min(width((bin + 1).min(BINS - 1)))
            };
            let peaks =
                (0..BINS).filter(|&bin| bin == first || (width(bin) < 1.03 * least && lowest(bin)));
            let climbed =
                peaks.map(|bin| climb(law, edges[bin.max(1) - 1], edges[(bin + 2).min(BINS)]));
            if let Some((place, _, snapped)) = climbed.max_by(|a, b| a.1.total_cmp(&b.1)) {
                self.mode = Some(place);
                self.mode_error += if snapped { law.blur() } else { 0.0 };
                self.mode_error += lost_in_noise(law, place);
            }
        }
    }
}

/// How far from a peak the density has still not fallen by more than its noise.
fn lost_in_noise(law: &dyn Law, peak: f64) -> f64 {
    if law.density_noise() == 0.0 {
        return 0.0;
    }
    let clear = law.density(peak) - 2.0 * law.density_noise();
    let mut reach = 2.0 * law.blur();
    while reach < law.spread() && law.density(peak - reach).max(law.density(peak + reach)) > clear {
        reach *= 2.0;
    }
    reach
}

/// The highest point between two bounds, its height, and whether it was moved onto a landmark.
fn climb(law: &dyn Law, from: f64, to: f64) -> (f64, f64, bool) {
    let (place, height) = maximum(|x| law.density(x), from, to, 40);
    let reach = law.blur() + 1e-4 * (to - from);
    let beside = |x: f64| {
        law.density(x - 1e-9 * (to - from))
            .max(law.density(x + 1e-9 * (to - from)))
    };
    let within = law
        .landmarks()
        .iter()
        .copied()
        .filter(|&x| from - reach <= x && x <= to + reach);
    let rivals = within
        .filter(|&x| (x - place).abs() <= law.blur() + 1e-7 * (to - from) || beside(x) >= height);
    match rivals.min_by(|a, b| (a - place).abs().total_cmp(&(b - place).abs())) {
        Some(landmark) => (landmark, height.max(beside(landmark)), true),
        None => (place, height, false),
    }
}
