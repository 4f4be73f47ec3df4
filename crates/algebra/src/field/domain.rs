//! What is assumed of the symbols, and what the expressions so far require of them.

use super::{Atom, Field, Function};
use crate::fault::Result;
use crate::layered::{List, Map};
use crate::point::Point;
use crate::poly::{Poly, Var};
use crate::{Sign, Value};
use momex_ball::rational::ratio;
use num_traits::Signed;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Ordering;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    Positive,
    NonNegative,
    NonZero,
}

impl Relation {
    /// Whether a value that compares so with zero satisfies it.
    pub fn admits(self, sign: Ordering) -> bool {
        match self {
            Self::Positive => sign.is_gt(),
            Self::NonNegative => sign.is_ge(),
            Self::NonZero => sign.is_ne(),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Constraint {
    pub value: Value,
    pub relation: Relation,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Domain {
    /// These define the domain.
    constraints: List<Arc<Constraint>>,
    /// The constraints on each symbol, by place.
    constraints_on: Map<Var, Vec<usize>>,
    /// These make the values so far real and finite. They are to be shown, never assumed.
    requirements: Vec<Constraint>,
    required: FxHashSet<Constraint>,
    assumed: Map<Arc<Constraint>, ()>,
    /// For each atom, polynomials in it that are nowhere negative.
    pub facts: Map<Var, Vec<Arc<Poly>>>,
    nowhere_zero: Map<Arc<Poly>, ()>,
    pub signs: FxHashMap<Arc<Poly>, Sign>,
    /// Those whose sign was not found, which a new fact may change.
    pub unsigned: FxHashSet<Arc<Poly>>,
}

impl Domain {
    pub fn share(&mut self) {
        self.constraints.share();
        self.constraints_on.share();
        self.assumed.share();
        self.facts.share();
        self.nowhere_zero.share();
    }
}

impl Field {
    /// Narrows the domain. Gives `false`, and leaves it alone, if that is shown to leave nothing.
    pub fn assume(&mut self, value: &Value, relation: Relation) -> Result<bool> {
        if let Some(number) = value.as_rational() {
            return Ok(relation.admits(number.numer().cmp(&0.into())));
        }
        let symbols = self.symbols(value);
        if symbols.is_empty() {
            // A constant that no precision tells from zero is taken to be zero.
            return Ok(relation.admits(
                self.sign_at(value, &Point::default())
                    .unwrap_or(Ordering::Equal),
            ));
        }
        let constraint = Arc::new(Constraint {
            value: value.clone(),
            relation,
        });
        if self.domain.assumed.contains(&constraint) {
            return Ok(true);
        }
        let impossible = match relation {
            Relation::Positive => self.sign(value) == Some(Sign::NonPositive),
            Relation::NonNegative => self.holds(&-value, Relation::Positive),
            Relation::NonZero => false,
        };
        if impossible {
            return Ok(false);
        }
        let factored = self.factored(value);
        let vanishing = |power: i64| relation == Relation::NonNegative && power > 0;
        for (base, _) in factored.bases().filter(|entry| !vanishing(entry.1)) {
            self.domain.nowhere_zero.insert(base, ());
        }
        if relation != Relation::NonZero {
            self.learn_sign(&factored, false)?;
        }
        for symbol in symbols {
            self.domain
                .constraints_on
                .or_default(symbol)
                .push(self.domain.constraints.len());
        }
        self.domain.assumed.insert(constraint.clone(), ());
        self.domain.constraints.push(constraint);
        Ok(true)
    }

    /// Notes that a value, such as a variance, is nowhere negative on the domain as it stands.
    pub fn know_nonnegative(&mut self, value: &Value) -> Result<()> {
        let factored = self.factored(value);
        self.learn_sign(&factored, true)
    }

    /// Where a factor vanishes the others' signs are free, so unless the sign is known `throughout`
    /// the domain, only factors that are nowhere zero can be set aside.
    fn learn_sign(&mut self, value: &Value, throughout: bool) -> Result<()> {
        let mut rest = Poly::constant(value.coefficient.numer().signum());
        for (base, power) in value.bases() {
            let removable = throughout || self.is_nowhere_zero(&base);
            match if power % 2 == 0 {
                Some(Sign::NonNegative)
            } else {
                self.sign_of_base(&base)
            } {
                Some(Sign::NonNegative) if removable => {}
                Some(Sign::NonPositive) if removable => rest = rest.negated(),
                _ => {
                    for _ in 0..2 - power.abs() % 2 {
                        rest = rest.times(&base, &mut self.work)?;
                    }
                }
            }
        }
        if !rest.is_constant() {
            self.add_fact(rest);
            self.domain.unsigned.clear();
        }
        Ok(())
    }

    fn add_fact(&mut self, poly: Poly) {
        let poly = Arc::new(poly);
        for var in poly.variables() {
            self.domain.facts.or_default(var).push(poly.clone());
        }
    }

    /// Records the bounds that a new atom has by its nature.
    pub(super) fn bound_atom(&mut self, var: Var) {
        let entry = self.entry(var).clone();
        let (zero, one) = (Some(ratio(0, 1)), Some(ratio(1, 1)));
        let about_zero = |sign| match sign {
            Some(Sign::NonNegative) => (Some(ratio(0, 1)), None),
            Some(Sign::NonPositive) => (None, Some(ratio(0, 1))),
            None => (None, None),
        };
        let (low, high) = match &entry.atom {
            Atom::Root(..) | Atom::Call(Function::Abs | Function::CoverageFactor, _) => {
                (zero, None)
            }
            Atom::Exp { base, .. } => match self.sign(base) {
                Some(Sign::NonNegative) => (one, None),
                Some(Sign::NonPositive) => (zero, one),
                None => (zero, None),
            },
            _ if entry.symbols.is_empty() => self
                .enclose(&Value::variable(var), &Point::default(), 40)
                .and_then(|ball| ball.ends())
                .unzip(),
            Atom::Call(Function::Sin | Function::Cos, _) => (Some(ratio(-1, 1)), one),
            Atom::Call(Function::Log, arguments) => about_zero(
                self.sub(&arguments[0], &1.into())
                    .ok()
                    .and_then(|excess| self.sign(&excess)),
            ),
            Atom::Call(Function::Asin | Function::Atan, arguments) => {
                about_zero(self.sign(&arguments[0]))
            }
            _ => (None, None),
        };
        let beyond = |bound: num_rational::BigRational| {
            Poly::variable(var)
                .scaled(bound.denom())
                .minus(Poly::constant(bound.numer().clone()))
        };
        for fact in low
            .map(beyond)
            .into_iter()
            .chain(high.map(beyond).map(Poly::negated))
        {
            self.add_fact(fact);
        }
    }

    /// Whether a relation is shown to hold on the whole domain.
    pub fn holds(&mut self, value: &Value, relation: Relation) -> bool {
        if let Some(number) = value.as_rational() {
            return relation.admits(number.numer().cmp(&0.into()));
        }
        if relation != Relation::NonZero && self.sign(value) != Some(Sign::NonNegative) {
            return false;
        }
        relation == Relation::NonNegative
            || self
                .factored(value)
                .bases()
                .all(|(base, power)| power < 0 || self.is_nowhere_zero(&base))
    }

    fn is_nowhere_zero(&mut self, base: &Arc<Poly>) -> bool {
        let value = Value::base(base);
        if self.domain.nowhere_zero.contains(base) {
            return true;
        }
        match self.as_atom(&value) {
            Some(Atom::Exp { .. }) => return true,
            Some(Atom::Root(radicand, _)) => return self.holds(&radicand, Relation::NonZero),
            _ if self.symbols(&value).is_empty() => {
                return self
                    .sign_at(&value, &Point::default())
                    .is_some_and(Ordering::is_ne);
            }
            _ => {}
        }
        let Some(sign) = self.sign_of_base(base) else {
            return false;
        };
        let magnified = base.scaled(&(num_bigint::BigInt::from(1) << 128));
        let margin = Poly::constant(if sign == Sign::NonNegative { 1 } else { -1 });
        self.sign_of_polynomial(magnified.minus(margin)) == Some(sign)
    }

    pub(super) fn require(&mut self, value: Value, relation: Relation) {
        let constraint = Constraint { value, relation };
        if constraint.value.as_rational().is_none()
            && self.domain.required.insert(constraint.clone())
        {
            self.domain.requirements.push(constraint);
        }
    }

    /// What the values made since the last call need in order to be real and finite, innermost first.
    pub fn take_requirements(&mut self) -> Vec<Constraint> {
        self.domain.required.clear();
        std::mem::take(&mut self.domain.requirements)
    }

    /// The constraints that tie together these symbols and any others, with all the symbols that
    /// they reach.
    pub fn constraints_near(&self, symbols: &[Var]) -> (Vec<Arc<Constraint>>, Vec<Var>) {
        let mut reached: FxHashSet<Var> = symbols.iter().copied().collect();
        let mut places = std::collections::BTreeSet::new();
        let mut pending = symbols.to_vec();
        while let Some(symbol) = pending.pop() {
            for &place in self
                .domain
                .constraints_on
                .get(&symbol)
                .into_iter()
                .flatten()
            {
                if places.insert(place) {
                    pending.extend(
                        self.symbols(&self.domain.constraints.get(place).value)
                            .into_iter()
                            .filter(|&other| reached.insert(other)),
                    );
                }
            }
        }
        let mut reached: Vec<_> = reached.into_iter().collect();
        reached.sort_unstable();
        (
            places
                .into_iter()
                .map(|place| self.domain.constraints.get(place).clone())
                .collect(),
            reached,
        )
    }
}
