//! The statements of one function.

use super::identifiers::Identifiers;
use super::{Dialect, Language, cancellation, range};
use crate::conditions::Comparison;
use momex_algebra::{BigInt, BigRational, Formula};
use momex_prove::{AsFormula, Exact};
use momex_syntax::Relation;
use num_traits::{One, ToPrimitive};
use std::collections::{HashMap, HashSet};

/// A longer sum is built up over several statements, as compilers choke on thousands of terms.
const LONGEST_SUM: usize = 76;

/// How tightly a piece of code holds together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Sum,
    Product,
    Power,
    Whole,
}

struct Code(String, Binding);

impl Code {
    fn within(&self, needed: Binding) -> String {
        if self.1 < needed {
            format!("({})", self.0)
        } else {
            self.0.clone()
        }
    }
}

pub(super) struct Body<'a> {
    pub lines: Vec<String>,
    /// A function that was called, and that there is no code for.
    pub unwritable: Option<&'static str>,
    language: Language,
    dialect: &'a Dialect,
    identifiers: &'a Identifiers,
    abbreviations: &'a [(String, Exact)],
    used: HashSet<String>,
    /// The variables that hold lengths in a unit near their size, by the lengths' names.
    scaled: HashMap<String, String>,
    /// The variables that hold special functions' values, by their code.
    computed: HashMap<String, String>,
    sums: usize,
}

impl<'a> Body<'a> {
    pub fn new(
        dialect: &'a Dialect,
        identifiers: &'a Identifiers,
        abbreviations: &'a [(String, Exact)],
    ) -> Self {
        Self {
            lines: Vec::new(),
            unwritable: None,
            language: dialect.language,
            dialect,
            identifiers,
            abbreviations,
            used: HashSet::new(),
            scaled: HashMap::new(),
            computed: HashMap::new(),
            sums: 0,
        }
    }

    pub fn uses(&self, name: &str) -> bool {
        self.used.contains(name)
    }

    pub fn guard(&mut self, conditions: &[Comparison]) {
        for Comparison {
            left,
            relation,
            right,
        } in conditions
        {
            let fails = match relation {
                Relation::Greater => "<=",
                Relation::GreaterOrEqual => "<",
                Relation::NotEqual => "==",
            };
            let condition = format!("{} {fails} {}", self.code(left).0, self.code(right).0);
            self.lines.extend(self.language.return_nan_if(&condition));
        }
    }

    /// An expression for `exact`, after any statements that it needs.
    pub fn value(&mut self, exact: &Exact) -> String {
        if let Some(number) = exact.value() {
            return self.language.number(number);
        }
        let formula = range::with_gamma_ratios(cancellation::avoided(exact.formula()));
        let Some((lengths, power)) = range::lengths(&formula) else {
            return self.code(&formula).0;
        };
        let unit = self.scale(&lengths);
        let code = self.code(&formula);
        match power {
            0.0 => code.0,
            1.0 => format!("{} * {unit}", code.within(Binding::Product)),
            _ => {
                let factor = self.call("pow", &format!("{unit}, {}", self.language.number(power)));
                format!("{} * {factor}", code.within(Binding::Product))
            }
        }
    }

    /// Divides the lengths by a power of two near the largest, and gives that unit's variable.
    fn scale(&mut self, lengths: &[&str]) -> String {
        let identifiers: Vec<_> = lengths.iter().map(|name| self.name(name)).collect();
        let sizes: Vec<_> = identifiers
            .iter()
            .map(|name| self.call("abs", name))
            .collect();
        let size = self.call("unit", &sizes.join(" + "));
        let unit = self.declare("unit".to_owned(), &size);
        for (name, identifier) in lengths.iter().zip(identifiers) {
            let scaled = self.declare(
                format!("scaled_{identifier}"),
                &format!("{identifier} / {unit}"),
            );
            self.scaled.insert((*name).to_owned(), scaled);
        }
        unit
    }

    fn declare(&mut self, name: String, value: &str) -> String {
        let name = self.identifiers.unused(name);
        self.lines.push(self.language.declare(&name, value, false));
        name
    }

    fn call(&mut self, function: &'static str, arguments: &str) -> String {
        let name = self.dialect.function(function);
        self.unwritable = self.unwritable.or(name.is_none().then_some(function));
        format!("{}({arguments})", name.unwrap_or_default())
    }

    /// A special function is costly, and a formula may hold the same call many times.
    fn call_once(&mut self, function: &'static str, arguments: &str) -> String {
        let call = self.call(function, arguments);
        if !super::special::is_defined(function) {
            return call;
        } else if !self.computed.contains_key(&call) {
            let name = self.declare(format!("{function}{}", self.computed.len() + 1), &call);
            self.computed.insert(call.clone(), name);
        }
        self.computed[&call].clone()
    }

    fn code(&mut self, formula: &Formula) -> Code {
        let language = self.language;
        let whole = |text| Code(text, Binding::Whole);
        match formula {
            Formula::Integer(number) => {
                whole(language.number(number.to_f64().unwrap_or(f64::INFINITY)))
            }
            Formula::Decimal(number) => whole(language.number(*number)),
            Formula::Pi => whole(language.pi().to_owned()),
            Formula::Name(name) => whole(self.name(name)),
            Formula::Negative(inner) => Code(
                format!("-{}", self.code(inner).within(Binding::Product)),
                Binding::Sum,
            ),
            Formula::Sum(terms) => self.sum(terms),
            Formula::Product(factors) => {
                let factors = factors
                    .iter()
                    .map(|factor| self.code(factor).within(Binding::Power));
                Code(factors.collect::<Vec<_>>().join(" * "), Binding::Product)
            }
            Formula::Quotient(above, below) => match with_one_coefficient(above, below) {
                Some(safer) => self.code(&safer),
                None => {
                    let above = self.code(above).within(Binding::Product);
                    Code(
                        format!("{above} / {}", self.code(below).within(Binding::Power)),
                        Binding::Product,
                    )
                }
            },
            Formula::Power(base, 1, 2) => {
                let base = self.code(base).0;
                whole(self.call("sqrt", &base))
            }
            Formula::Call("euler_gamma", _) => {
                whole(language.number(std::f64::consts::EULER_GAMMA))
            }
            &Formula::Power(ref base, above, below) => {
                let base = self.code(base);
                Code(
                    language.power(&base.0, &base.within(Binding::Whole), above, below),
                    Binding::Power,
                )
            }
            Formula::Call(function, arguments) => {
                let mut arguments: Vec<String> = arguments
                    .iter()
                    .map(|argument| self.code(argument).0)
                    .collect();
                if *function == "zeta" {
                    arguments.resize(2, language.number(1.0));
                }
                whole(self.call_once(function, &arguments.join(", ")))
            }
        }
    }

    /// An abbreviation is declared where it is first used.
    fn name(&mut self, name: &str) -> String {
        if let Some(scaled) = self.scaled.get(name) {
            return scaled.clone();
        }
        let identifier = self.identifiers.of(name);
        if self.used.insert(name.to_owned())
            && let Some((_, meaning)) = self.abbreviations.iter().find(|pair| pair.0 == name)
        {
            let scaled = std::mem::take(&mut self.scaled);
            let value = self.code(meaning.formula()).0;
            self.scaled = scaled;
            self.lines
                .push(self.language.declare(&identifier, &value, false));
        }
        identifier
    }

    fn sum(&mut self, terms: &[Formula]) -> Code {
        let mut rows: Vec<String> = Vec::new();
        for term in terms {
            let (sign, size) = match term {
                Formula::Negative(size) => ("-", &**size),
                _ => ("+", term),
            };
            let size = self.code(size).within(Binding::Product);
            match rows.last_mut() {
                Some(row) if row.len() + size.len() < LONGEST_SUM => {
                    *row += &format!(" {sign} {size}")
                }
                _ => rows.push(format!("{}{size}", sign.trim_matches('+'))),
            }
        }
        if rows.len() == 1 {
            return Code(rows.remove(0), Binding::Sum);
        }
        self.sums += 1;
        let name = self.identifiers.unused(format!("sum{}", self.sums));
        self.lines
            .push(self.language.declare(&name, &rows[0], true));
        let additions = rows[1..]
            .iter()
            .map(|row| self.language.statement(format!("{name} += {row}")));
        self.lines.extend(additions);
        Code(name, Binding::Whole)
    }
}

/// A quotient with its whole coefficients divided out, if either is too large for a double to hold.
fn with_one_coefficient(above: &Formula, below: &Formula) -> Option<Formula> {
    fn split(formula: &Formula) -> (BigInt, &[Formula]) {
        let factors = match formula {
            Formula::Product(factors) => factors,
            other => std::slice::from_ref(other),
        };
        match factors {
            [Formula::Integer(number), rest @ ..] => (number.clone(), rest),
            _ => (BigInt::one(), factors),
        }
    }
    let ((numerator, above), (denominator, below)) = (split(above), split(below));
    if numerator.bits().max(denominator.bits()) <= f64::MANTISSA_DIGITS.into() {
        return None;
    }
    let coefficient = Formula::Decimal(BigRational::new_raw(numerator, denominator).to_f64()?);
    let above = Formula::Product([&[coefficient], above].concat());
    Some(match below {
        [] => above,
        [only] => Formula::Quotient(above.into(), only.clone().into()),
        _ => Formula::Quotient(above.into(), Formula::Product(below.to_vec()).into()),
    })
}
