//! How a value is put together, as seen from some of its symbols. The rules of integration, the
//! asymptotics and the compiler all read values through these views.

use super::{Atom, Field};
use crate::fault::Result;
use crate::poly::{Monomial, Poly, Var};
use crate::value::Value;
use momex_ball::Function;
use momex_ball::rational::ratio;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};
use std::collections::BTreeMap;

/// `constant × Π base^power × exp(exponent)`, where only the bases and the exponent vary.
#[derive(Clone, Debug)]
pub struct Product {
    pub constant: Value,
    /// A base is a symbol, a call or a sum; or a product, if its factors have no signs of their own.
    pub powers: Vec<(Value, Value)>,
    /// The terms of the exponent.
    pub exponent: Vec<Value>,
}

#[derive(Clone, Debug)]
pub struct Call {
    pub function: Function,
    pub arguments: Vec<Value>,
}

impl Call {
    /// The only argument, or the one that follows the order.
    pub fn last(&self) -> &Value {
        &self.arguments[self.arguments.len() - 1]
    }
}

impl Field {
    /// Whether an atom depends on one of these symbols, which are in order if they are many.
    fn varies(&self, var: Var, symbols: &[Var]) -> bool {
        let own = &self.entry(var).symbols;
        match symbols.len() > 32 {
            true => own
                .iter()
                .any(|symbol| symbols.binary_search(symbol).is_ok()),
            false => own.iter().any(|symbol| symbols.contains(symbol)),
        }
    }

    /// The call that a value is, if it is no more than that.
    pub fn as_call(&self, value: &Value) -> Option<Call> {
        match &self.entry(value.as_variable()?).atom {
            Atom::Call(function, arguments) => Some(Call {
                function: *function,
                arguments: arguments.clone(),
            }),
            _ => None,
        }
    }

    /// Each call in a value that depends on the symbol, with the call as a value, the innermost first.
    pub fn calls_within(&self, value: &Value, x: Var) -> Vec<(Value, Call)> {
        let varying = self
            .atoms_within(value)
            .into_iter()
            .filter(|&var| self.varies(var, &[x]))
            .map(Value::variable);
        varying
            .filter_map(|atom| Some((atom.clone(), self.as_call(&atom)?)))
            .collect()
    }

    /// The value itself, and the argument of each root, exponential and call within it that depends
    /// on the symbol.
    pub fn arguments_within(&self, value: &Value, x: Var) -> Vec<Value> {
        let arguments = self
            .atoms_within(value)
            .into_iter()
            .flat_map(|var| self.entry(var).atom.arguments());
        arguments
            .chain([value])
            .filter(|argument| self.depends_on(argument, x))
            .cloned()
            .collect()
    }

    /// The terms of the numerator, each over the denominator.
    pub fn expanded_terms(&mut self, value: &Value) -> Result<Vec<Value>> {
        let mut below = value.unscaled();
        below.atoms.retain(|entry| entry.1 < 0);
        below.factors.retain(|entry| entry.1 < 0);
        below.coefficient = BigRational::new_raw(1.into(), value.coefficient.denom().clone());
        let above = self.numerator(value)?;
        let above = self.reduced(above)?;
        above
            .terms()
            .iter()
            .map(|(monomial, coefficient)| {
                self.mul(&Value::monomial(monomial, coefficient.clone()), &below)
            })
            .collect()
    }

    /// A value as a rational number and a rest, such that values which differ by a number have the
    /// same rest.
    pub fn split_constant(&mut self, value: &Value) -> Result<(BigRational, Value)> {
        if let Some(number) = value.as_rational() {
            return Ok((number.clone(), 0.into()));
        }
        let inverse = self.raised(value, -1)?;
        let (above, below) = (self.numerator(value)?, self.numerator(&inverse)?);
        let (lead, divisor) = &below.terms()[0];
        let matching = above.terms().iter().find(|term| term.0 == *lead);
        let constant = matching.map_or_else(BigRational::zero, |term| {
            BigRational::new(
                term.1.clone() * value.coefficient.numer().signum(),
                divisor.clone(),
            )
        });
        let rest = self.sub(value, &constant.clone().into())?;
        Ok((constant, self.factored(&rest)))
    }

    /// `(x, k)` if the value is `k × log(x)`, and that logarithm is its only `chosen` atom that is one.
    pub(crate) fn as_multiple_of_logarithm(
        &self,
        value: &Value,
        chosen: impl Fn(Var) -> bool,
    ) -> Option<(Value, Value)> {
        let is_logarithm =
            |var| matches!(self.entry(var).atom, Atom::Call(Function::Log, _)) && chosen(var);
        let logarithms: Vec<_> = value
            .atoms
            .iter()
            .filter(|entry| is_logarithm(entry.0))
            .collect();
        let [&(var, 1)] = logarithms[..] else {
            return None;
        };
        let mut multiple = value.clone();
        multiple.atoms.retain(|entry| entry.0 != var);
        Some((self.entry(var).atom.arguments()[0].clone(), multiple))
    }

    /// A value as a product of powers of what varies with the symbols.
    pub fn as_product(&mut self, value: &Value, symbols: &[Var]) -> Result<Product> {
        let mut product = Product {
            constant: value.coefficient.clone().into(),
            powers: Vec::new(),
            exponent: Vec::new(),
        };
        let mut steady = Vec::new();
        for (base, power) in value.bases() {
            let own = Value::base(&base);
            if !base
                .variables()
                .into_iter()
                .any(|var| self.varies(var, symbols))
            {
                steady.push(self.raised(&own, power)?);
                continue;
            }
            match self.as_atom(&own) {
                Some(Atom::Exp { base, unit }) => {
                    let term = base.scaled(&(unit * ratio(power, 1)));
                    match self.as_multiple_of_logarithm(&term, |var| self.varies(var, symbols)) {
                        Some((base, power))
                            if !self
                                .symbols(&power)
                                .iter()
                                .any(|symbol| symbols.contains(symbol)) =>
                        {
                            self.include_power(&mut product, base, power)?
                        }
                        _ => product.exponent.push(term),
                    }
                }
                _ => self.include_power(&mut product, own, power.into())?,
            }
        }
        product.powers.retain(|entry| !entry.1.is_zero());
        product.constant = self.product(steady.iter().chain([&product.constant]))?;
        Ok(product)
    }

    fn include_power(&mut self, product: &mut Product, base: Value, power: Value) -> Result<()> {
        if let Some(Atom::Root(radicand, degree)) = self.as_atom(&base) {
            return self.include_power(product, radicand, power.scaled(&ratio(1, degree.into())));
        }
        let opposite = -&base;
        for (known, total) in &mut product.powers {
            // A whole power can follow the other's sign.
            let flipped = match (power.as_integer(), total.as_integer()) {
                _ if *known == base => 0,
                (Some(whole), _) if *known == opposite => whole,
                (None, Some(whole)) if *known == opposite => {
                    *known = base.clone();
                    whole
                }
                _ => continue,
            };
            if flipped % 2 != 0 {
                product.constant = -&product.constant;
            }
            *total = self.add(total, &power)?;
            return Ok(());
        }
        product.powers.push((base, power));
        Ok(())
    }

    /// The inverse of [`Self::as_product`].
    pub fn from_product(&mut self, product: &Product) -> Result<Value> {
        let mut factors = vec![product.constant.clone()];
        for (base, power) in &product.powers {
            factors.push(self.power(base, power)?);
        }
        for term in &product.exponent {
            factors.push(self.exp(term)?);
        }
        self.product(&factors)
    }

    /// The terms of a value that is one sum, each as a steady coefficient and a product of atoms that
    /// vary with the symbols. The steady term, if there is one, comes first, with a product of 1.
    pub fn as_sum(
        &mut self,
        value: &Value,
        symbols: &[Var],
    ) -> Result<Option<Vec<(Value, Value)>>> {
        match (&value.atoms[..], &value.factors[..]) {
            ([], [(poly, 1)]) => self
                .grouped(poly, &value.coefficient.clone().into(), symbols)
                .map(Some),
            _ => Ok(None),
        }
    }

    fn grouped(
        &mut self,
        poly: &Poly,
        outside: &Value,
        symbols: &[Var],
    ) -> Result<Vec<(Value, Value)>> {
        self.work.spend(4 * poly.weight())?;
        let mut groups = BTreeMap::<Monomial, Vec<_>>::new();
        for (monomial, coefficient) in poly.terms() {
            let steady = monomial.keeping(|var| !self.varies(var, symbols));
            groups
                .entry(monomial.keeping(|var| self.varies(var, symbols)))
                .or_default()
                .push((steady, coefficient.clone()));
        }
        let mut terms = Vec::with_capacity(groups.len());
        for (monomial, coefficient) in groups {
            let coefficient = self.value_of(Poly::from_terms(coefficient))?;
            let varying = self.product([&Value::monomial(&monomial, One::one())])?;
            terms.push((self.mul(&coefficient, outside)?, varying));
        }
        Ok(terms)
    }

    /// As [`Self::as_sum`], for any value: the sums among its factors that are `chosen`, and are not
    /// divisors, are multiplied out.
    pub fn multiplied_out(
        &mut self,
        value: &Value,
        symbols: &[Var],
        chosen: impl Fn(&Self, &Value) -> bool,
    ) -> Result<Vec<(Value, Value)>> {
        let (mut expanded, mut kept, mut steady) = (
            Value::from(1),
            Value::from(1),
            Value::from(value.coefficient.clone()),
        );
        (kept.atoms, steady.atoms) = value
            .atoms
            .iter()
            .partition(|entry| self.varies(entry.0, symbols));
        for (factor, power) in &value.factors {
            let target = match factor
                .variables()
                .into_iter()
                .any(|var| self.varies(var, symbols))
            {
                false => &mut steady,
                true if *power > 0 && chosen(self, &Value::base(factor)) => &mut expanded,
                true => &mut kept,
            };
            target.factors.push((factor.clone(), *power));
        }
        let poly = self.numerator(&expanded)?;
        let poly = self.reduced(poly)?;
        let terms = self.grouped(&poly, &steady, symbols)?;
        terms
            .into_iter()
            .map(|(coefficient, varying)| Ok((coefficient, self.mul(&varying, &kept)?)))
            .collect()
    }

    /// The atoms and sums that a value is a product of, as it is written, each with its power.
    pub fn written_factors(&self, value: &Value) -> Vec<(Value, i64)> {
        value
            .bases()
            .map(|(base, power)| (Value::base(&base), power))
            .collect()
    }

    /// The atoms that are no symbols, and the divisors, that a value is a polynomial in.
    pub fn generators(&self, value: &Value) -> Vec<(Value, i64)> {
        let calls = value
            .variables()
            .into_iter()
            .filter(|&var| self.entry(var).atom != Atom::Symbol)
            .map(|var| (Value::variable(var), 1));
        calls
            .chain(
                self.written_factors(value)
                    .into_iter()
                    .filter(|factor| factor.1 < 0),
            )
            .collect()
    }

    /// Whether a value is a polynomial in the symbols, with any coefficients.
    pub fn is_polynomial_in(&self, value: &Value, symbols: &[Var]) -> bool {
        value.bases().all(|(base, power)| {
            let mut varying = base
                .variables()
                .into_iter()
                .filter(|&var| self.varies(var, symbols));
            varying.all(|var| power > 0 && self.entry(var).atom == Atom::Symbol)
        })
    }

    /// `[a, b]` if the value is `a + b x`, with b not zero.
    pub fn as_linear(&mut self, value: &Value, x: Var) -> Result<Option<[Value; 2]>> {
        let degree = |(base, power): (std::sync::Arc<Poly>, i64)| i64::from(base.degree(x)) * power;
        if value.bases().map(degree).sum::<i64>() != 1 {
            return Ok(None);
        }
        Ok(self
            .coefficients_in(value, x)?
            .and_then(|coefficients| coefficients.try_into().ok()))
    }
}
