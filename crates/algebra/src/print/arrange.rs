//! Arranges a value for reading: factored, in lowest terms, with positive factors shown positive.

use crate::fault::Result;
use crate::field::{Atom, Field, Function, Relation};
use crate::poly::{Monomial, Poly, Var};
use crate::rational::ratio;
use crate::{Formula, Sign, Value};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive};
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;

/// The sign of a longer polynomial is not worth finding just to print it.
const MAX_ORIENTED_TERMS: usize = 12;

/// A factor as it will be shown.
struct Shown {
    /// A base of the value, perhaps negated, or the argument of a root.
    base: Value,
    power: BigRational,
    /// Whether it may be negated, to absorb a minus sign in front.
    reversible: bool,
}

impl Field {
    pub fn formula(&mut self, value: &Value) -> Result<Formula> {
        if !self.is_exact(value)
            && let Some(number) = self.to_f64(value)
        {
            return Ok(signed(number < 0.0, Formula::Decimal(number.abs())));
        }
        let value = self.tidied(value);
        if let [(poly, 1)] = &value.factors[..]
            && value
                .atoms
                .iter()
                .all(|entry| self.entry(entry.0).symbols.is_empty())
        {
            let outside = Value {
                factors: Vec::new(),
                ..value.clone()
            };
            if let Some(grouped) = self.grouped_by_constants(poly, &outside)? {
                return Ok(grouped);
            }
        }
        self.formula_as_it_stands(&value)
    }

    /// With no factoring beyond what the value has.
    pub fn formula_as_it_stands(&mut self, value: &Value) -> Result<Formula> {
        let mut negative = value.coefficient.is_negative();
        let alone = value.atoms.is_empty() && value.factors.len() == 1;
        let (mut shown, mut exponents, mut surd) = (Vec::<Shown>::new(), Vec::new(), BigInt::one());
        for (base, power) in value.bases() {
            match base.variables()[..] {
                [var] if base.len() == 1 => match &self.entry(var).atom {
                    Atom::Exp { base, unit } => {
                        exponents.push(base.scaled(&(unit * BigInt::from(power))))
                    }
                    Atom::Root(radicand, 2) if power == 1 && radicand.as_rational().is_some() => {
                        surd *= radicand.coefficient.numer()
                    }
                    Atom::Root(radicand, degree) => shown.push(Shown {
                        base: radicand.clone(),
                        power: ratio(power, (*degree).into()),
                        reversible: false,
                    }),
                    _ => shown.push(Shown {
                        base: Value::variable(var),
                        power: ratio(power, 1),
                        reversible: false,
                    }),
                },
                _ => {
                    let sign = (base.len() <= MAX_ORIENTED_TERMS)
                        .then(|| self.sign_of_base(&base))
                        .flatten();
                    let reverse = sign.map_or_else(
                        || self.reads_better_negated(&base),
                        |sign| sign == Sign::NonPositive,
                    );
                    negative ^= reverse && power % 2 != 0;
                    let mixed = base.terms().iter().any(|term| term.1.is_negative());
                    let base = if reverse {
                        -&Value::base(&base)
                    } else {
                        Value::base(&base)
                    };
                    shown.push(Shown {
                        base,
                        power: ratio(power, 1),
                        reversible: (sign.is_none() || alone) && mixed && power % 2 != 0,
                    });
                }
            }
        }
        negative ^= join_roots(&mut shown);
        if negative
            && let Some(factor) = shown
                .iter_mut()
                .filter(|factor| factor.reversible)
                .min_by_key(|factor| factor.base.size())
        {
            (factor.base, negative) = (-&factor.base, false);
        }
        let (mut above, mut below) = (Vec::new(), Vec::new());
        for Shown { base, power, .. } in shown {
            let factor = (
                base.size().max(2),
                power_of(self.base_formula(&base)?, &power.abs()),
            );
            if power.is_positive() {
                &mut above
            } else {
                &mut below
            }
            .push(factor);
        }
        if !exponents.is_empty() {
            let exponent = self.sum(&exponents)?;
            above.push((
                usize::MAX,
                Formula::Call("exp", vec![self.expanded_formula(&exponent)?]),
            ));
        }
        if !surd.is_one() {
            above.push((0, Formula::Power(Box::new(Formula::Integer(surd)), 1, 2)));
        }
        let above = ordered_product(value.coefficient.numer(), above);
        let formula = match below.is_empty() && value.coefficient.is_integer() {
            true => above,
            false => Formula::Quotient(
                Box::new(above),
                Box::new(ordered_product(value.coefficient.denom(), below)),
            ),
        };
        Ok(signed(negative, formula))
    }

    /// A comparison with zero, with its negative terms moved across: `nu > 4`.
    pub fn comparison(&mut self, value: &Value, relation: Relation) -> Result<String> {
        let (mut left, mut right) = (Vec::new(), Vec::new());
        let formula =
            self.expanded_formula(&value.unscaled().scaled(&value.coefficient.signum()))?;
        for term in if let Formula::Sum(terms) = formula {
            terms
        } else {
            vec![formula]
        } {
            match term {
                Formula::Negative(term) => right.push(*term),
                term => left.push(term),
            }
        }
        let (left, right) = (Formula::sum(left), Formula::sum(right));
        let (forwards, backwards) = match relation {
            Relation::Positive => (">", "<"),
            Relation::NonNegative => (">=", "<="),
            Relation::NonZero => ("!=", "!="),
        };
        Ok(if matches!(left, Formula::Integer(_)) {
            format!("{right} {backwards} {left}")
        } else {
            format!("{left} {forwards} {right}")
        })
    }

    /// Multiplied out, as in `exp(2*mu + sigma^2)`, unless it has a denominator with symbols.
    pub fn expanded_formula(&mut self, value: &Value) -> Result<Formula> {
        if value.factors.is_empty() || value.bases().any(|(_, power)| power < 0) {
            return self.formula_as_it_stands(value);
        }
        let poly = self.numerator(value)?;
        self.sum_formula(&poly, value.coefficient.denom())
    }

    fn base_formula(&mut self, base: &Value) -> Result<Formula> {
        match (&base.atoms[..], &base.factors[..]) {
            (&[(var, 1)], []) if base.coefficient.is_one() => self.atom_formula(var),
            ([], [(poly, 1)]) => {
                match self.grouped_by_constants(poly, &base.coefficient.clone().into())? {
                    Some(grouped) => Ok(grouped),
                    None if base.coefficient.is_one() => self.sum_formula(poly, &BigInt::one()),
                    None => self.expanded_formula(base),
                }
            }

            _ => self.formula_as_it_stands(base),
        }
    }

    /// `outside × poly` as one factored term for each product of irrational constants, if `poly` mixes
    /// those with symbols: `mode + sqrt(2)*(plus - minus)/sqrt(pi)`.
    fn grouped_by_constants(&mut self, poly: &Poly, outside: &Value) -> Result<Option<Formula>> {
        let (constants, others): (Vec<Var>, Vec<Var>) = poly
            .variables()
            .into_iter()
            .partition(|&var| self.entry(var).symbols.is_empty());
        if constants.is_empty() || others.is_empty() {
            return Ok(None);
        }
        let mut groups = BTreeMap::<Monomial, Vec<_>>::new();
        for term in poly.terms() {
            groups
                .entry(term.0.keeping(|var| constants.contains(&var)))
                .or_default()
                .push(term.clone());
        }
        let mut terms = Vec::new();
        for group in groups.into_values().rev() {
            let term = self.mul(outside, &Value::unreduced(Poly::from_terms(group)))?;
            let term = self.tidied(&term);
            match self.formula_as_it_stands(&term)? {
                Formula::Sum(inner) => terms.extend(inner),
                whole => terms.push(whole),
            }
        }
        Ok(Some(positive_first(terms)))
    }

    fn atom_formula(&mut self, var: Var) -> Result<Formula> {
        self.spend(40)?;
        let entry = self.entry(var).clone();
        let name = match &entry.atom {
            Atom::Symbol => return Ok(entry.label.clone().unwrap_or(Formula::Name(String::new()))),
            Atom::Pi => return Ok(Formula::Pi),
            Atom::Root(..) | Atom::Exp { .. } => {
                return self.formula_as_it_stands(&Value::variable(var));
            }
            Atom::Estimate { .. } | Atom::Call(Function::CoverageFactor, _) => {
                let number = self
                    .to_f64(&Value::variable(var))
                    .ok_or(crate::Fault::TooManyDigits)?;
                return Ok(signed(number < 0.0, Formula::Decimal(number.abs())));
            }
            Atom::Call(Function::Abs, _) => "abs",
            Atom::Call(Function::Log, _) => "log",
            Atom::Call(Function::Sin, _) => "sin",
            Atom::Call(Function::Cos, _) => "cos",
            Atom::Call(Function::Asin, _) => "asin",
            Atom::Call(Function::Atan, _) => "atan",
            Atom::Call(Function::Atan2, _) => "atan2",
        };
        Ok(Formula::Call(
            name,
            entry
                .atom
                .arguments()
                .iter()
                .map(|argument| self.expanded_formula(argument))
                .collect::<Result<_>>()?,
        ))
    }

    /// The terms of `poly/divisor` in dictionary order, but with a positive one first.
    fn sum_formula(&mut self, poly: &Poly, divisor: &BigInt) -> Result<Formula> {
        self.spend(6 * poly.weight())?;
        let order = self.reading_order(poly);
        let plain = divisor.is_one()
            && order
                .iter()
                .all(|&var| !matches!(self.entry(var).atom, Atom::Root(..) | Atom::Exp { .. }));
        let mut terms = Vec::with_capacity(poly.len());
        for (powers, place) in ranked_terms(poly, &order) {
            let (monomial, coefficient) = &poly.terms()[place];
            terms.push(if plain {
                let factor = |&(Reverse(rank), power): &(Reverse<usize>, u32)| {
                    Ok(self.atom_formula(order[rank])?.to_power(power))
                };
                signed(
                    coefficient.is_negative(),
                    product(
                        coefficient.abs(),
                        powers.iter().map(factor).collect::<Result<_>>()?,
                    ),
                )
            } else {
                self.formula_as_it_stands(
                    &Value::monomial(monomial, coefficient.clone())
                        .scaled(&BigRational::new(BigInt::one(), divisor.clone())),
                )?
            });
        }
        Ok(positive_first(terms))
    }

    /// Constants, then symbols by name, with `x[2]` before `x[10]`, then functions.
    fn reading_order(&self, poly: &Poly) -> Vec<Var> {
        let mut order = poly.variables();
        order.sort_by_cached_key(|&var| {
            let (entry, name) = (self.entry(var), self.name(var));
            let stem = name.trim_end_matches(|c: char| !c.is_alphabetic());
            (
                !entry.symbols.is_empty(),
                entry.atom != Atom::Symbol,
                stem.to_lowercase(),
                stem.to_owned(),
                name.len(),
                name,
            )
        });
        order
    }

    fn reads_better_negated(&self, poly: &Arc<Poly>) -> bool {
        let negatives = poly
            .terms()
            .iter()
            .filter(|term| term.1.is_negative())
            .count();
        if 2 * negatives != poly.len() {
            return 2 * negatives > poly.len() && poly.variables().len() > 1;
        }
        ranked_terms(poly, &self.reading_order(poly))
            .first()
            .is_some_and(|first| poly.terms()[first.1].1.is_negative())
    }
}

/// Each term's powers by rank in `order`, with its place in the polynomial, the highest first.
fn ranked_terms(poly: &Poly, order: &[Var]) -> Vec<(Vec<(Reverse<usize>, u32)>, usize)> {
    let ranks: rustc_hash::FxHashMap<Var, usize> = order.iter().copied().zip(0..).collect();
    let rank = |(place, term): (usize, &(Monomial, BigInt))| {
        let mut powers: Vec<_> = term
            .0
            .iter()
            .map(|(var, power)| (Reverse(ranks[&var]), power))
            .collect();
        powers.sort_unstable_by(|a, b| b.cmp(a));
        (powers, place)
    };
    let mut terms: Vec<_> = poly.terms().iter().enumerate().map(rank).collect();
    terms.sort_unstable_by(|a, b| b.cmp(a));
    terms
}

/// Turns `sqrt(q)/q^2` into `q^(-3/2)`, and tells whether that changed the sign.
fn join_roots(shown: &mut Vec<Shown>) -> bool {
    let mut flipped = false;
    while let Some((root, whole)) = (0..shown.len())
        .filter(|&root| !shown[root].power.is_integer())
        .find_map(|root| {
            let same = |other: &Shown| {
                other.power.is_integer()
                    && other.base.unscaled() == shown[root].base.unscaled()
                    && other.base.as_rational().is_none()
            };
            Some((root, shown.iter().position(same)?))
        })
    {
        let power = shown[whole].power.clone();
        flipped ^= shown[whole].base != shown[root].base && power.numer().bit(0);
        shown[root].power += power;
        shown.remove(whole);
    }
    flipped
}

fn power_of(base: Formula, power: &BigRational) -> Formula {
    match (
        power.numer().to_u32().unwrap_or(u32::MAX),
        power.denom().to_u32().unwrap_or(1),
    ) {
        (above, 1) => base.to_power(above),
        (above, below) => Formula::Power(Box::new(base), above, below),
    }
}

fn product(number: BigInt, mut factors: Vec<Formula>) -> Formula {
    if !number.is_one() {
        factors.insert(0, Formula::Integer(number));
    }
    Formula::product(factors)
}

fn signed(negative: bool, formula: Formula) -> Formula {
    if negative {
        Formula::Negative(Box::new(formula))
    } else {
        formula
    }
}

fn positive_first(mut terms: Vec<Formula>) -> Formula {
    if let Some(positive) = terms
        .iter()
        .position(|term| !matches!(term, Formula::Negative(_)))
    {
        terms[..=positive].rotate_right(1);
    }
    Formula::sum(terms)
}

/// A whole number times factors, the shorter first, with square roots of names under one sign.
fn ordered_product(number: &BigInt, mut factors: Vec<(usize, Formula)>) -> Formula {
    let key = |size: usize, factor: &Formula| {
        if size < 20 {
            factor.to_string().replace(['(', '-'], "")
        } else {
            String::new()
        }
    };
    factors.sort_by_cached_key(|(size, factor)| (*size, key(*size, factor)));
    let mut merged: Vec<Formula> = Vec::new();
    let mut under: Vec<Formula> = Vec::new();
    for (_, factor) in factors {
        match factor {
            Formula::Power(name, 1, 2) if matches!(*name, Formula::Name(_)) => under.push(*name),
            other => merged.push(other),
        }
    }
    if !under.is_empty() {
        merged.push(Formula::Power(Box::new(Formula::product(under)), 1, 2));
    }
    product(number.abs(), merged)
}
