//! The statements of one function.

use super::Language;
use super::identifiers::Identifiers;
use crate::conditions::Comparison;
use momex_algebra::{BigInt, BigRational, Formula};
use momex_prove::{AsFormula, Exact};
use momex_syntax::Relation;
use num_traits::{One, ToPrimitive};
use std::collections::HashSet;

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
    language: Language,
    identifiers: &'a Identifiers,
    abbreviations: &'a [(String, Exact)],
    used: HashSet<String>,
    sums: usize,
}

impl<'a> Body<'a> {
    pub fn new(
        language: Language,
        identifiers: &'a Identifiers,
        abbreviations: &'a [(String, Exact)],
    ) -> Self {
        Self {
            lines: Vec::new(),
            language,
            identifiers,
            abbreviations,
            used: HashSet::new(),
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
        match exact.value() {
            Some(number) => self.language.number(number),
            None => self.code(exact.formula()).0,
        }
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
            Formula::Power(base, 1, 2) => whole(language.call("sqrt", &self.code(base).0)),
            &Formula::Power(ref base, above, below) => {
                let base = self.code(base);
                Code(
                    language.power(&base.0, &base.within(Binding::Whole), above, below),
                    Binding::Power,
                )
            }
            Formula::Call(function, arguments) => {
                let arguments: Vec<String> = arguments
                    .iter()
                    .map(|argument| self.code(argument).0)
                    .collect();
                whole(language.call(function, &arguments.join(", ")))
            }
        }
    }

    /// An abbreviation is declared where it is first used.
    fn name(&mut self, name: &str) -> String {
        let identifier = self.identifiers.of(name);
        if self.used.insert(name.to_owned())
            && let Some((_, meaning)) = self.abbreviations.iter().find(|pair| pair.0 == name)
        {
            let value = self.value(meaning);
            self.lines
                .push(self.language.declare(&identifier, &value, false));
        }
        identifier
    }

    fn sum(&mut self, terms: &[Formula]) -> Code {
        if let [Formula::Call("exp", power), Formula::Negative(one)] = terms
            && matches!(&**one, Formula::Integer(one) if one.is_one())
        {
            return self.code(&Formula::Call("expm1", power.clone()));
        }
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
