//! A table's measurements: each point's value and errors.

use super::layout::{Axis, Column, Heading, Layout};
use super::schema::{fields, list, required, scalar};
use super::tree::Value;
use crate::Down;
use crate::decimal::{self, Amount, NotDecimal};
use crate::variations::{SIGN_HELP, SignEvidence};
use momex_numeric::DoubleDouble;
use momex_syntax::Diagnostic;
use std::borrow::Cow;

/// A point with a numeric value.
pub struct Measured<'a> {
    pub variable: usize,
    pub bin: usize,
    pub value: DoubleDouble,
    pub errors: Vec<Uncertainty<'a>>,
}

pub struct Uncertainty<'a> {
    /// Empty if there is none.
    pub label: &'a str,
    /// The signed changes. A side that is left empty is `None`.
    pub plus: Option<DoubleDouble>,
    pub minus: Option<DoubleDouble>,
}

pub struct Table<'a> {
    pub layout: Layout,
    pub measured: Vec<Measured<'a>>,
    /// The variable, the bin and the text of each point that is not a number.
    pub skipped: Vec<(usize, usize, &'a str)>,
}

pub fn read(document: Value, rule: Option<Down>) -> Result<Table, Diagnostic> {
    // A submission in a single file puts each table's metadata beside its data.
    let keys = [
        "independent_variables",
        "dependent_variables",
        "name",
        "description",
        "keywords",
        "location",
        "data_license",
        "additional_resources",
    ];
    let [independent, dependent, ..] = if document.get("description").is_some() {
        fields(document, "a table", keys).map(|found| [found[0], found[1]])?
    } else {
        fields(document, "a table", [keys[0], keys[1]])?
    };
    let axes = list(required(independent, document, keys[0])?, keys[0])?.map(Axis::read);
    let mut reader = Reader {
        table: Table {
            layout: Layout {
                independent: axes.collect::<Result<_, _>>()?,
                ..Layout::default()
            },
            measured: Vec::new(),
            skipped: Vec::new(),
        },
        rule,
        signs: SignEvidence::new(),
    };
    for variable in list(required(dependent, document, keys[1])?, keys[1])? {
        reader.variable(variable)?;
    }
    match reader.signs.doubt() {
        None => Ok(reader.table),
        Some(error) => {
            let message = "the table is ambiguous: no `minus` has a sign, and here both shifts are above zero";
            Err(error.fault(message).help(SIGN_HELP))
        }
    }
}

struct Reader<'a> {
    table: Table<'a>,
    rule: Option<Down>,
    signs: SignEvidence<Value<'a>>,
}

impl<'a> Reader<'a> {
    fn variable(&mut self, map: Value<'a>) -> Result<(), Diagnostic> {
        let [header, qualifiers, values] = fields(
            map,
            "a dependent variable",
            ["header", "qualifiers", "values"],
        )?;
        let header = Heading::header(required(header, map, "header")?)?;
        let qualifiers = qualifiers
            .map(|value| list(value, "qualifiers"))
            .transpose()?;
        let qualifiers = qualifiers
            .into_iter()
            .flatten()
            .map(Heading::qualifier)
            .collect::<Result<_, _>>()?;
        let (variable, mut bins) = (self.table.layout.dependent.len(), 0);
        for point in list(required(values, map, "values")?, "values")? {
            self.point(point, variable, bins)?;
            bins += 1;
        }
        let layout = &mut self.table.layout;
        let axes = layout.independent.iter().map(|axis| axis.bins.len());
        if let Some(other) = axes
            .chain(layout.dependent.first().map(|c| c.bins))
            .find(|&n| n != bins)
        {
            let message = format!("this variable has {bins} values, but another has {other}");
            return Err(map
                .fault(message)
                .help("give every variable a value for each bin, with '-' for a missing one"));
        }
        layout.dependent.push(Column {
            header,
            qualifiers,
            bins,
        });
        Ok(())
    }

    fn point(&mut self, map: Value<'a>, variable: usize, bin: usize) -> Result<(), Diagnostic> {
        let [value, errors] = fields(map, "a point", ["value", "errors"])?;
        let node = required(value, map, "value")?;
        let text = scalar(node, "value")?;
        let value = match decimal::parse(&plain(text)) {
            Ok(value) => value,
            Err(NotDecimal::Malformed) => {
                self.table.skipped.push((variable, bin, text));
                return Ok(());
            }
            Err(fault) => return Err(node.fault(fault.describe(text)).help("use another unit")),
        };
        let errors = errors.map(|errors| list(errors, "errors")).transpose()?;
        let errors = errors
            .into_iter()
            .flatten()
            .map(|error| self.error(error, value));
        let errors = errors.collect::<Result<_, _>>()?;
        self.table.measured.push(Measured {
            variable,
            bin,
            value,
            errors,
        });
        Ok(())
    }

    fn error(
        &mut self,
        map: Value<'a>,
        value: DoubleDouble,
    ) -> Result<Uncertainty<'a>, Diagnostic> {
        let [symmetric, asymmetric, label] =
            fields(map, "an error", ["symerror", "asymerror", "label"])?;
        let (plus, minus) = match (symmetric, asymmetric) {
            (Some(size), None) => {
                let size = amount(size, "symerror")?;
                (size, size.map(Amount::negated))
            }
            (None, Some(pair)) => {
                let [plus, minus] = fields(pair, "an asymerror", ["plus", "minus"])?;
                let plus = amount(required(plus, pair, "plus")?, "plus")?;
                let minus = amount(required(minus, pair, "minus")?, "minus")?;
                (
                    plus,
                    minus.map(|minus| {
                        self.signs
                            .read(plus.unwrap_or_default(), minus, self.rule, pair)
                    }),
                )
            }
            _ => {
                let fault = map.fault("an error needs exactly one of `symerror` and `asymerror`");
                return Err(fault.help("start each error with its own `- `"));
            }
        };
        let [plus, minus] = [plus, minus].map(|side| side.map(|amount| amount.of(value)));
        let label = label.map_or(Ok(""), |label| scalar(label, "label"))?.trim();
        Ok(Uncertainty { label, plus, minus })
    }
}

fn plain(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        text.trim().into()
    } else {
        decimal::plain(text).into()
    }
}

fn amount(node: Value, key: &str) -> Result<Option<Amount>, Diagnostic> {
    let text = plain(scalar(node, key)?);
    if text.is_empty() {
        return Ok(None);
    }
    let refusal = |fault: NotDecimal| {
        node.fault(fault.describe(&text))
            .help("write it like `0.4`, `-2E-03` or `4.4%`")
    };
    Amount::parse(&text).map(Some).map_err(refusal)
}
