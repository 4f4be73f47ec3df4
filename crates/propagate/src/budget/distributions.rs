//! A budget's `distribution` and `at` columns.

use super::sheet::Cell;
use crate::limits;
use crate::spelling::keyword;
use crate::variables::{Located, Shape};
use crate::wording::{nearest, quoted};
use momex_numeric::DoubleDouble;
use momex_prove::inputs::{Inputs, NumericInput};
use momex_syntax::Diagnostic;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// The distributions that need no parameters, since a source's location and scale do not matter.
const NAMED: [(&str, &str); 9] = [
    ("normal", "normal(mean=0, sd=1)"),
    ("gaussian", "normal(mean=0, sd=1)"),
    ("gauss", "normal(mean=0, sd=1)"),
    ("uniform", "uniform(lower=-1, upper=1)"),
    ("rectangular", "uniform(lower=-1, upper=1)"),
    ("flat", "uniform(lower=-1, upper=1)"),
    ("triangular", "triangular(centre=0, half_width=1)"),
    ("arcsine", "arcsine(lower=-1, upper=1)"),
    ("u-shaped", "arcsine(lower=-1, upper=1)"),
];

#[derive(PartialEq, Eq)]
pub enum At {
    Sigma,
    Limits,
}

impl At {
    pub fn read(cell: &Cell) -> Result<Self, Diagnostic> {
        match keyword(&cell.text).trim_start_matches(['±', '1', ' ']) {
            "sigma" | "σ" => Ok(Self::Sigma),
            "limits" | "limit" => Ok(Self::Limits),
            _ => Err(
                Diagnostic::new(cell.place, format!("`at` cannot be {}", quoted(&cell.text))).help(
                    "write `sigma` if the source was varied by ±1σ, or `limits` if to its two ends",
                ),
            ),
        }
    }
}

/// The distributions that the budget uses, each derived once.
#[derive(Default)]
pub struct Catalogue {
    places: FxHashMap<String, u32>,
    shapes: Vec<Shape>,
    limits: Vec<Result<Arc<[f64; 3]>, &'static str>>,
}

/// Refuses too many different distributions before any time goes into deriving them.
pub fn check_count<'a>(cells: impl Iterator<Item = &'a Cell>) -> Result<(), Diagnostic> {
    let (mut forms, limit) = (FxHashSet::default(), limits::BUDGET_DISTRIBUTIONS);
    for cell in cells {
        if forms.insert(&cell.text) && forms.len() > limit {
            let message =
                format!("the budget is over the limit of {limit} different distributions");
            let help = "only a source's shape matters: give like shapes alike";
            return Err(Diagnostic::new(cell.place, message).help(help));
        }
    }
    Ok(())
}

impl Catalogue {
    /// The place of a cell's distribution, which is normal if there is no cell.
    pub fn shape(&mut self, cell: Option<&Cell>) -> Result<u32, Diagnostic> {
        let (text, place) = cell.map_or(("normal".into(), Default::default()), |cell| {
            (keyword(&cell.text), cell.place)
        });
        let form = match NAMED.iter().find(|(name, _)| *name == text) {
            Some((_, form)) => form,
            None if text.contains('(') => &*text,
            None => {
                let help = match nearest(&text, NAMED.map(|(name, _)| name)) {
                    Some(name) => format!("did you mean `{name}`?"),
                    None => "write `normal`, `uniform`, `triangular` or `arcsine`, or a full form such as `gamma(shape=4, scale=1)`".into(),
                };
                return Err(Diagnostic::new(
                    place,
                    format!("unknown distribution {}", quoted(&text)),
                )
                .help(help));
            }
        };
        let key = form.replace(' ', "");
        if let Some(&known) = self.places.get(&key) {
            return Ok(known);
        }
        self.derive(form).map_err(|fault| Diagnostic {
            span: place,
            related: Vec::new(),
            ..fault
        })?;
        Ok(*self
            .places
            .entry(key)
            .or_insert(self.shapes.len() as u32 - 1))
    }

    fn derive(&mut self, form: &str) -> Result<(), Diagnostic> {
        let refusal =
            |(message, help): (&str, &str)| Diagnostic::new(Default::default(), message).help(help);
        let program = momex_syntax::read_distribution(form)?;
        let inputs = Inputs::new(&program)?;
        let input = inputs.get(0);
        let located = Located::of(input).map_err(refusal)?;
        if input.sd.is_err() {
            return Err(refusal((
                "this distribution has no sd, so it cannot be varied by ±1σ",
                "give it more than 2 degrees of freedom",
            )));
        }
        self.shapes.push(Shape::of(input, located, 2));
        self.limits.push(three_points(input, located).map(Arc::new));
        Ok(())
    }

    /// The lower end, the centre and the upper end, in standard deviations from the mean.
    pub fn limits(&self, shape: u32, at: &Cell) -> Result<Arc<[f64; 3]>, Diagnostic> {
        self.limits[shape as usize].clone().map_err(|cause| {
            Diagnostic::new(
                at.place,
                format!("this source cannot be varied to its limits: {cause}"),
            )
            .help("write `sigma`, or give it a distribution such as `uniform` or `triangular`")
        })
    }

    pub fn into_shapes(self) -> Vec<Shape> {
        self.shapes
    }
}

fn three_points(input: &NumericInput, located: Located) -> Result<[f64; 3], &'static str> {
    let [Some(lower), Some(upper)] = &input.support else {
        return Err("its distribution does not have two ends");
    };
    let points = [lower, &input.centre, upper]
        .map(|x| ((DoubleDouble::from(x) - located.mean) / located.sd).value());
    if points[0] < points[1] && points[1] < points[2] {
        Ok(points)
    } else {
        Err("its mode is at an end, and two points fix no parabola")
    }
}
