//! A density in block characters.

use momex_number::format::Rounding;

const COLUMNS: usize = 60;
const ROWS: usize = 6;
const EIGHTHS: [char; 9] = [' ', '▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];

/// Plots evenly spaced points, over an axis that is heavy within `interval`.
pub fn terminal(curve: &[(f64, f64)], interval: [f64; 2]) -> String {
    let [(lower, _), .., (upper, _)] = *curve else {
        return String::new();
    };
    let height = |column: usize| {
        let first = column * curve.len() / COLUMNS;
        let points = &curve[first..((column + 1) * curve.len() / COLUMNS).max(first + 1)];
        points
            .iter()
            .map(|point| point.1 / points.len() as f64)
            .sum::<f64>()
    };
    let ceiling = super::ceiling((0..COLUMNS).map(height));
    let eighths: Vec<usize> = (0..COLUMNS)
        .map(|column| (height(column) / ceiling * (8 * ROWS) as f64).round() as usize)
        .collect();
    let mut plot = String::new();
    for row in (0..ROWS).rev() {
        let line: String = eighths
            .iter()
            .map(|filled| EIGHTHS[filled.saturating_sub(8 * row).min(8)])
            .collect();
        plot += line.trim_end();
        plot.push('\n');
    }
    let centre = |column: usize| lower + (upper - lower) * (column as f64 + 0.5) / COLUMNS as f64;
    plot.extend((0..COLUMNS).map(|column| {
        if (interval[0]..=interval[1]).contains(&centre(column)) {
            '━'
        } else {
            '─'
        }
    }));
    let rounding = Rounding::new(lower.abs().max(upper.abs()), upper - lower, 3);
    let [left, right] = [lower, upper].map(|end| rounding.write(end));
    let between = COLUMNS.saturating_sub(left.len() + right.len());
    let key = Some("━ symmetric interval")
        .filter(|_| between > 22)
        .unwrap_or(" ");
    format!("{plot}\n{left}{key:^between$}{right}\n")
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_ramp_rises_to_the_top() {
        let ramp: Vec<_> = (0..=119)
            .map(|step| (f64::from(step) / 119.0, f64::from(step)))
            .collect();
        let plot = super::terminal(&ramp, [0.5, 1.0]);
        let lines: Vec<&str> = plot.lines().collect();
        assert!(
            lines[0].starts_with(&" ".repeat(50)) && lines[0].ends_with('█'),
            "{plot}"
        );
        assert_eq!(lines[6], "─".repeat(30) + &"━".repeat(30));
        assert!(
            lines[7].starts_with("0.00 ") && lines[7].ends_with(" 1.00"),
            "{plot}"
        );
        assert_eq!(super::terminal(&[], [0.0; 2]), "");
    }
}
