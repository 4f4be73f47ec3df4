//! A correlation matrix as a map of colours.

use super::{svg, text};
use momex_number::format::fixed;
use std::collections::BTreeMap;

const SIDE: f64 = 300.0;
const LEFT: f64 = 58.0;
const TOP: f64 = 12.0;
/// With more outputs than this, a cell is the mean of a block of them.
const MOST_CELLS: usize = 100;
/// Shades of each sign.
const SHADES: f64 = 20.0;

fn patch(shade: i32, path: &str) -> String {
    let (colour, opacity) = (
        if shade > 0 { "positive" } else { "negative" },
        0.8 * f64::from(shade.abs()) / SHADES,
    );
    format!("<path class=\"{colour}\" fill-opacity=\"{opacity:.2}\" d=\"{path}\"/>\n")
}

/// The outputs are numbered from 1. A correlation that is not known is crossed out.
pub(crate) fn correlation_map(
    count: usize,
    correlation: impl Fn(usize, usize) -> Option<f64>,
) -> String {
    let block = count.div_ceil(MOST_CELLS);
    let members = |cell: usize| cell * block..count.min((cell + 1) * block);
    let place = |output: usize| (10.0 * SIDE * output as f64 / count as f64).round() / 10.0;
    let mut patches = BTreeMap::<i32, String>::new();
    let (mut crosses, mut labels) = (String::new(), String::new());
    for (rows, columns) in (0..count.div_ceil(block)).flat_map(|row| {
        (0..count.div_ceil(block)).map(move |column| (members(row), members(column)))
    }) {
        let (x, y) = (LEFT + place(columns.start), TOP + place(rows.start));
        let (right, bottom) = (LEFT + place(columns.end), TOP + place(rows.end));
        let known: Vec<f64> = rows
            .flat_map(|row| columns.clone().map(move |column| (row, column)))
            .filter_map(|(row, column)| correlation(row, column))
            .collect();
        if known.is_empty() {
            crosses += &format!("M{x:.1} {y:.1}L{right:.1} {bottom:.1}");
            continue;
        }
        let mean = known.iter().sum::<f64>() / known.len() as f64;
        *patches.entry((mean * SHADES).round() as i32).or_default() +=
            &format!("M{x:.1} {y:.1}H{right:.1}V{bottom:.1}H{x:.1}z");
        if count <= 7 {
            let number = fixed(mean, 2);
            labels += &text(
                "small middle",
                (x.midpoint(right), y.midpoint(bottom) + 4.0),
                &number,
            );
        }
    }
    let mut rounds =
        (0..6).flat_map(|exponent| [1, 2, 5].map(|multiple| multiple * 10usize.pow(exponent)));
    let step = rounds
        .find(|step| count / step <= if count < 100 { 10 } else { 6 })
        .unwrap_or(count);
    for number in (step..=count).step_by(step) {
        let middle = place(number - 1).midpoint(place(number));
        labels += &text(
            "small middle",
            (LEFT + middle, TOP + SIDE + 16.0),
            &number.to_string(),
        );
        labels += &text(
            "small end",
            (LEFT - 6.0, TOP + middle + 4.0),
            &number.to_string(),
        );
    }
    labels += &text("middle", (LEFT + SIDE / 2.0, TOP + SIDE + 34.0), "output");
    labels += &format!(
        "<text class=\"middle\" transform=\"translate(16 {}) rotate(-90)\">output</text>\n",
        TOP + SIDE / 2.0
    );

    let (key_top, key_step) = (TOP + SIDE + 46.0, SIDE / (2.0 * SHADES + 1.0));
    for shade in -SHADES as i32..=SHADES as i32 {
        let x = LEFT + key_step * (f64::from(shade) + SHADES);
        *patches.entry(shade).or_default() +=
            &format!("M{x:.2} {key_top}h{key_step:.2}v10H{x:.2}z");
    }
    for (fraction, label) in [(0.0, "−1"), (0.5, "correlation 0"), (1.0, "+1")] {
        labels += &text(
            "small middle",
            (LEFT + fraction * SIDE, key_top + 25.0),
            label,
        );
    }
    let patches: String = patches
        .iter()
        .map(|(&shade, path)| patch(shade, path))
        .collect();
    let frame =
        format!("<path class=\"axis\" d=\"M{LEFT} {TOP}h{SIDE}v{SIDE}h-{SIDE}z{crosses}\"/>\n");
    svg(
        "Correlations of the outputs",
        (LEFT + SIDE + 22.0, key_top + 34.0),
        &(patches + &frame + &labels),
    )
}
