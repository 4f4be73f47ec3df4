//! Moments of a density in Pearson's family. If `(D f)′ = P f`, with D at most quadratic and P
//! linear, and D is 0 at each finite end, integrating `(zⁿ D f)′` gives
//! `E[n Zⁿ⁻¹ D(Z) + Zⁿ P(Z)] = 0`: a recurrence.

use super::recentred;
use crate::Result;
use crate::integral::{Piece, confine};
use momex_algebra::{Field, Relation, Value, Var};

/// The coefficients of D and P, about some centre.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Recurrence {
    pub d: Vec<Value>,
    pub p: Vec<Value>,
    /// Moments exist below this order, and no others. `None` if all exist.
    pub tail_index: Option<Value>,
}

impl Recurrence {
    /// Read off the logarithmic derivative of a density, if it has this form.
    pub fn of(field: &mut Field, piece: &Piece, z: Var) -> Result<Option<Self>> {
        let mut density = piece.value.clone();
        if field.has_kink(&density) {
            // On the piece, an absolute value may have a known sign.
            confine(field, z, &piece.ends, false)?;
            density = field.rebuilt(&density)?;
        }
        let product = field.as_product(&density, &[z])?;
        let (variable, exponent) = (Value::variable(z), field.sum(&product.exponent)?);
        if product
            .powers
            .iter()
            .any(|entry| !field.is_polynomial_in(&entry.0, &[z]))
            || field.has_kink(&exponent)
        {
            return Ok(None);
        }
        let Ok(slope) = field.derivative(&exponent, z) else {
            return Ok(None);
        };
        // D has each base, each divisor of the exponent's slope, and a zero at each end.
        let divisors = field
            .written_factors(&slope)
            .into_iter()
            .filter(|factor| factor.1 < 0 && field.depends_on(&factor.0, z));
        let mut factors: Vec<_> = divisors.map(|(base, power)| (base, -power)).collect();
        for (base, _) in &product.powers {
            if factors.iter().all(|factor| factor.0 != base.unscaled())
                && !product
                    .powers
                    .iter()
                    .any(|other| is_proper_factor(field, base, &other.0))
            {
                factors.push((base.clone(), 1));
            }
        }
        let mut d = factors
            .iter()
            .try_fold(Value::from(1), |d, (base, power)| {
                field.pow(base, *power).and_then(|own| field.mul(&d, &own))
            })?;
        let bases = d.clone();
        for (end, direction) in piece.ends.iter().zip([1, -1]) {
            if let Some(end) = end
                && field.is_polynomial_in(&d, &[z])
                && !field.substitute(&d, &[(z, end.clone())])?.is_zero()
            {
                d = field
                    .sub(&variable, end)
                    .and_then(|distance| field.product([&d, &distance, &direction.into()]))?;
            }
        }
        let Some(mut quadratic) = field
            .coefficients_in(&d, z)?
            .filter(|found| found.len() <= 3)
        else {
            return Ok(None);
        };
        // P = D′ + D f′/f, and each base adds its own logarithmic derivative to f′/f.
        let mut terms = vec![field.derivative(&d, z)?, field.mul(&d, &slope)?];
        for (base, power) in &product.powers {
            let (rest, own) = (field.div(&d, base)?, field.derivative(base, z)?);
            terms.push(field.product([&rest, &own, power])?);
        }
        let p = field.sum(&terms)?;
        let Some(mut linear) = field
            .coefficients_in(&p, z)?
            .filter(|found| found.len() == 2)
        else {
            return Ok(None);
        };
        if !is_clear_inside(field, &bases, piece, z)? {
            return Ok(None);
        }
        // Far out, the density then falls as a power, and `zⁿ f` is integrable if that is faster than `1/z`.
        let is_algebraic = quadratic.len() == 3 && piece.ends.iter().any(Option::is_none);
        let tail_index = is_algebraic
            .then(|| {
                field
                    .div(&linear[1], &quadratic[2])
                    .and_then(|power| field.sub(&1.into(), &power))
            })
            .transpose()?;
        quadratic.resize(3, 0.into());
        linear.resize(2, 0.into());
        Ok(Some(Self {
            d: quadratic,
            p: linear,
            tail_index,
        }))
    }

    /// With numbers for its symbols, unless they make a coefficient vanish.
    pub fn at(&self, field: &mut Field, numbers: &[(Var, Value)]) -> Option<Self> {
        let mut at = |general: &Value| {
            let own = field.substitute(general, numbers).ok()?;
            (own.is_zero() == general.is_zero()).then_some(own)
        };
        Some(Self {
            d: self.d.iter().map(&mut at).collect::<Option<_>>()?,
            p: self.p.iter().map(&mut at).collect::<Option<_>>()?,
            tail_index: self
                .tail_index
                .as_ref()
                .map_or(Some(None), |index| at(index).map(Some))?,
        })
    }

    pub fn is_normal(&self) -> bool {
        self.d[1..].iter().all(Value::is_zero)
    }

    pub fn about(&self, field: &mut Field, centre: &Value) -> Result<Self> {
        Ok(Self {
            d: recentred(field, &self.d, centre)?,
            p: recentred(field, &self.p, centre)?,
            tail_index: None,
        })
    }

    /// The weights of the moments n and n − 1 in the moment n + 1.
    pub fn weights(&self, field: &mut Field, n: &Value) -> Result<[Value; 2]> {
        let [constant, linear, square] = [0, 1, 2].map(|power| field.mul(n, &self.d[power]));
        let (own, lead) = (
            field.add(&linear?, &self.p[0])?,
            -&field.add(&square?, &self.p[1])?,
        );
        Ok([field.div(&own, &lead)?, field.div(&constant?, &lead)?])
    }

    /// The moment that follows those from order 0 up.
    pub fn next(&self, field: &mut Field, lower: &[Value]) -> Result<Value> {
        let weights = self.weights(field, &(lower.len() as i64 - 1).into())?;
        let terms = lower
            .iter()
            .rev()
            .zip(&weights)
            .map(|(moment, weight)| Ok(field.mul(moment, weight)?))
            .collect::<Result<Vec<_>>>()?;
        Ok(field.sum(&terms)?)
    }
}

/// As `1 - z` is of `(1 - z)(1 + z)`, which both stand in `1/sqrt(1 - z^2)` once its root is moved up.
fn is_proper_factor(field: &Field, base: &Value, product: &Value) -> bool {
    let factors = field.written_factors(product);
    factors.len() > 1
        && factors
            .iter()
            .any(|(factor, power)| *power > 0 && *factor == base.unscaled())
}

/// Whether the bases have no zero between the ends, where the density would not be smooth.
fn is_clear_inside(field: &mut Field, bases: &Value, piece: &Piece, z: Var) -> Result<bool> {
    if bases.as_rational().is_some()
        || bases.as_variable().is_some() && piece.ends.iter().flatten().any(Value::is_zero)
    {
        return Ok(true);
    }
    confine(field, z, &piece.ends, false)?;
    Ok(field.holds(bases, Relation::NonZero))
}
