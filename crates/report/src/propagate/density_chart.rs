//! An output's density against the Gaussian and Monte Carlo.

use crate::plot::{Chart, Frame, Mark, ceiling, gaussian, sampled};
use momex_propagate::{Curve, DensityMethod, Output};

/// A longer name would run off the axis.
const LONGEST_NAME: usize = 16;

fn ends(curve: &Curve) -> [f64; 2] {
    [
        curve.start,
        curve.start + curve.step * curve.heights.len() as f64,
    ]
}

pub(super) fn chart(output: &Output) -> Option<Chart> {
    let density = output.density.as_ref()?;
    let histogram = output
        .monte_carlo
        .as_ref()
        .and_then(|trials| trials.histogram.as_ref());
    let curves = || density.curve.iter().chain(histogram);
    let [lower, upper] = curves()
        .map(ends)
        .reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
        .filter(|range| range[0] < range[1])?;
    let margin = 0.04 * (upper - lower);
    let frame = Frame::new([lower, upper]);
    let range = [frame.place(lower - margin), frame.place(upper + margin)];

    // From the frame's own start and step, since a double may not tell the bins' centres apart.
    let at = |curve: &Curve, bin: f64| frame.place(curve.start) + bin * (curve.step / frame.unit());
    let heights =
        |curve: &Curve| Vec::from_iter(curve.heights.iter().map(|height| height * frame.unit()));
    let normal = (output.result.mean.zip(output.result.sd))
        .filter(|&(_, sd)| sd > 0.0)
        .map(|(mean, sd)| sampled(range, |x| gaussian(frame.place(mean), sd / frame.unit(), x)));
    let top = curves()
        .map(|curve| ceiling(heights(curve).into_iter()))
        .fold(0.0, f64::max);
    let top = normal
        .iter()
        .flatten()
        .map(|point| point.1.min(2.0 * top))
        .fold(top, f64::max);

    let name = if output.name.chars().count() > LONGEST_NAME || output.name.contains('$') {
        "value"
    } else {
        &output.name
    };
    // Keeps the labels of a wide density's small heights short.
    let upright = Frame::new([0.0, top]);
    let scaled = |points: Vec<(f64, f64)>| {
        points
            .into_iter()
            .map(|(x, height)| (x, upright.place(height)))
            .collect()
    };
    let mut chart = Chart::new(
        "Probability density",
        (&frame.label(name), range),
        (&upright.label("density"), [0.0, upright.place(1.05 * top)]),
    );
    if let Some(histogram) = histogram {
        let bars = (0..).zip(heights(histogram)).flat_map(|(bin, height)| {
            [bin, bin + 1].map(|edge| (at(histogram, f64::from(edge)), height))
        });
        chart = chart.with("Monte Carlo", Mark::Shade, 2, scaled(bars.collect()));
    }
    if let Some(curve) = &density.curve {
        let label = if density.method == DensityMethod::Exact {
            "exact"
        } else {
            "second order"
        };
        let points = (0..)
            .zip(heights(curve))
            .map(|(bin, height)| (at(curve, f64::from(bin) + 0.5), height));
        let mut points: Vec<_> = points.collect();
        // A curve that ends high up has met a hard edge.
        let drop =
            |end: Option<&(f64, f64)>| end.filter(|end| end.1 > 0.1 * top).map(|end| (end.0, 0.0));
        points.extend(drop(points.last()));
        points.splice(..0, drop(points.first()));
        chart = chart.with(label, Mark::Line, 0, scaled(points));
    }
    Some(match normal {
        Some(points) => chart.with("Gaussian", Mark::Dashed, 1, scaled(points)),
        None => chart,
    })
}
