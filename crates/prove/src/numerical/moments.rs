//! Moments of an expression in two or three inputs. Existence is settled first, as quadrature cannot
//! see divergence.

use super::cubature::Integrand;
use super::{Fallback, no_closed_form};
use crate::engine::{Engine, Outcome, Stop};
use momex_algebra::{Point, Relation, Value, binomial, ratio};
use momex_derive::Failure;
use momex_syntax::QuantityKind as Kind;

/// The highest power of its expression that a quantity needs.
fn degree(kind: Kind, order: u32) -> u32 {
    match kind {
        Kind::Mean | Kind::Cov => 1,
        Kind::Variance | Kind::Sd | Kind::Corr => 2,
        Kind::Skewness => 3,
        Kind::Kurtosis | Kind::ExcessKurtosis => 4,
        Kind::Standardised => order.max(2),
        _ => order.max(1),
    }
}

impl Engine<'_> {
    /// Narrows the domain to where a moment is shown to be finite.
    pub(super) fn require_finite(
        &mut self,
        kind: Kind,
        y: &Value,
        other: Option<&Value>,
        order: u32,
    ) -> Outcome<()> {
        let other = other.filter(|_| matches!(kind, Kind::Cov | Kind::Corr));
        let mut powers = Vec::new();
        for value in [y].into_iter().chain(other) {
            powers.push(self.field.pow(value, degree(kind, order).into())?);
        }
        powers.extend(
            other
                .filter(|_| kind == Kind::Cov)
                .map(|other| self.field.mul(y, other))
                .transpose()?,
        );
        for power in powers {
            let (ensemble, field) = (&mut self.ensemble, &mut self.field);
            let power = ensemble.flattened(field, &power)?;
            ensemble.require_what_is_necessary(field, &power)?;
            let power = ensemble
                .in_independent_normals(field, &power)?
                .unwrap_or(power);
            let (inputs, before) = (
                ensemble.ancestry(field, &power),
                ensemble.ledger.conditions.len(),
            );
            let found = field.locally(&inputs, |field| {
                ensemble.confine(field, &inputs)?;
                let power = field.rebuilt(&power)?;
                ensemble.require_absolute_convergence(field, &power)
            });
            match found {
                Err(Failure::NoRule) if ensemble.parameters_of(field, &power).is_empty() => {
                    Err(Failure::Unsettled(
                        "no bound on it was found, as at a pole or in a tail".to_owned(),
                    ))?
                }
                found => found?,
            }
            ensemble
                .ledger
                .reassume(field, before)?
                .then_some(())
                .ok_or_else(no_closed_form)?;
        }
        Ok(())
    }

    pub(super) fn moment_by_cubature(
        &mut self,
        kind: Kind,
        y: &Value,
        other: Option<&Value>,
        order: u32,
    ) -> Outcome<Value> {
        self.require_finite(kind, y, other, order)?;
        if self.numerics.fallback < Fallback::Estimate {
            return Err(no_closed_form());
        }
        let n = degree(kind, order);
        let value = match (kind, other) {
            (Kind::Mean | Kind::Raw, _) => self
                .field
                .pow(y, n.into())
                .map_err(Stop::from)
                .and_then(|power| self.expectation(&power))?,
            (Kind::Cumulant, _) if n == 1 => self.expectation(y)?,
            (Kind::Cov | Kind::Corr, Some(z)) => {
                let z = self.resolved(z)?;
                let ((first, first_mean), (second, second_mean)) =
                    (self.centred(y)?, self.centred(&z)?);
                let product = self.field.mul(&first, &second)?;
                let terms = [
                    self.expectation(&product)?,
                    -&self.field.mul(&first_mean, &second_mean)?,
                ];
                let covariance = self.field.sum(&terms)?;
                if kind == Kind::Cov {
                    covariance
                } else {
                    let variances = [
                        self.central_moments(y, &[2])?.swap_remove(0),
                        self.central_moments(&z, &[2])?.swap_remove(0),
                    ];
                    let product = self.field.product(&variances)?;
                    self.over_spread(&covariance, &product, 1)?
                }
            }
            (Kind::Variance | Kind::Central, _) => self.central_moments(y, &[n])?.swap_remove(0),
            (Kind::Sd, _) => {
                let variance = self.central_moments(y, &[2])?.swap_remove(0);
                self.over_spread(&variance, &variance, 1)?
            }
            (Kind::Cumulant, _) => {
                let central = self.central_moments(y, &Vec::from_iter(0..=n))?;
                momex_derive::cumulants_of(&mut self.field, &central)?.swap_remove(n as usize)
            }
            _ => {
                let order = if kind == Kind::Standardised { order } else { n };
                let central = self.central_moments(y, &[2, order])?;
                let standardised = self.over_spread(&central[1], &central[0], order)?;
                self.field.sub(
                    &standardised,
                    &(if kind == Kind::ExcessKurtosis { 3 } else { 0 }).into(),
                )?
            }
        };
        self.note_method("adaptive quadrature with interval bounds", false, &value);
        Ok(value)
    }

    /// `value / variance^(power/2)`.
    fn over_spread(&mut self, value: &Value, variance: &Value, power: u32) -> Outcome<Value> {
        if !self.field.holds(variance, Relation::Positive) {
            return Err(Stop::Undecided(
                "its variance cannot be told from 0 within the numerical error".to_owned(),
            ));
        }
        let ball = self
            .field
            .constant_ball(variance, 128)
            .and_then(|ball| ball.sqrt()?.powi(-i64::from(power)))
            .ok_or_else(no_closed_form)?;
        let unit = self.field.estimate(ball);
        Ok(self.field.mul(value, &unit)?)
    }

    /// A value less a number near its mean, so that its moments do not cancel; and the mean of that.
    fn centred(&mut self, y: &Value) -> Outcome<(Value, Value)> {
        let mean = self.expectation(y)?;
        let near = Value::from(
            self.field
                .approximate(&mean, &Point::new(), 64)
                .and_then(|near| {
                    momex_algebra::BigRational::from_float(num_traits::ToPrimitive::to_f64(&near)?)
                })
                .unwrap_or(ratio(0, 1)),
        );
        Ok((self.field.sub(y, &near)?, self.field.sub(&mean, &near)?))
    }

    fn central_moments(&mut self, y: &Value, orders: &[u32]) -> Outcome<Vec<Value>> {
        let (deviation, offset) = self.centred(y)?;
        let mut about_centre = vec![Value::from(1), offset.clone()];
        for order in 2..=orders.iter().copied().max().unwrap_or(0) {
            let power = self.field.pow(&deviation, order.into())?;
            about_centre.push(self.expectation(&power)?);
        }
        let central = |&n: &u32| {
            let term = |k: u32| {
                self.field.pow(&-&offset, (n - k).into()).and_then(|shift| {
                    self.field
                        .product([&shift, &about_centre[k as usize], &binomial(n, k).into()])
                })
            };
            let terms = (0..=n)
                .map(term)
                .collect::<momex_algebra::Result<Vec<_>>>()?;
            Ok(self.field.sum(&terms)?)
        };
        orders.iter().map(central).collect()
    }

    /// The mean of a value, which is known to exist.
    fn expectation(&mut self, value: &Value) -> Outcome<Value> {
        if !self.is_random(value) {
            return Ok(value.clone());
        }
        let (integrand, work) = (
            Integrand::new(self, value, None)?,
            self.field.work_left() / 3,
        );
        let ball = integrand.integrate(&mut self.field, None, self.numerics.bits, work)?;
        Ok(self.field.estimate(ball))
    }
}
