//! A budget's `distribution`, `type` and `at` columns.

use super::columns::Coverage;
use crate::sheet::Cell;
use crate::spelling::{keyword, words};
use crate::variations::{Step, WrittenDistribution};
use momex_syntax::{Diagnostic, nearest, quoted};

/// The distributions that need no parameters, since a source's location and scale do not matter.
/// Student's t is a normal source whose sd is itself uncertain, which its `dof` says.
const NAMED: [(&str, &[&str]); 4] = [
    (
        WrittenDistribution::NORMAL,
        &[
            "normal",
            "gaussian",
            "gauss",
            "norm",
            "n",
            "student",
            "student t",
            "student s t",
            "students t",
        ],
    ),
    (
        "uniform(lower=-1, upper=1)",
        &["uniform", "rectangular", "flat", "rectangle", "rect", "r"],
    ),
    (
        "triangular(centre=0, half_width=1)",
        &["triangular", "triangle", "triang", "tri"],
    ),
    (
        "arcsine(lower=-1, upper=1)",
        &[
            "arcsine", "u shaped", "u shape", "ushaped", "arc sine", "arcsin", "u",
        ],
    ),
];

/// What a row says of its source's distribution.
pub struct Stated<'a> {
    pub cell: &'a Cell,
    /// In the language.
    pub form: String,
    pub coverage: Coverage,
}

fn named(name: &str) -> Option<&'static str> {
    NAMED
        .iter()
        .find(|(_, names)| names.contains(&name))
        .map(|&(form, _)| form)
}

impl<'a> Stated<'a> {
    /// `has_dof` tells whether a lone `t` is Student's.
    pub fn read(cell: &'a Cell, has_dof: bool) -> Result<Self, Diagnostic> {
        let text = keyword(&cell.text);
        let coverage = Coverage::within(&text);
        let is_filler = |word: &String| matches!(&**word, "distribution" | "k" | "σ" | "sigma");
        let name =
            Vec::from_iter(words(&text).into_iter().filter(|word| !is_filler(word))).join(" ");
        let is_student =
            name == "t" && (has_dof && cell.text.starts_with('t') || text.contains("dist"));
        // A number that is no coverage may be a parameter, which must not be dropped.
        let is_bare =
            coverage != Coverage::Unstated || !text.contains(|c: char| c.is_ascii_digit());
        let form = match named(if is_student { "student" } else { &name }) {
            Some(form) if is_bare => {
                return Ok(Self {
                    cell,
                    form: form.into(),
                    coverage,
                });
            }
            _ if text.contains('(') => text,
            _ => {
                let help = match nearest(&text, NAMED.iter().flat_map(|(_, names)| names.iter().copied())) {
                    Some(name) if text.len() > 2 => format!("did you mean `{name}`?"),
                    _ => "write `normal`, `uniform`, `triangular`, `arcsine` or `student`, or a full form such as `gamma(shape=4, scale=1)`".into(),
                };
                let message = format!("unknown distribution {}", quoted(&text));
                return Err(Diagnostic::new(cell.place, message).help(help));
            }
        };
        Ok(Self {
            cell,
            form,
            coverage: Coverage::Unstated,
        })
    }

    /// A `type` column may name a distribution, as in `B, rectangular`.
    pub fn within_type(cell: &'a Cell) -> Option<Self> {
        let form = words(&cell.text)
            .iter()
            .find_map(|word| named(word))?
            .into();
        Some(Self {
            cell,
            form,
            coverage: Coverage::within(&cell.text),
        })
    }

    pub fn is_normal(&self) -> bool {
        self.form == WrittenDistribution::NORMAL
    }
}

/// Whether a `type` says that the source was evaluated from repeated readings.
pub fn is_type_a(cell: &Cell) -> bool {
    words(&cell.text).iter().any(|word| word == "a")
}

pub fn step(at: &Cell) -> Result<Step, Diagnostic> {
    match keyword(&at.text).trim_start_matches(['±', '1', ' ']) {
        "sigma" | "σ" => Ok(Step::Sigma),
        "limits" | "limit" => Ok(Step::Limits(at.place)),
        _ => Err(
            Diagnostic::new(at.place, format!("`at` cannot be {}", quoted(&at.text))).help(
                "write `sigma` if the source was varied by ±1σ, or `limits` if to its two ends",
            ),
        ),
    }
}
