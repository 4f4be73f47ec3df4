//! A table's bins: the published values beside the shifted ones.

use super::axis_title::axis_title;
use super::summary::uncertain;
use crate::plot::{Chart, Frame, Mark};
use momex_propagate::{Output, Propagation};
use momex_tables::hepdata::layout::{Axis, Layout};

/// Further dependent variables get no plot.
pub const MOST_VARIABLES: usize = 12;
/// Values that span a larger ratio than this are plotted as logarithms.
const WIDEST_RATIO: f64 = 100.0;

/// A bin's lower end, value and upper end, as published and as shifted.
struct Bars {
    place: usize,
    published: [f64; 3],
    shifted: [f64; 3],
    sd: f64,
}

impl Bars {
    fn of(place: usize, output: &Output) -> Option<Self> {
        let (nominal, quoted) = (output.nominal?, output.separate_quadrature?);
        let (mean, sd) = (output.result.mean?, output.result.sd?);
        Some(Self {
            place,
            published: [nominal - quoted.minus, nominal, nominal + quoted.plus],
            shifted: [mean - sd, mean, mean + sd],
            sd,
        })
    }
}

/// For each dependent variable that has errors: its values, and the same about the published ones.
pub fn charts(propagation: &Propagation) -> Vec<[Chart; 2]> {
    let Some(layout) = momex_propagate::layout(propagation) else {
        return Vec::new();
    };
    let mut all: Vec<Bars> = uncertain(propagation)
        .into_iter()
        .filter_map(|(place, output)| Bars::of(place, output))
        .collect();
    all.sort_by_key(|bars| {
        (
            layout.points[bars.place].variable,
            layout.points[bars.place].bin,
        )
    });
    // A single bin that is measured under several conditions is one plot.
    let share_a_plot = |a: &Bars, b: &Bars| {
        let [a, b] = [a, b].map(|bars| layout.points[bars.place].variable);
        let [first, second] = [a, b].map(|variable| &layout.dependent[variable]);
        a == b || first.header == second.header && first.bins == 1 && second.bins == 1
    };
    all.chunk_by(share_a_plot)
        .take(MOST_VARIABLES)
        .map(|bars| of_variable(layout, bars))
        .collect()
}

fn of_variable(layout: &Layout, all: &[Bars]) -> [Chart; 2] {
    let variable = layout.points[all[0].place].variable;
    let column = &layout.dependent[variable];
    let bins: Vec<usize> = all
        .iter()
        .map(|bars| layout.points[bars.place].bin)
        .collect();
    let numeric = match &layout.binnings[column.binning][..] {
        [axis] => centres(axis, &bins).map(|centres| (axis_title(&axis.header, "bin"), centres)),
        _ => None,
    };
    let is_numbered = numeric.is_none();
    let (across, mut xs) = numeric.unwrap_or_else(|| {
        (
            "output".into(),
            all.iter().map(|bars| bars.place as f64 + 1.0).collect(),
        )
    });
    let frame = Frame::new(padded(xs.iter().copied()));
    let across = if is_numbered {
        across
    } else {
        frame.label(&across)
    };
    xs.iter_mut()
        .filter(|_| !is_numbered)
        .for_each(|x| *x = frame.place(*x));
    let gap = xs
        .windows(2)
        .map(|pair| (pair[1] - pair[0]).abs())
        .reduce(f64::min)
        .unwrap_or(1.0);
    let range = padded(xs.iter().flat_map(|x| [x - gap / 2.0, x + gap / 2.0]));
    let apart = (0.18 * gap).min(0.015 * (range[1] - range[0]));

    let chart = |title: String, upright: &str, scale: &dyn Fn(&Bars, f64) -> f64| {
        let ends = all.iter().flat_map(|bars| {
            bars.published
                .into_iter()
                .chain(bars.shifted)
                .map(|y| scale(bars, y))
        });
        let heights = padded(ends.filter(|y| y.is_finite()));
        let frame = Frame::new(heights);
        let series = |offset: f64, of: fn(&Bars) -> [f64; 3]| {
            let bar = |(bars, x): (&Bars, &f64)| {
                of(bars).map(|y| (x + offset, frame.place(scale(bars, y))))
            };
            all.iter().zip(&xs).flat_map(bar).collect()
        };
        Chart::new(
            title,
            (&across, range),
            (&frame.label(upright), heights.map(|y| frame.place(y))),
        )
        .with_whole_ticks(is_numbered)
        .with(
            "published",
            Mark::OpenErrorBars,
            1,
            series(-apart, |bars| bars.published),
        )
        .with(
            "shifted: mean ± sd",
            Mark::ErrorBars,
            0,
            series(apart, |bars| bars.shifted),
        )
    };
    let values = || {
        all.iter()
            .flat_map(|bars| [bars.published[1], bars.shifted[1]])
    };
    let (least, most) = (
        values().fold(f64::INFINITY, f64::min),
        values().fold(0.0, f64::max),
    );
    let outputs = match (all[0].place + 1, all[all.len() - 1].place + 1) {
        (first, last) if first == last => format!("Output {first}"),
        (first, last) => format!("Outputs {first} to {last}"),
    };
    let upright = axis_title(&column.header, "value");
    [
        match least > 0.0 && most > WIDEST_RATIO * least {
            // A bar that reaches below zero runs off the chart.
            true => chart(outputs, &format!("log₁₀ {upright}"), &|_, y| {
                y.max(0.0).log10()
            }),
            false => chart(outputs, &upright, &|_, y| y),
        },
        chart(
            "About the published values".into(),
            "difference / sd",
            &|bars, y| (y - bars.published[1]) / bars.sd,
        ),
    ]
}

/// The bins' centres, if they are numbers that rise and that are not too crowded to tell apart.
fn centres(axis: &Axis, bins: &[usize]) -> Option<Vec<f64>> {
    let number = |text: &str| text.parse().ok().filter(|number: &f64| number.is_finite());
    let centre = |&bin: &usize| match (&axis.bins[bin].edges, &axis.bins[bin].value) {
        (Some([low, high]), _) => Some(number(low)?.midpoint(number(high)?)),
        (None, value) => number(&value.as_ref()?.text),
    };
    let centres: Vec<f64> = bins.iter().map(centre).collect::<Option<_>>()?;
    let least = (centres[centres.len() - 1] - centres[0]) / (4 * centres.len()) as f64;
    (least.is_normal() && least > 0.0 && centres.windows(2).all(|pair| pair[1] - pair[0] >= least))
        .then_some(centres)
}

/// The range of some values, with a margin.
fn padded(values: impl Iterator<Item = f64>) -> [f64; 2] {
    let [least, most] = values.fold(
        [f64::INFINITY, f64::NEG_INFINITY],
        |[least, most], value| [least.min(value), most.max(value)],
    );
    let margin = match 0.05 * (most - least) {
        0.0 => (1e-12 * most.abs()).max(1e-300),
        margin => margin,
    };
    [least - margin, most + margin]
}
