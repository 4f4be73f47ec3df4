//! The plot of a family's density, at its examples.

use super::Profile;
use crate::error::GenerationError;
use momex_catalogue::{Case, Entry};
use momex_numeric::Distribution;
use momex_prove::inputs::Tabulated;
use momex_report::plot::{self, Chart, Figure, Mark};

const STEPS: u32 = 90;

pub(super) fn figure(entry: &Entry, examples: &[Case]) -> Result<Figure, GenerationError> {
    let examples = &examples[..examples.len().min(2)];
    let tabulated = |case: &Case| Ok(Tabulated::new(&case.to_string())?.distribution);
    let distributions = examples
        .iter()
        .map(tabulated)
        .collect::<Result<Vec<_>, GenerationError>>()?;
    let is_discrete = distributions[0].is_discrete();
    let [lower, upper] = distributions
        .iter()
        .map(bulk)
        .fold([f64::MAX, f64::MIN], |all, own| {
            [all[0].min(own[0]), all[1].max(own[1])]
        });
    let margin = (0.06 * (upper - lower)).max(if is_discrete { 0.6 } else { 0.0 });
    let range = [lower - margin, upper + margin];
    let curves = Vec::from_iter(
        distributions
            .iter()
            .map(|distribution| curve(distribution, range)),
    );
    let heights = curves.iter().flatten().map(|point| point.1);
    let top = if is_discrete {
        heights.fold(0.0, f64::max)
    } else {
        plot::ceiling(heights).max(highest_rounded_peak(&curves))
    };
    let axis = if is_discrete {
        "probability"
    } else {
        "density"
    };
    let mut chart = Chart::new(entry.name, ("x", range), (axis, [0.0, 1.08 * top]))
        .with_whole_ticks(is_discrete);
    for (place, (case, points)) in examples.iter().zip(curves).enumerate() {
        let mark = match (is_discrete, place) {
            (true, 0) => Mark::ErrorBars,
            (true, _) => Mark::Dots,
            (false, 0) => Mark::Line,
            (false, _) => Mark::Dashed,
        };
        let stem = |(x, height)| [(x, 0.0), (x, height), (x, height)];
        let points = if mark == Mark::ErrorBars {
            points.into_iter().flat_map(stem).collect()
        } else {
            points
        };
        chart = chart.with(differences(case, examples), mark, place, points);
    }
    let cases = Vec::from_iter(examples.iter().map(Case::to_string));
    let caption = format!("The {axis} of {}", cases.join(" and of "));
    Ok(Figure {
        file: Profile::file(entry) + ".svg",
        svg: plot::figure(&caption, &[chart]),
        caption,
    })
}

/// The parameters in which a case differs from the others.
fn differences(case: &Case, all: &[Case]) -> String {
    let own = case.parameters().filter(|pair| {
        !all.iter()
            .all(|other| other.parameters().any(|theirs| theirs == *pair))
    });
    Vec::from_iter(own.map(|(name, value)| format!("{name} = {value}"))).join(", ")
}

/// Where nearly all of the probability lies, short of a heavy tail. Draws serve where there are no quantiles.
fn bulk(distribution: &Distribution) -> [f64; 2] {
    let mut draws = distribution.sample(1, 2000);
    draws.sort_by(f64::total_cmp);
    let [least, below, above, most] = [4, 500, 1499, 1995].map(|rank| draws[rank]);
    let reach = 3.5 * (above - below).max(if distribution.is_discrete() { 2.0 } else { 0.0 });
    let (lower, upper) = distribution.support();
    let end = |edge: f64, seen: f64, near: f64| match (edge - seen).abs() < 0.3 * reach {
        _ if (seen - near).abs() > reach => near + reach.copysign(seen - near),
        true => edge,
        false => seen,
    };
    [end(lower, least, below), end(upper, most, above)]
}

fn curve(distribution: &Distribution, [from, to]: [f64; 2]) -> Vec<(f64, f64)> {
    let (lower, upper) = distribution.support();
    let mut places: Vec<f64> = match distribution.is_discrete() {
        true => (from.max(lower).ceil() as i64..=to.min(upper) as i64)
            .map(|k| k as f64)
            .collect(),
        false => {
            let even =
                (0..=STEPS).map(|step| from + (to - from) * f64::from(step) / f64::from(STEPS));
            // A point on each side of an edge or a kink keeps it sharp.
            let corners = [lower, upper].into_iter().chain(distribution.kinks());
            let beside =
                corners.flat_map(|x| [-1e-4, 1e-4, -3e-3, 3e-3].map(|step| x + step * (to - from)));
            even.chain(beside.filter(|x| (from..to).contains(x)))
                .collect()
        }
    };
    places.sort_by(f64::total_cmp);
    let heights = distribution.heights(&places);
    places.into_iter().zip(heights).collect()
}

/// A pole may run off the plot, but a peak that the points resolve is shown whole.
fn highest_rounded_peak(curves: &[Vec<(f64, f64)>]) -> f64 {
    let triples = curves.iter().flat_map(|curve| curve.windows(3));
    triples
        .map(|points| [points[0].1, points[1].1, points[2].1])
        .filter(|&[before, peak, after]| {
            before.max(after) <= peak && before.min(after) > 0.5 * peak
        })
        .map(|[_, peak, _]| peak)
        .filter(|peak| peak.is_finite())
        .fold(0.0, f64::max)
}
