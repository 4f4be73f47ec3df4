//! Arithmetic on asymptotic expansions with bounded remainders.

use super::scale::{Scale, interval, plus};
use crate::fault::Fault;
use crate::field::Field;
use crate::poly::Var;
use crate::value::Value;
use momex_ball::Interval;
use rustc_hash::FxHashMap;
use std::cmp::Ordering;

pub(super) enum Failure {
    Algebra(Fault),
    /// No rule applies, a sign is not known, or too many terms cancelled.
    Unknown,
}

impl From<Fault> for Failure {
    fn from(fault: Fault) -> Self {
        Self::Algebra(fault)
    }
}

pub(super) type Result<T> = std::result::Result<T, Failure>;

/// Exact terms, each of which outgrows all that follows, and then remainders. A remainder's factor
/// is bounded for large t, and lies in its interval from the threshold on.
#[derive(Clone, Debug, Default)]
pub(super) struct Expansion {
    pub terms: Vec<(Value, Scale)>,
    pub remainders: Vec<(Interval, Scale)>,
}

/// `coefficient × scale × (1 + small)`, where `small` goes to 0.
pub(super) struct Factored {
    pub coefficient: Value,
    pub scale: Scale,
    pub small: Expansion,
}

pub(super) struct Expander<'a> {
    pub field: &'a mut Field,
    pub x: Var,
    /// How many terms that go to 0 are kept, or one more than that if no term is larger.
    pub depth: usize,
    pub threshold: Interval,
    /// Whether every step so far has been shown to hold from the threshold on.
    pub certified: bool,
    pub known: FxHashMap<Value, Expansion>,
}

/// An exponent needs all of its large terms, and this is as many as it may have.
const MAX_TERMS: usize = 10;

impl Expansion {
    pub fn term(coefficient: Value, scale: Scale) -> Self {
        Self {
            terms: Vec::from_iter((!coefficient.is_zero()).then_some((coefficient, scale))),
            remainders: Vec::new(),
        }
    }

    pub fn constant(value: impl Into<Value>) -> Self {
        Self::term(value.into(), Scale::one())
    }

    pub fn bounded(factor: Interval, scale: Scale) -> Self {
        Self {
            terms: Vec::new(),
            remainders: vec![(factor, scale)],
        }
    }

    pub fn is_zero(&self) -> bool {
        self.terms.is_empty() && self.remainders.is_empty()
    }

    pub fn negated(&self) -> Self {
        Self {
            terms: self
                .terms
                .iter()
                .map(|(coefficient, scale)| (-coefficient, scale.clone()))
                .collect(),
            remainders: self
                .remainders
                .iter()
                .map(|(factor, scale)| (-*factor, scale.clone()))
                .collect(),
        }
    }
}

impl Expander<'_> {
    /// The values, from the threshold on, of a scale that does not grow.
    pub fn range_of_scale(&mut self, scale: &Scale) -> Result<Interval> {
        if scale.is_one() {
            return Ok(Interval::ONE);
        }
        Ok(scale
            .decay(self.field)?
            .map_or(Interval::NONNEGATIVE, |decay| decay.range(self.threshold)))
    }

    /// The terms as remainders, and then the remainders.
    pub fn bounds(&mut self, expansion: &Expansion) -> Vec<(Interval, Scale)> {
        let terms = expansion
            .terms
            .iter()
            .map(|(coefficient, scale)| (interval(self.field, coefficient), scale.clone()));
        terms.chain(expansion.remainders.iter().cloned()).collect()
    }

    /// The values, from the threshold on, of an expansion that does not grow.
    pub fn range(&mut self, expansion: &Expansion) -> Result<Interval> {
        self.bounds(expansion)
            .iter()
            .map(|(factor, scale)| Ok(*factor * self.range_of_scale(scale)?))
            .sum()
    }

    /// Folds each remainder into one that is at least as large, where there is such a one.
    pub fn folded(&mut self, remainders: Vec<(Interval, Scale)>) -> Result<Vec<(Interval, Scale)>> {
        let mut kept: Vec<(Interval, Scale)> = Vec::new();
        'next: for (mut factor, scale) in remainders.into_iter().filter(|entry| !entry.0.is_zero())
        {
            let mut place = 0;
            while place < kept.len() {
                let ratio = scale.over(self.field, &kept[place].1)?;
                match ratio.trend(self.field)? {
                    Some(Ordering::Greater) => {
                        factor =
                            factor + kept.remove(place).0 * self.range_of_scale(&ratio.inverse())?
                    }
                    Some(_) => {
                        kept[place].0 = kept[place].0 + factor * self.range_of_scale(&ratio)?;
                        continue 'next;
                    }
                    None => place += 1,
                }
            }
            kept.push((factor, scale));
        }
        Ok(kept)
    }

    fn normalised(&mut self, loose: Expansion) -> Result<Expansion> {
        let mut pending: Vec<(Value, Scale)> = Vec::new();
        for (coefficient, scale) in loose.terms {
            match pending.iter_mut().find(|entry| entry.1 == scale) {
                Some(entry) => entry.0 = plus(self.field, &entry.0, &coefficient)?,
                None => pending.push((coefficient, scale)),
            }
        }
        pending.retain(|entry| !entry.0.is_zero());
        let (remainders, mut terms) = (self.folded(loose.remainders)?, Vec::new());
        while !pending.is_empty() && terms.len() < MAX_TERMS {
            let mut lead = 0;
            for other in 1..pending.len() {
                if pending[other].1.compare(self.field, &pending[lead].1)?
                    == Some(Ordering::Greater)
                {
                    lead = other;
                }
            }
            let scale = &pending[lead].1;
            let mut wanted =
                terms.len() < self.depth || scale.trend(self.field)?.is_some_and(Ordering::is_ge);
            for other in pending
                .iter()
                .map(|entry| &entry.1)
                .filter(|other| *other != scale)
                .chain(remainders.iter().map(|entry| &entry.1))
            {
                wanted = wanted && scale.compare(self.field, other)? == Some(Ordering::Greater);
            }
            if !wanted {
                break;
            }
            terms.push(pending.swap_remove(lead));
        }
        let rest = self.bounds(&Expansion {
            terms: pending,
            remainders,
        });
        Ok(Expansion {
            terms,
            remainders: self.folded(rest)?,
        })
    }

    pub fn sum(&mut self, parts: &[&Expansion]) -> Result<Expansion> {
        let terms = parts.iter().flat_map(|part| &part.terms).cloned().collect();
        let remainders = parts
            .iter()
            .flat_map(|part| &part.remainders)
            .cloned()
            .collect();
        self.normalised(Expansion { terms, remainders })
    }

    pub fn product(&mut self, a: &Expansion, b: &Expansion) -> Result<Expansion> {
        let mut product = Expansion::default();
        for (coefficient, scale) in &a.terms {
            for (other, its_scale) in &b.terms {
                product.terms.push((
                    self.field.mul(coefficient, other)?,
                    scale.times(self.field, its_scale)?,
                ));
            }
        }
        let exact = Expansion {
            terms: a.terms.clone(),
            remainders: Vec::new(),
        };
        for (remainders, whole) in [(&a.remainders, b), (&b.remainders, &exact)] {
            let bounds = if remainders.is_empty() {
                Vec::new()
            } else {
                self.bounds(whole)
            };
            for (factor, scale) in remainders {
                for (other, its_scale) in &bounds {
                    product
                        .remainders
                        .push((*factor * *other, scale.times(self.field, its_scale)?));
                }
            }
        }
        // One exact term keeps the order that the other had.
        let is_monomial = |own: &Expansion| own.terms.len() == 1 && own.remainders.is_empty();
        if is_monomial(a) || is_monomial(b) {
            Ok(product)
        } else {
            self.normalised(product)
        }
    }

    pub fn scaled(&mut self, expansion: &Expansion, factor: &Value) -> Result<Expansion> {
        self.product(expansion, &Expansion::constant(factor.clone()))
    }

    /// `None` unless it has a leading term whose coefficient has one sign on the whole domain.
    pub fn factored(&mut self, expansion: &Expansion) -> Result<Option<Factored>> {
        let Some((coefficient, scale)) = expansion
            .terms
            .first()
            .filter(|term| self.field.strict_sign(&term.0).is_some())
            .cloned()
        else {
            return Ok(None);
        };
        let rest = Expansion {
            terms: expansion.terms[1..].to_vec(),
            remainders: expansion.remainders.clone(),
        };
        let inverse = Expansion::term(self.field.pow(&coefficient, -1)?, scale.inverse());
        Ok(Some(Factored {
            small: self.product(&rest, &inverse)?,
            coefficient,
            scale,
        }))
    }

    /// The whole as one remainder, if its scales can be compared.
    pub fn as_bound(&mut self, expansion: &Expansion) -> Result<(Interval, Scale)> {
        let bounds = self.bounds(expansion);
        <[_; 1]>::try_from(self.folded(bounds)?)
            .map(|[only]| only)
            .map_err(|_| Failure::Unknown)
    }

    /// The sign for large t.
    pub fn sign(&mut self, expansion: &Expansion) -> Result<Ordering> {
        let bounded = self
            .as_bound(expansion)
            .ok()
            .and_then(|bound| bound.0.sign());
        self.certified &= bounded.is_some();
        bounded
            .or_else(|| self.field.strict_sign(&expansion.terms.first()?.0))
            .ok_or(Failure::Unknown)
    }

    /// The terms that grow, the constant term, and the rest; or `None` if a remainder may not go to 0.
    pub fn split(
        &mut self,
        expansion: &Expansion,
    ) -> Result<Option<(Expansion, Value, Expansion)>> {
        let (mut large, mut constant, mut small) =
            (Expansion::default(), Value::from(0), Expansion::default());
        for (coefficient, scale) in &expansion.terms {
            match scale.trend(self.field)?.ok_or(Failure::Unknown)? {
                Ordering::Greater => large.terms.push((coefficient.clone(), scale.clone())),
                Ordering::Equal => constant = coefficient.clone(),
                Ordering::Less => small.terms.push((coefficient.clone(), scale.clone())),
            }
        }
        for (_, scale) in &expansion.remainders {
            if scale.trend(self.field)? != Some(Ordering::Less) {
                return Ok(None);
            }
        }
        small.remainders = expansion.remainders.clone();
        Ok(Some((large, constant, small)))
    }

    /// `Σ coefficient[k] × small^k`, and the next power times a remainder.
    pub fn power_series(
        &mut self,
        coefficients: &[Value],
        remainder: Interval,
        small: &Expansion,
    ) -> Result<Expansion> {
        let (mut parts, mut power) = (Vec::new(), Expansion::constant(1));
        for coefficient in coefficients {
            parts.push(self.scaled(&power, coefficient)?);
            power = self.product(&power, small)?;
        }
        parts.push(self.product(&power, &Expansion::bounded(remainder, Scale::one()))?);
        self.sum(&parts.iter().collect::<Vec<_>>())
    }
}
