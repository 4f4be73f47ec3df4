//! One chart: a title, a legend, two labelled axes and some series.

use super::axis::ticks;
use super::text;
use crate::escape::xml;

pub(super) const SIZE: (f64, f64) = (380.0, 290.0);
const LEFT: f64 = 70.0;
const RIGHT: f64 = SIZE.0 - 18.0;
const TOP: f64 = 66.0;
const BOTTOM: f64 = SIZE.1 - 46.0;
/// A generous width for one character of the legend.
const CHARACTER: f64 = 7.0;

/// How a series is drawn. They differ in more than colour.
#[derive(Clone, Copy, PartialEq)]
pub enum Mark {
    Line,
    Dashed,
    /// The area beneath the points.
    Shade,
    Dots,
    /// The points come in threes: the lower end of a bar, its value and its upper end.
    ErrorBars,
    /// The same, with rings for dots.
    OpenErrorBars,
}

struct Series {
    label: String,
    mark: Mark,
    colour: usize,
    points: Vec<(f64, f64)>,
}

pub struct Chart {
    pub title: String,
    axes: [(String, [f64; 2]); 2],
    series: Vec<Series>,
    has_whole_ticks: bool,
}

impl Chart {
    /// Each axis is a label and a range. What lies beyond the ranges is cut off.
    pub fn new(title: impl Into<String>, x: (&str, [f64; 2]), y: (&str, [f64; 2])) -> Self {
        Self {
            title: title.into(),
            axes: [x, y].map(|(label, range)| (label.to_owned(), range)),
            series: Vec::new(),
            has_whole_ticks: false,
        }
    }

    /// Adds a series in one of four colours, the last grey. An empty label stays out of the legend.
    pub fn with(
        mut self,
        label: impl Into<String>,
        mark: Mark,
        colour: usize,
        points: Vec<(f64, f64)>,
    ) -> Self {
        self.series.push(Series {
            label: label.into(),
            mark,
            colour,
            points,
        });
        self
    }

    /// Whether the horizontal axis counts things, so that only whole numbers are marked on it.
    pub fn with_whole_ticks(self, has_whole_ticks: bool) -> Self {
        Self {
            has_whole_ticks,
            ..self
        }
    }

    /// From 0 at the start of an axis to 1 at its end.
    fn fraction(&self, axis: usize, value: f64) -> f64 {
        let [lower, upper] = self.axes[axis].1;
        (value - lower) / (upper - lower)
    }

    fn pixel(&self, (x, y): (f64, f64)) -> (f64, f64) {
        let [across, up] =
            [self.fraction(0, x), self.fraction(1, y)].map(|fraction| fraction.clamp(0.0, 1.0));
        (LEFT + across * (RIGHT - LEFT), BOTTOM - up * (BOTTOM - TOP))
    }

    pub(super) fn draw(&self) -> String {
        let series: String = self
            .series
            .iter()
            .map(|series| self.draw_series(series))
            .collect();
        text("title", (12.0, 21.0), &self.title) + &self.legend() + &self.draw_axes() + &series
    }

    fn draw_axes(&self) -> String {
        let (mut grid, mut labels) = (String::new(), String::new());
        for (value, mut label) in ticks(self.axes[0].1) {
            if self.has_whole_ticks {
                if (value - value.round()).abs() > 1e-6 {
                    continue;
                }
                label = value.round().to_string();
            }
            let x = self.pixel((value, 0.0)).0;
            grid += &format!("M{x:.1} {TOP}V{BOTTOM}");
            labels += &text("small middle", (x, BOTTOM + 17.0), &label);
        }
        for (value, label) in ticks(self.axes[1].1) {
            let y = self.pixel((0.0, value)).1;
            grid += &format!("M{LEFT} {y:.1}H{RIGHT}");
            labels += &text("small end", (LEFT - 6.0, y + 4.0), &label);
        }
        labels += &text(
            "middle",
            (LEFT.midpoint(RIGHT), BOTTOM + 36.0),
            &self.axes[0].0,
        );
        format!(
            "<path class=\"grid\" d=\"{grid}\"/>\n<path class=\"axis\" d=\"M{LEFT} {TOP}V{BOTTOM}H{RIGHT}\"/>\n{labels}\
             <text class=\"middle\" transform=\"translate(18 {}) rotate(-90)\">{}</text>\n",
            TOP.midpoint(BOTTOM),
            xml(&self.axes[1].0)
        )
    }

    fn draw_series(&self, series: &Series) -> String {
        let inside =
            |axis: usize, value: f64| (-1e-9..=1.0 + 1e-9).contains(&self.fraction(axis, value));
        let points: Vec<_> = series
            .points
            .iter()
            .copied()
            .filter(|&(x, y)| inside(0, x) && !y.is_nan())
            .collect();
        let (Some(&first), Some(&last)) = (points.first(), points.last()) else {
            return String::new();
        };
        let step = |command: char, point| {
            let (x, y) = self.pixel(point);
            format!("{command}{x:.1} {y:.1}")
        };
        let path: String = match series.mark {
            Mark::Dots => points.iter().map(|&point| dot(self.pixel(point))).collect(),
            Mark::ErrorBars | Mark::OpenErrorBars => {
                let bar = |&[lower, value, upper]: &[_; 3]| {
                    step('M', lower) + &step('L', upper) + &dot(self.pixel(value))
                };
                points.as_chunks().0.iter().map(bar).collect()
            }
            Mark::Shade => {
                let outline = points.iter().copied().chain([(last.0, 0.0)]);
                step('M', (first.0, 0.0))
                    + &outline.map(|point| step('L', point)).collect::<String>()
            }
            Mark::Line | Mark::Dashed => {
                // The pen is lifted while the curve is off the chart.
                let segment = |pair: &[(f64, f64)]| {
                    step(
                        if inside(1, pair[0].1) || inside(1, pair[1].1) {
                            'L'
                        } else {
                            'M'
                        },
                        pair[1],
                    )
                };
                step('M', first) + &points.windows(2).map(segment).collect::<String>()
            }
        };
        series.path(&path)
    }

    /// In up to two rows.
    fn legend(&self) -> String {
        let (mut x, mut y) = (12.0, 39.0);
        let entry = |series: &Series| {
            let width = 24.0 + CHARACTER * series.label.chars().count() as f64;
            if x + width > SIZE.0 {
                (x, y) = (12.0, y + 16.0);
            }
            let key = match series.mark {
                Mark::Dots => dot((x + 9.0, y - 4.0)),
                Mark::ErrorBars | Mark::OpenErrorBars => {
                    format!("M{} {}v-14{}", x + 9.0, y + 3.0, dot((x + 9.0, y - 4.0)))
                }
                Mark::Shade => format!("M{x} {y}v-9h18v9z"),
                Mark::Line | Mark::Dashed => format!("M{x} {}h17", y - 4.0),
            };
            let drawn = series.path(&key) + &text("small", (x + 23.0, y), &series.label);
            x += width + 8.0;
            drawn
        };
        self.series
            .iter()
            .filter(|series| !series.label.is_empty())
            .map(entry)
            .collect()
    }
}

fn dot((x, y): (f64, f64)) -> String {
    format!("M{:.1} {y:.1}a2.5 2.5 0 0 0 5 0a2.5 2.5 0 0 0-5 0", x - 2.5)
}

impl Series {
    fn path(&self, path: &str) -> String {
        let class = match self.mark {
            Mark::Line => "line",
            Mark::Dashed => "dashed",
            Mark::Shade => "shade",
            Mark::Dots => "solid",
            Mark::ErrorBars => "line solid thin",
            Mark::OpenErrorBars => "line thin",
        };
        format!("<path class=\"{class} c{}\" d=\"{path}\"/>\n", self.colour)
    }
}
