//! Displayed equations in Markdown and LaTeX, broken so that they fit a page.

use crate::exact::approximation;
use momex_algebra::Formula;
use momex_prove::{AsFormula, Exact};

/// About how many characters of a formula fit on a line.
const WIDTH: usize = 56;

/// Equations that line up on their signs.
#[derive(Clone, Debug, Default)]
pub struct Equations {
    rows: Vec<String>,
}

impl Equations {
    /// Adds `left = right`, with its value if it is a number. `left` and `remark` are LaTeX.
    pub fn push(&mut self, left: &str, right: &Exact, remark: Option<String>) {
        let sign = if right.is_exact() { "=" } else { r"\approx" };
        let value = approximation(right)
            .map(|value| format!(r"\approx {}", Formula::Decimal(value).latex()));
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

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    fn environment(&self, name: &str) -> String {
        let rows = self.rows.join(" \\\\\n");
        format!("\\begin{{{name}}}\n{rows}\n\\end{{{name}}}")
    }

    /// As the content of a display.
    pub(super) fn aligned(&self) -> String {
        self.environment("aligned")
    }

    /// As a display of its own, which may break across pages.
    pub(super) fn latex(&self) -> String {
        format!("{{\\allowdisplaybreaks{}}}", self.environment("align*"))
    }
}
