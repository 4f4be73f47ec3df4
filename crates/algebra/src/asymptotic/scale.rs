//! The orders of growth that expansions are written in, as t goes to infinity.

use crate::fault::Result;
use crate::field::Field;
use crate::value::Value;
use momex_ball::{Interval, WideFloat};
use std::cmp::Ordering;

/// `exp(Σ coefficient × scale) × t^power × (log t)^log_power`. Each inner scale outgrows log t.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Scale {
    pub exponent: Vec<(Value, Scale)>,
    pub power: Value,
    pub log_power: Value,
}

/// A scale that goes to 0, in numbers.
#[derive(Clone, Debug)]
pub(super) enum Decay {
    Algebraic {
        power: Interval,
        log_power: Interval,
    },
    /// `exp(rate/inverse × (1 + Σ part × decay))`, with a negative rate.
    Exponential {
        rate: Interval,
        inverse: Box<Decay>,
        corrections: Vec<(Interval, Decay)>,
    },
}

/// A sum, without the algebra where both are numbers.
pub(super) fn plus(field: &mut Field, a: &Value, b: &Value) -> Result<Value> {
    match (a.as_rational(), b.as_rational()) {
        _ if b.is_zero() => Ok(a.clone()),
        (Some(a), Some(b)) => Ok((a + b).into()),
        _ => field.add(a, b),
    }
}

/// Bounds on a constant. With a symbol in it, it is only known to be finite.
pub(super) fn interval(field: &mut Field, value: &Value) -> Interval {
    let ball = field
        .symbols(value)
        .is_empty()
        .then(|| field.constant_ball(value, 64))
        .flatten();
    ball.map_or_else(Interval::whole_line, |ball| ball.interval())
}

impl Scale {
    pub fn algebraic(power: impl Into<Value>, log_power: impl Into<Value>) -> Self {
        Self {
            exponent: Vec::new(),
            power: power.into(),
            log_power: log_power.into(),
        }
    }

    pub fn one() -> Self {
        Self::algebraic(0, 0)
    }

    pub fn is_one(&self) -> bool {
        self.exponent.is_empty() && self.power.is_zero() && self.log_power.is_zero()
    }

    pub fn times(&self, field: &mut Field, other: &Self) -> Result<Self> {
        field.spend(60)?;
        let mut exponent = self.exponent.clone();
        for (coefficient, scale) in &other.exponent {
            match exponent.iter_mut().find(|entry| entry.1 == *scale) {
                Some(entry) => entry.0 = plus(field, &entry.0, coefficient)?,
                None => exponent.push((coefficient.clone(), scale.clone())),
            }
        }
        exponent.retain(|entry| !entry.0.is_zero());
        Ok(Self {
            exponent,
            power: plus(field, &self.power, &other.power)?,
            log_power: plus(field, &self.log_power, &other.log_power)?,
        })
    }

    pub fn inverse(&self) -> Self {
        let exponent = self
            .exponent
            .iter()
            .map(|(coefficient, scale)| (-coefficient, scale.clone()))
            .collect();
        Self {
            exponent,
            power: -&self.power,
            log_power: -&self.log_power,
        }
    }

    pub fn over(&self, field: &mut Field, other: &Self) -> Result<Self> {
        self.times(field, &other.inverse())
    }

    pub fn raised(&self, field: &mut Field, power: &Value) -> Result<Self> {
        let exponent = self
            .exponent
            .iter()
            .map(|(coefficient, scale)| Ok((field.mul(coefficient, power)?, scale.clone())));
        Ok(Self {
            exponent: exponent.collect::<Result<_>>()?,
            power: field.mul(&self.power, power)?,
            log_power: field.mul(&self.log_power, power)?,
        })
    }

    /// The terms of the exponent that no other is shown to outgrow.
    pub fn leading_exponents(&self, field: &mut Field) -> Result<Vec<usize>> {
        let mut leading = Vec::new();
        for (place, (_, scale)) in self.exponent.iter().enumerate() {
            let mut outgrown = false;
            for (coefficient, other) in self.exponent.iter().filter(|other| other.1 != *scale) {
                outgrown |= field.strict_sign(coefficient).is_some()
                    && other.compare(field, scale)? == Some(Ordering::Greater);
            }
            leading.extend((!outgrown).then_some(place));
        }
        Ok(leading)
    }

    /// Whether it goes to infinity, is 1, or goes to 0, if that is so on the whole domain.
    pub fn trend(&self, field: &mut Field) -> Result<Option<Ordering>> {
        if self.exponent.is_empty() {
            return Ok(field.strict_sign(if self.power.is_zero() {
                &self.log_power
            } else {
                &self.power
            }));
        }
        let signs: Vec<_> = self
            .leading_exponents(field)?
            .into_iter()
            .map(|place| field.strict_sign(&self.exponent[place].0))
            .collect();
        Ok(signs
            .first()
            .copied()
            .flatten()
            .filter(|_| signs.iter().all(|sign| *sign == signs[0])))
    }

    pub fn compare(&self, field: &mut Field, other: &Self) -> Result<Option<Ordering>> {
        self.over(field, other)?.trend(field)
    }

    /// For a scale that goes to 0. `None` if it has symbols.
    pub fn decay(&self, field: &mut Field) -> Result<Option<Decay>> {
        let (power, log_power) = (
            interval(field, &self.power),
            interval(field, &self.log_power),
        );
        let lead = match self.leading_exponents(field)?[..] {
            _ if !power.is_finite() || !log_power.is_finite() => return Ok(None),
            [] => return Ok(Some(Decay::Algebraic { power, log_power })),
            [lead] => &self.exponent[lead],
            _ => return Ok(None),
        };
        let rate = interval(field, &lead.0);
        // From t = e on, log log t is below log t.
        let logarithms = (
            power + log_power.hull(Interval::ZERO),
            Self::algebraic(0, 1),
        );
        let others: Vec<_> = self
            .exponent
            .iter()
            .filter(|other| *other != lead)
            .map(|(coefficient, scale)| (interval(field, coefficient), scale.clone()))
            .collect();
        let mut corrections = Vec::new();
        for (coefficient, scale) in others.into_iter().chain([logarithms]) {
            let Some(decay) = scale.over(field, &lead.1)?.decay(field)? else {
                return Ok(None);
            };
            corrections.push((coefficient / rate, decay));
        }
        let inverse = lead
            .1
            .inverse()
            .decay(field)?
            .filter(|_| rate.high.is_negative());
        Ok(inverse.map(|inverse| Decay::Exponential {
            rate,
            inverse: Box::new(inverse),
            corrections,
        }))
    }
}

impl Decay {
    /// Holds its values from a point on, which is beyond e.
    pub fn range(&self, from: Interval) -> Interval {
        let greatest = match self {
            Self::Algebraic { power, log_power } => {
                // The logarithm s of t is taken where `power × s + log_power × log s` turns down.
                let s = Interval::from(from.ln().low);
                let turn = if log_power.high.is_positive() {
                    (*log_power / -*power).high
                } else {
                    WideFloat::ZERO
                };
                let s = Interval::new(s.low, s.high.max(turn));
                let exponent = *power * s + *log_power * s.ln();
                if power.high.is_positive() {
                    WideFloat::INFINITY
                } else {
                    exponent.exp().high
                }
            }
            Self::Exponential {
                rate,
                inverse,
                corrections,
            } => {
                let bracket = corrections
                    .iter()
                    .fold(Interval::ONE, |sum, (part, decay)| {
                        sum + *part * decay.range(from)
                    });
                if bracket.low.is_positive() {
                    (*rate * bracket / inverse.range(from)).exp().high
                } else {
                    WideFloat::INFINITY
                }
            }
        };
        Interval::new(WideFloat::ZERO, greatest)
    }
}
