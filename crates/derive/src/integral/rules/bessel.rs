//! The integrals that define the modified Bessel functions, and those functions' own transforms.

use super::term::{Term, monomial};
use super::{Found, Rule, Rules};
use momex_algebra::{Field, Function, Relation, Result, Value, ratio};

impl Rules<'_> {
    pub(super) fn bessel(&mut self, term: &Term) -> Found {
        if !term.is_over_half_line() {
            return self.over_a_period(term);
        }
        let (calls, others) = term.calls(
            self.field,
            &[Function::BesselI, Function::BesselK, Function::Cos],
        );
        let s = self.field.add(&term.power, &1.into())?;
        match (&calls[..], &others[..]) {
            ([], []) => self.two_sided_exponential(term, &s),
            ([(call, power)], rest) if *power == 1.into() => {
                let Some((b, degree)) = monomial(self.field, call.last(), term.x)? else {
                    return Ok(None);
                };
                match (call.function, rest) {
                    (Function::BesselI, []) if degree == ratio(1, 2).into() => {
                        self.laplace_transform_of_i(term, &s, [&call.arguments[0], &b])
                    }
                    (Function::BesselK, []) if degree == 1.into() && term.exponent.is_empty() => {
                        self.mellin_transform_of_k(&s, [&call.arguments[0], &b])
                    }
                    (Function::Cos, [quadratic])
                        if degree == 1.into()
                            && term.exponent.is_empty()
                            && term.power.is_zero() =>
                    {
                        self.basset(term, quadratic, &b)
                    }
                    _ => Ok(None),
                }
            }
            _ => Ok(None),
        }
    }

    /// `∫ x^(s−1) exp(−a x − b/x) dx = 2 (b/a)^(s/2) K_s(2√(ab))`.
    fn two_sided_exponential(&mut self, term: &Term, s: &Value) -> Found {
        let Some([a, b]) = term
            .exponent_in(self.field, [1, -1])?
            .map(|rates| rates.map(|rate| -&rate))
        else {
            return Ok(None);
        };
        if !self.need_positive(&a)? || !self.need_positive(&b)? {
            return Ok(None);
        }
        let field = &mut *self.field;
        let (quotient, root) = (
            field.div(&b, &a)?,
            field.mul(&a, &b).and_then(|product| field.sqrt(&product))?,
        );
        let factors = [
            field.power(&quotient, &s.scaled(&ratio(1, 2)))?,
            field.bessel(Function::BesselK, s, &root.scaled(&ratio(2, 1)))?,
            2.into(),
        ];
        let value = field.product(&factors)?;
        self.by(Rule::BesselK, value)
    }

    /// `∫ x^(s−1) exp(−a x) I_v(b√x) dx` is elementary at s = 1 + v/2, and a Bessel function at s = 1/2.
    /// Each further power of x is a derivative with respect to −a.
    fn laplace_transform_of_i(&mut self, term: &Term, s: &Value, [order, b]: [&Value; 2]) -> Found {
        let Some([rate]) = term.exponent_in(self.field, [1])? else {
            return Ok(None);
        };
        let next = self.field.add(order, &1.into())?;
        if !self.need_positive(&-&rate)?
            || !self.need_positive(&next)?
            || order.as_integer().is_none() && !self.need_positive(b)?
        {
            return Ok(None);
        }
        let starts = [
            self.field.add(&order.scaled(&ratio(1, 2)), &1.into())?,
            ratio(1, 2).into(),
        ];
        let [elementary, half] = starts.map(|start| {
            self.field
                .sub(s, &start)
                .ok()?
                .as_integer()
                .filter(|steps| (0..=64).contains(steps))
        });
        let Some(steps) = elementary.or(half) else {
            return Ok(None);
        };
        let value = self.differentiated([(-&rate, steps)], |field, [a]| {
            let exponent = field
                .product([b, b, &ratio(1, 4).into()])
                .and_then(|square| field.div(&square, &a))?;
            let factors = match elementary {
                Some(_) => [
                    field.power(&b.scaled(&ratio(1, 2)), order)?,
                    field.power(&a, &-&next)?,
                    field.exp(&exponent)?,
                ],
                None => {
                    let (half, square) = (
                        exponent.scaled(&ratio(1, 2)),
                        field.pi().and_then(|pi| field.div(&pi, &a))?,
                    );
                    [
                        field.sqrt(&square)?,
                        field.exp(&half)?,
                        field.bessel(Function::BesselI, &order.scaled(&ratio(1, 2)), &half)?,
                    ]
                }
            };
            field.product(&factors)
        })?;
        if elementary.is_none() && !order.is_zero() && !self.need_positive(b)? {
            return Ok(None);
        }
        self.by(
            Rule::BesselTransform,
            value.scaled(&ratio(1 - 2 * (steps % 2), 1)),
        )
    }

    /// `∫ x^(s−1) K_v(b x) dx = 2^(s−2) Γ((s − v)/2) Γ((s + v)/2)/b^s`.
    fn mellin_transform_of_k(&mut self, s: &Value, [order, b]: [&Value; 2]) -> Found {
        let halves = [self.field.sub(s, order)?, self.field.add(s, order)?]
            .map(|sum| sum.scaled(&ratio(1, 2)));
        if !self.need_positive(b)?
            || !self.need_positive(&halves[0])?
            || !self.need_positive(&halves[1])?
        {
            return Ok(None);
        }
        let factors = [
            self.field.power(&b.scaled(&ratio(1, 2)), &-s)?,
            self.field.gamma(&halves[0])?,
            self.field.gamma(&halves[1])?,
            ratio(1, 4).into(),
        ];
        let value = self.field.product(&factors)?;
        self.by(Rule::BesselTransform, value)
    }

    /// Basset's `∫ cos(b x)/(x² + z²)^(v + 1/2) dx = √π (b/2z)^v K_v(b z)/Γ(v + 1/2)`.
    fn basset(&mut self, term: &Term, (base, power): &(Value, Value), b: &Value) -> Found {
        let Some([c, d]) = even_quadratic(self.field, base, term)? else {
            return Ok(None);
        };
        let (order, b) = (
            self.field.sub(&-power, &ratio(1, 2).into())?,
            self.field.abs(b)?,
        );
        if !self.need_positive(&order)? {
            return Ok(None);
        }
        let field = &mut *self.field;
        let z = field.div(&c, &d).and_then(|square| field.sqrt(&square))?;
        let (argument, quotient) = (field.mul(&b, &z)?, field.div(&b, &z)?.scaled(&ratio(1, 2)));
        let factors = [
            field.power(&d, power)?,
            field.gamma(&ratio(1, 2).into())?,
            field.power(&quotient, &order)?,
            field.bessel(Function::BesselK, &order, &argument)?,
            field.reciprocal_gamma(&-power)?,
        ];
        let value = field.product(&factors)?;
        self.by(Rule::BesselK, value)
    }

    /// `∫ exp(k cos θ) cos(nθ) dθ = 2π I_n(k)` over a period, and with a sine it is 0.
    fn over_a_period(&mut self, term: &Term) -> Found {
        let [Some(lower), Some(upper)] = &term.ends else {
            return Ok(None);
        };
        let exponent = self.field.sum(&term.exponent)?;
        let mut product = self.field.as_product(&exponent, &[term.x])?;
        let Some((wave, _)) = product.powers.pop().filter(|only| {
            only.1 == 1.into() && product.powers.is_empty() && product.exponent.is_empty()
        }) else {
            return Ok(None);
        };
        let Some(call) = self
            .field
            .as_call(&wave)
            .filter(|call| call.function == Function::Cos && term.power.is_zero())
        else {
            return Ok(None);
        };
        let Some([offset, slope]) = self.field.as_linear(call.last(), term.x)? else {
            return Ok(None);
        };
        let (width, pi) = (self.field.sub(upper, lower)?, self.field.pi()?);
        let half_turns = self
            .field
            .mul(&width, &slope)
            .and_then(|angle| self.field.div(&angle, &pi))?;
        let Some((waves, [])) = self
            .waves(term)?
            .as_ref()
            .map(|found| (found.0.clone(), &found.1[..]))
            .filter(|_| half_turns.as_integer().is_some_and(|turns| turns % 2 == 0))
        else {
            return Ok(None);
        };
        let mut parts = Vec::new();
        for (coefficient, angle) in waves {
            let [phase, frequency] = self
                .field
                .as_linear(&angle, term.x)?
                .unwrap_or([angle, 0.into()]);
            let n = self.field.div(&frequency, &slope)?;
            if !self.field.is_integer(&n) {
                return Ok(None);
            }
            let phase = self
                .field
                .mul(&n, &offset)
                .and_then(|own| self.field.sub(&phase, &own))?;
            let factors = [
                coefficient.turned(self.field, &phase)?,
                self.field
                    .bessel(Function::BesselI, &n, &product.constant)?,
                width.clone(),
            ];
            parts.push(self.field.product(&factors)?);
        }
        let value = self.field.sum(&parts)?;
        self.by(Rule::BesselI, value)
    }
}

/// `[c, d]` if a value is `c + d x²`, with both positive.
pub(super) fn even_quadratic(
    field: &mut Field,
    value: &Value,
    term: &Term,
) -> Result<Option<[Value; 2]>> {
    Ok(match field.coefficients_in(value, term.x)?.as_deref() {
        Some([c, linear, d])
            if linear.is_zero()
                && field.holds(c, Relation::Positive)
                && field.holds(d, Relation::Positive) =>
        {
            Some([c.clone(), d.clone()])
        }
        _ => None,
    })
}
