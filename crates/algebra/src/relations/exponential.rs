//! Relations between roots of one number, and between exponentials of fractions.

use crate::fault::Result;
use crate::field::{Atom, Field};
use crate::poly::Poly;
use crate::value::Value;
use momex_ball::rational::lcm;
use num_bigint::BigInt;
use num_traits::ToPrimitive;

/// Gathering compares every pair of terms.
const MAX_GATHERED_TERMS: usize = 200;

impl Field {
    /// Writes the roots of one radicand, such as √x and ∛x, as powers of one root.
    pub(super) fn with_roots_related(&mut self, value: &Value) -> Result<Value> {
        let mut roots: Vec<(crate::Var, Value, u32)> = Vec::new();
        for var in self.atoms_within(value) {
            if let Atom::Root(radicand, degree) = &self.entry(var).atom {
                let inner = roots
                    .iter()
                    .find(|root| radicand.as_variable() == Some(root.0));
                roots.push(inner.map_or((var, radicand.clone(), *degree), |inner| {
                    (var, inner.1.clone(), inner.2.saturating_mul(*degree))
                }));
            }
        }
        let mut images = Vec::new();
        for (var, radicand, degree) in &roots {
            let alike = roots.iter().filter(|other| other.1 == *radicand);
            let common = alike.fold(BigInt::from(1), |common, other| {
                lcm(&common, &other.2.into())
            });
            let Some(common) = common.to_u32().filter(|&common| common <= 720) else {
                continue;
            };
            // A tower of prime roots, the same for every member.
            let (mut root, mut rest) = (radicand.clone(), common);
            for prime in 2..=common {
                while rest % prime == 0 {
                    root = self.root(&root, prime)?;
                    rest /= prime;
                }
            }
            images.push((*var, self.raised(&root, (common / degree).into())?));
        }
        images.retain(|image| image.1 != Value::variable(image.0));
        self.substitute(value, &images)
    }

    /// `exp(a/(a + 1))` and `exp(1/(a + 1))` are different atoms. So each term's exponents are added
    /// up, and terms whose exponents differ by something simpler are written in the same atoms.
    pub(super) fn with_exponents_gathered(&mut self, value: &Value) -> Result<Value> {
        let is_fractional = |field: &Self, var| matches!(&field.entry(var).atom, Atom::Exp { base, .. } if base.factors.iter().any(|entry| entry.1 < 0));
        let mut factors = vec![Value {
            factors: Vec::new(),
            ..value.clone()
        }];
        for (poly, power) in &value.factors {
            let gathers = *power > 0
                && poly.len() <= MAX_GATHERED_TERMS
                && poly
                    .variables()
                    .into_iter()
                    .any(|var| is_fractional(self, var));
            let base = if gathers {
                self.gathered(poly, is_fractional)?
            } else {
                Value::base(poly)
            };
            factors.push(self.raised(&base, *power)?);
        }
        self.product(&factors)
    }

    fn gathered(
        &mut self,
        poly: &Poly,
        is_fractional: impl Fn(&Self, crate::Var) -> bool,
    ) -> Result<Value> {
        let (mut representatives, mut terms) = (Vec::<Value>::new(), Vec::new());
        for (monomial, coefficient) in poly.terms() {
            let fractional =
                Value::monomial(&monomial.keeping(|var| is_fractional(self, var)), 1.into());
            let rest = Value::monomial(
                &monomial.keeping(|var| !is_fractional(self, var)),
                coefficient.clone(),
            );
            let exponent = self.log(&fractional)?;
            let (mut shared, mut own) = (exponent.clone(), Value::from(0));
            for representative in &representatives {
                let difference = self.sub(&exponent, representative)?;
                let difference = self.tidied(&difference);
                if difference.factors.iter().all(|entry| entry.1 > 0) {
                    (shared, own) = (representative.clone(), difference);
                    break;
                }
            }
            let factors = [rest, self.exp(&shared)?, self.exp(&own)?];
            terms.push(self.product(&factors)?);
            if !representatives.contains(&shared) {
                representatives.push(shared);
            }
        }
        self.sum(&terms)
    }
}
