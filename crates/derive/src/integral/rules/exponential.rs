//! A polynomial times the exponential of a line or a parabola, with sines and cosines of lines.
//! Those are exponentials too, with imaginary rates.

use super::term::Term;
use super::{Found, Rule, Rules};
use momex_algebra::{Field, Function, Relation, Result, Value, ratio};

/// A product of sines and cosines is written as no more exponentials than this.
const MAX_WAVES: usize = 600;

#[derive(Clone)]
pub(super) struct Complex(Value, Value);

impl Complex {
    fn real(value: Value) -> Self {
        Self(value, 0.into())
    }

    fn plus(&self, field: &mut Field, other: &Self) -> Result<Self> {
        Ok(Self(
            field.add(&self.0, &other.0)?,
            field.add(&self.1, &other.1)?,
        ))
    }

    fn scaled(&self, field: &mut Field, factor: &Value) -> Result<Self> {
        Ok(Self(
            field.mul(&self.0, factor)?,
            field.mul(&self.1, factor)?,
        ))
    }

    fn times(&self, field: &mut Field, other: &Self) -> Result<Self> {
        if other.1.is_zero() {
            return self.scaled(field, &other.0);
        }
        let turned = Self(-&self.1, self.0.clone()).scaled(field, &other.1)?;
        self.scaled(field, &other.0)?.plus(field, &turned)
    }

    fn squared_size(&self, field: &mut Field) -> Result<Value> {
        Ok(self.times(field, &Self(self.0.clone(), -&self.1))?.0)
    }

    fn reciprocal(&self, field: &mut Field) -> Result<Self> {
        if self.1.is_zero() {
            return field.pow(&self.0, -1).map(Self::real);
        }
        let inverse = self
            .squared_size(field)
            .and_then(|square| field.pow(&square, -1))?;
        Self(self.0.clone(), -&self.1).scaled(field, &inverse)
    }

    fn exp(&self, field: &mut Field) -> Result<Self> {
        let size = field.exp(&self.0)?;
        Self(field.cos(&self.1)?, field.sin(&self.1)?).scaled(field, &size)
    }

    /// The real part after a turn through an angle.
    pub fn turned(&self, field: &mut Field, angle: &Value) -> Result<Value> {
        Ok(Self(0.into(), angle.clone())
            .exp(field)?
            .times(field, self)?
            .0)
    }
}

impl Rules<'_> {
    /// The product of the sines and cosines as `Σ coefficient × exp(i angle)`, and the other factors.
    #[expect(clippy::type_complexity, reason = "two lists of pairs")]
    pub(super) fn waves(
        &mut self,
        term: &Term,
    ) -> Result<Option<(Vec<(Complex, Value)>, Vec<(Value, Value)>)>> {
        let (calls, others) = term.calls(self.field, &[Function::Sin, Function::Cos]);
        let mut waves = vec![(Complex::real(1.into()), Value::from(0))];
        for (call, power) in calls {
            let (Some(count @ 1..), Some(_)) = (
                power.as_integer(),
                self.field.as_linear(call.last(), term.x)?,
            ) else {
                return Ok(None);
            };
            for _ in 0..count {
                let mut next: Vec<(Complex, Value)> = Vec::new();
                for ((coefficient, angle), direction) in
                    waves.iter().flat_map(|wave| [(wave, 1), (wave, -1)])
                {
                    let half = if call.function == Function::Cos {
                        Complex::real(ratio(1, 2).into())
                    } else {
                        Complex(0.into(), ratio(-direction, 2).into())
                    };
                    let (coefficient, angle) = (
                        coefficient.times(self.field, &half)?,
                        self.field
                            .add(angle, &call.last().scaled(&ratio(direction, 1)))?,
                    );
                    match next.iter_mut().find(|wave| wave.1 == angle) {
                        Some(wave) => wave.0 = wave.0.plus(self.field, &coefficient)?,
                        None => next.push((coefficient, angle)),
                    }
                }
                waves = next;
                if waves.len() > MAX_WAVES {
                    return Ok(None);
                }
            }
        }
        Ok(Some((waves, others)))
    }

    pub(super) fn polynomial_times_exponential(&mut self, term: &Term) -> Found {
        let (Some([rate, curvature]), Some((waves, others))) =
            (term.exponent_in(self.field, [1, 2])?, self.waves(term)?)
        else {
            return Ok(None);
        };
        let polynomial = term.polynomial(self.field, &others)?;
        let (has_waves, mut parts) = (others.len() < term.factors.len(), Vec::new());
        for (coefficient, angle) in waves {
            let [phase, frequency] = self
                .field
                .as_linear(&angle, term.x)?
                .unwrap_or([angle, 0.into()]);
            let rate = Complex(rate.clone(), frequency);
            let integral = match &polynomial {
                Some(polynomial) if curvature.is_zero() => {
                    self.under_exponential(term, polynomial, &rate)?
                }
                Some(polynomial) if term.ends == [None, None] => {
                    self.under_whole_gaussian(polynomial, &rate, &curvature)?
                }
                Some(polynomial) if !has_waves => self
                    .under_part_of_gaussian(term, polynomial, &rate.0, &curvature)?
                    .map(Complex::real),
                None if has_waves
                    && others.is_empty()
                    && curvature.is_zero()
                    && term.is_over_half_line() =>
                {
                    self.gamma_at_complex_rate(term, &rate)?
                }
                _ => None,
            };
            let Some(integral) = integral else {
                return Ok(None);
            };
            parts.push(
                coefficient
                    .times(self.field, &integral)?
                    .turned(self.field, &phase)?,
            );
        }
        let rule = match (curvature.is_zero(), polynomial.is_some()) {
            (false, _) => Rule::Gaussian,
            (true, false) => Rule::Gamma,
            _ if rate.is_zero() && !has_waves => Rule::Power,
            _ => Rule::Exponential,
        };
        let total = self.field.sum(&parts)?;
        self.by(rule, total)
    }

    /// The antiderivative of `p(x) exp(r x)` is `q(x) exp(r x)`, where `q′ + r q = p`.
    fn under_exponential(
        &mut self,
        term: &Term,
        polynomial: &[Value],
        rate: &Complex,
    ) -> Result<Option<Complex>> {
        let mut solution = vec![Complex::real(0.into()); polynomial.len() + 1];
        let inverse = if rate.0.is_zero() && rate.1.is_zero() {
            None
        } else {
            Some(rate.reciprocal(self.field)?)
        };
        for (n, coefficient) in polynomial.iter().enumerate().rev() {
            match &inverse {
                None => {
                    solution[n + 1] = Complex::real(coefficient.scaled(&ratio(1, n as i64 + 1)))
                }
                Some(inverse) => {
                    let carried = solution[n + 1].scaled(self.field, &(-1 - n as i64).into())?;
                    solution[n] = carried
                        .plus(self.field, &Complex::real(coefficient.clone()))?
                        .times(self.field, inverse)?;
                }
            }
        }
        let mut total = Complex::real(0.into());
        for (end, direction) in term.ends.iter().zip([-1, 1]) {
            let Some(end) = end else {
                if !self.need_positive(&rate.0.scaled(&ratio(-direction, 1)))? {
                    return Ok(None);
                }
                continue;
            };
            let value = solution
                .iter()
                .rev()
                .try_fold(Complex::real(0.into()), |sum, next| {
                    sum.scaled(self.field, end)?.plus(self.field, next)
                })?;
            let value = rate
                .scaled(self.field, end)?
                .exp(self.field)?
                .times(self.field, &value)?;
            total = value
                .scaled(self.field, &direction.into())?
                .plus(self.field, &total)?;
        }
        Ok(Some(total))
    }

    /// `Γ(s)/(−r)^s`.
    fn gamma_at_complex_rate(&mut self, term: &Term, rate: &Complex) -> Result<Option<Complex>> {
        let s = self.field.add(&term.power, &1.into())?;
        if !self.need_positive(&s)? || !self.need_positive(&-&rate.0)? {
            return Ok(None);
        }
        let (square, tangent) = (
            rate.squared_size(self.field)?,
            self.field.div(&rate.1, &-&rate.0)?,
        );
        let logarithm = Complex(
            self.field.log(&square)?.scaled(&ratio(-1, 2)),
            self.field.atan(&tangent)?,
        );
        let gamma = self.field.gamma(&s)?;
        logarithm
            .scaled(self.field, &s)?
            .exp(self.field)?
            .scaled(self.field, &gamma)
            .map(Some)
    }

    /// The variance `−1/2a`, the peak's place `b v`, and the integral of `exp(a x² + b x)` over the line.
    fn completed_square(
        &mut self,
        rate: &Complex,
        curvature: &Value,
    ) -> Result<Option<(Value, Complex, Complex)>> {
        if !self.need_positive(&-curvature)? {
            return Ok(None);
        }
        let variance = self.field.pow(curvature, -1)?.scaled(&ratio(-1, 2));
        let centre = rate.scaled(self.field, &variance)?;
        let width = self
            .field
            .pi()
            .and_then(|pi| self.field.div(&pi, &-curvature))
            .and_then(|square| self.field.sqrt(&square))?;
        let height = centre
            .times(self.field, rate)?
            .scaled(self.field, &ratio(1, 2).into())?
            .exp(self.field)?;
        Ok(Some((variance, centre, height.scaled(self.field, &width)?)))
    }

    /// `Σ p[n] I[n]`, where integration by parts gives `I[n] = m I[n−1] + v ((n − 1) I[n−2] + extra[n−1])`.
    fn by_recurrence(
        &mut self,
        polynomial: &[Value],
        first: Complex,
        (variance, centre): (&Value, &Complex),
        mut extra: impl FnMut(&mut Self, i64) -> Result<Value>,
    ) -> Result<Complex> {
        let (mut pair, mut total) = ([Complex::real(0.into()), first], Complex::real(0.into()));
        for (n, coefficient) in (0..).zip(polynomial) {
            if n > 0 {
                let extra = Complex::real(extra(self, n - 1)?);
                let spread = pair[0]
                    .scaled(self.field, &(n - 1).into())?
                    .plus(self.field, &extra)?
                    .scaled(self.field, variance)?;
                pair = [
                    pair[1].clone(),
                    pair[1]
                        .times(self.field, centre)?
                        .plus(self.field, &spread)?,
                ];
            }
            total = pair[1]
                .scaled(self.field, coefficient)?
                .plus(self.field, &total)?;
        }
        Ok(total)
    }

    fn under_whole_gaussian(
        &mut self,
        polynomial: &[Value],
        rate: &Complex,
        curvature: &Value,
    ) -> Result<Option<Complex>> {
        let Some((variance, centre, area)) = self.completed_square(rate, curvature)? else {
            return Ok(None);
        };
        let mean = self.by_recurrence(
            polynomial,
            Complex::real(1.into()),
            (&variance, &centre),
            |_, _| Ok(0.into()),
        )?;
        mean.times(self.field, &area).map(Some)
    }

    fn under_part_of_gaussian(
        &mut self,
        term: &Term,
        polynomial: &[Value],
        rate: &Value,
        curvature: &Value,
    ) -> Found {
        let Some((variance, centre, area)) =
            self.completed_square(&Complex::real(rate.clone()), curvature)?
        else {
            return Ok(None);
        };
        let unit = self.field.sqrt(&-curvature)?;
        let (mut reduced, mut heights) = (Vec::new(), Vec::new());
        for (end, direction) in term.ends.iter().zip([1, -1]) {
            let Some(end) = end else { continue };
            reduced.push(
                self.field
                    .sub(end, &centre.0)
                    .and_then(|distance| self.field.mul(&distance, &unit))?,
            );
            let slope = self
                .field
                .mul(curvature, end)
                .and_then(|own| self.field.add(&own, rate))?;
            heights.push((
                end,
                self.field
                    .mul(&slope, end)
                    .and_then(|exponent| self.field.exp(&exponent))?
                    .scaled(&ratio(direction, 1)),
            ));
        }
        // Far to one side, erfc keeps the digits that a difference of erf would lose.
        let far = |field: &mut Field, y: &Value| {
            field.symbols(y).is_empty()
                && field
                    .sub(y, &1.into())
                    .is_ok_and(|excess| field.holds(&excess, Relation::Positive))
        };
        let share = match &reduced[..] {
            [lower, upper] if far(self.field, lower) => {
                [self.field.erfc(lower)?, -&self.field.erfc(upper)?]
            }
            [lower, upper] if far(self.field, &-upper) => {
                [self.field.erfc(&-upper)?, -&self.field.erfc(&-lower)?]
            }
            [lower, upper] => [self.field.erf(upper)?, -&self.field.erf(lower)?],
            _ => [
                self.field.erfc(&if term.ends[0].is_some() {
                    reduced[0].clone()
                } else {
                    -&reduced[0]
                })?,
                0.into(),
            ],
        };
        let share = self.field.sum(&share)?.scaled(&ratio(1, 2));
        let first = area.scaled(self.field, &share)?;
        let total =
            self.by_recurrence(polynomial, first, (&variance, &centre), |rules, power| {
                let terms = heights.iter().map(|(end, height)| {
                    rules
                        .field
                        .pow(end, power)
                        .and_then(|power| rules.field.mul(&power, height))
                });
                terms
                    .collect::<Result<Vec<_>>>()
                    .and_then(|terms| rules.field.sum(&terms))
            })?;
        Ok(Some(total.0))
    }

    /// Over the whole line. The mean of `erf(c + d X)` for a normal X is `erf((c + d m)/√(1 + 2 d² v))`.
    pub(super) fn gaussian_times_erf(&mut self, term: &Term) -> Found {
        let (calls, others) = term.calls(self.field, &[Function::Erf, Function::Erfc]);
        let ([(call, power)], [None, None]) = (&calls[..], &term.ends) else {
            return Ok(None);
        };
        let (Some([rate, curvature]), Some(polynomial), Some([offset, slope]), Some(1)) = (
            term.exponent_in(self.field, [1, 2])?,
            term.polynomial(self.field, &others)?,
            self.field.as_linear(call.last(), term.x)?,
            power.as_integer(),
        ) else {
            return Ok(None);
        };
        let Some((variance, centre, area)) =
            self.completed_square(&Complex::real(rate), &curvature)?
        else {
            return Ok(None);
        };
        let field = &mut *self.field;
        let spread = field
            .product([&slope, &slope, &variance, &2.into()])
            .and_then(|own| field.add(&own, &1.into()))
            .and_then(|square| field.sqrt(&square))?;
        let argument = field
            .mul(&slope, &centre.0)
            .and_then(|own| field.add(&own, &offset))
            .and_then(|above| field.div(&above, &spread))?;
        let mean = field.call(call.function, &[argument])?;
        let first = area.scaled(field, &mean)?;
        let exponent = field.sum(&term.exponent)?;
        let factors = [
            field.exp(&exponent)?,
            field
                .call(call.function, &call.arguments)
                .and_then(|own| field.derivative(&own, term.x))?,
        ];
        let derivative = field.product(&factors)?;
        let total =
            self.by_recurrence(&polynomial, first, (&variance, &centre), |rules, power| {
                let integrand = rules
                    .field
                    .pow(&term.variable(), power)
                    .and_then(|power| rules.field.mul(&power, &derivative))?;
                rules
                    .integral(&integrand, term.x, &term.ends)?
                    .ok_or(momex_algebra::Fault::TooDeep)
            })?;
        self.by(Rule::GaussianTimesErf, total.0)
    }
}
