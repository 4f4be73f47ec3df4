//! Displayed equations in Markdown and LaTeX, broken so that they fit a page.

use crate::Format;
use momex::Exact;

/// About how many characters of a formula fit on a line.
const WIDTH: usize = 56;

/// A double in its shortest form that reads back the same.
pub(crate) fn decimal(number: f64) -> String {
    momex_algebra::Formula::Decimal(number).to_string()
}

/// The value of a number that is not plain from its exact form, to ten digits.
pub(crate) fn rounded(exact: &Exact) -> Option<f64> {
    let value = exact.value()?;
    let is_plain = exact.to_string().parse::<f64>().is_ok();
    format!("{value:.9e}").parse().ok().filter(|_| !is_plain)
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
        let mut lines = right.formula().latex_lines(WIDTH);
        let value = rounded(right).map(momex_algebra::Formula::Decimal);
        let value = value.map(|value| format!(r"\approx {}", value.latex()));
        let mut used = right.formula().width();
        for tail in value.into_iter().chain(remark) {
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
