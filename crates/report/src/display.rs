//! Displayed equations in Markdown and LaTeX, broken so that they fit a page.

use crate::Format;
use momex_algebra::Formula;
use momex_prove::{AsFormula, Exact};

/// About how many characters of a formula fit on a line.
const WIDTH: usize = 56;

/// A double in its shortest form that reads back the same.
pub(crate) fn decimal(number: f64) -> String {
    Formula::Decimal(number).to_string()
}

/// The value of a number that is not plain from its exact form, to ten digits.
pub(crate) fn rounded(exact: &Exact) -> Option<f64> {
    let value = exact.value()?;
    let is_plain = exact.to_string().parse::<f64>().is_ok();
    (!is_plain).then(|| to_digits(value, 10))
}

/// The exact form, and then the value if that is not plain from it.
pub(crate) fn with_value(exact: &Exact) -> String {
    match rounded(exact) {
        Some(value) => format!("{exact} ≈ {}", decimal(value)),
        None => exact.to_string(),
    }
}

/// A double to at most so many significant digits.
pub(crate) fn significant(number: f64, digits: usize) -> String {
    decimal(to_digits(number, digits))
}

pub(crate) fn to_digits(number: f64, digits: usize) -> f64 {
    format!("{number:.*e}", digits - 1)
        .parse()
        .unwrap_or(number)
}

/// Equations that line up on their signs.
#[derive(Default)]
pub(crate) struct Equations {
    rows: Vec<String>,
}

impl Equations {
    /// Adds `left = right`, with its value if it is a number. `left` and `remark` are LaTeX.
    pub fn push(&mut self, left: &str, right: &Exact, remark: Option<String>) {
        let sign = if right.is_exact() { "=" } else { r"\approx" };
        let value =
            rounded(right).map(|value| format!(r"\approx {}", Formula::Decimal(value).latex()));
        self.push_related(left, sign, right.formula(), value.into_iter().chain(remark));
    }

    pub fn push_formula(&mut self, left: &str, right: &Formula) {
        self.push_related(left, "=", right, []);
    }

    /// Adds two sides with any sign between them, and pieces of LaTeX that follow.
    pub fn push_related(
        &mut self,
        left: &str,
        sign: &str,
        right: &Formula,
        tails: impl IntoIterator<Item = String>,
    ) {
        let (mut lines, mut used) = (right.latex_lines(WIDTH), right.width());
        for tail in tails {
            used += 16;
            match lines.last_mut() {
                Some(last) if used <= WIDTH => *last += &format!(" {tail}"),
                _ => lines.push(tail),
            }
        }
        for (number, line) in lines.iter().enumerate() {
            self.rows.push(match number {
                0 => format!("{left} &{sign} {line}"),
                _ => format!(r"&\quad {{}}{line}"),
            });
        }
    }

    /// Adds a row that has words in place of a formula.
    pub fn push_words(&mut self, left: &str, words: &str) {
        self.rows.push(format!(r"{left} &\quad \text{{{words}}}"));
    }

    pub fn render(&self, format: Format) -> String {
        let rows = self.rows.join(" \\\\\n");
        match format {
            _ if rows.is_empty() => String::new(),
            Format::Latex => {
                format!("{{\\allowdisplaybreaks\\begin{{align*}}\n{rows}\n\\end{{align*}}}}\n")
            }
            _ => format!("```math\n\\begin{{aligned}}\n{rows}\n\\end{{aligned}}\n```\n\n"),
        }
    }
}
