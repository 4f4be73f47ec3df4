//! Mellin transforms: the integral of a power of x times a kernel. Each is a product of Γs, and its
//! strip of convergence is the condition of existence. A factor of log x is a derivative with
//! respect to the power.

use super::term::Term;
use super::{Found, Rule, Rules};
use crate::integral::Move;
use momex_algebra::{Field, Function, Relation, Result, Value, ratio};

/// More logarithms than this would take long, and give nothing readable.
const MAX_LOGARITHMS: i64 = 16;

/// An exponent, and how often the result is to be differentiated with respect to it.
type Exponent = (Value, i64);

impl Rules<'_> {
    /// The powers of the logarithms of x and of another base, and the factors that are not logarithms.
    #[expect(clippy::type_complexity, reason = "counts, and a list of pairs")]
    fn logarithms(
        &mut self,
        term: &Term,
    ) -> Option<([i64; 2], Option<Value>, Vec<(Value, Value)>)> {
        let (calls, others) = term.calls(self.field, &[Function::Log]);
        let (mut counts, mut base) = ([0, 0], None);
        for (call, power) in calls {
            let is_other = *call.last() != term.variable();
            if is_other && base.replace(call.last().clone()).is_some() {
                return None;
            }
            counts[usize::from(is_other)] = power
                .as_integer()
                .filter(|count| (1..=MAX_LOGARITHMS).contains(count))?;
        }
        Some((counts, base, others))
    }

    /// A formula in some exponents, differentiated with respect to each as often as it asks.
    pub(super) fn differentiated<const N: usize>(
        &mut self,
        exponents: [Exponent; N],
        formula: impl FnOnce(&mut Field, [Value; N]) -> Result<Value>,
    ) -> Result<Value> {
        let symbols = exponents
            .each_ref()
            .map(|exponent| (exponent.1 > 0).then(|| self.field.symbol("s")));
        let mut arguments = exponents.each_ref().map(|exponent| exponent.0.clone());
        for (argument, symbol) in arguments.iter_mut().zip(symbols) {
            if let Some(symbol) = symbol {
                *argument = Value::variable(symbol);
                self.field.know_positive(argument)?;
            }
        }
        let (mut value, mut images) = (formula(self.field, arguments)?, Vec::new());
        for ((exponent, count), symbol) in exponents.into_iter().zip(symbols) {
            if let Some(symbol) = symbol {
                value =
                    (0..count).try_fold(value, |value, _| self.field.derivative(&value, symbol))?;
                images.push((symbol, exponent));
            }
        }
        if images.is_empty() {
            Ok(value)
        } else {
            self.field.substitute(&value, &images)
        }
    }

    fn with_logarithms(&mut self, rule: Rule, counts: [i64; 2], value: Value) -> Found {
        self.moves.push(Move::Rule(rule));
        if counts == [0, 0] {
            Ok(Some(value))
        } else {
            self.by(Rule::Logarithms, value)
        }
    }

    /// `∫ x^(s−1) dx = x^s/s`.
    pub(super) fn power(&mut self, term: &Term) -> Found {
        let Some(([logs, 0], _, _)) = self
            .logarithms(term)
            .filter(|found| found.2.is_empty() && term.exponent.is_empty())
        else {
            return Ok(None);
        };
        let Some(lower) = &term.ends[0] else {
            return Ok(None);
        };
        let s = self.field.add(&term.power, &1.into())?;
        if term.ends[1].is_none() && !self.need_positive(&-&s)? {
            return Ok(None);
        }
        // From an end that may be 0, a positive power serves as well as a positive end.
        let is_safe = !lower.is_zero()
            && logs == 0
            && self.is_nonnegative(&term.ends[0])
            && self.field.holds(&s, Relation::Positive);
        if !is_safe && !self.need_positive(if lower.is_zero() { &s } else { lower })? {
            return Ok(None);
        }
        let mut parts = Vec::new();
        for (end, direction) in term.ends.iter().zip([-1, 1]) {
            let Some(end) = end.as_ref().filter(|end| !end.is_zero()) else {
                continue;
            };
            let part = match s.is_zero() {
                true => self
                    .field
                    .log(end)
                    .and_then(|logarithm| self.field.pow(&logarithm, logs + 1))?
                    .scaled(&ratio(1, logs + 1)),
                false => self.differentiated([(s.clone(), logs)], |field, [s]| {
                    field.power(end, &s).and_then(|power| field.div(&power, &s))
                })?,
            };
            parts.push(part.scaled(&ratio(direction, 1)));
        }
        let total = self.field.sum(&parts)?;
        self.with_logarithms(Rule::Power, [logs, 0], total)
    }

    /// `∫ x^(s−1) exp(−b x) dx = Γ(s)/b^s` over the half-line, and an incomplete Γ over part of it.
    pub(super) fn gamma(&mut self, term: &Term) -> Found {
        let Some(([logs, 0], _, _)) = self.logarithms(term).filter(|found| found.2.is_empty())
        else {
            return Ok(None);
        };
        let (Some([rate]), Some(lower)) = (term.exponent_in(self.field, [1])?, &term.ends[0])
        else {
            return Ok(None);
        };
        let (s, b) = (self.field.add(&term.power, &1.into())?, -&rate);
        if !self.need_positive(&b)?
            || !self.need_positive(if lower.is_zero() { &s } else { lower })?
        {
            return Ok(None);
        }
        if term.is_over_half_line() {
            let value = self.differentiated([(s, logs)], |field, [s]| {
                let factors = [field.gamma(&s)?, field.power(&b, &-&s)?];
                field.product(&factors)
            })?;
            return self.with_logarithms(Rule::Gamma, [logs, 0], value);
        } else if logs > 0 {
            return Ok(None);
        }
        let mut parts = Vec::new();
        for (end, direction) in term.ends.iter().zip([1, -1]) {
            let Some(end) = end.as_ref().filter(|end| !end.is_zero()) else {
                continue;
            };
            let y = self.field.mul(&b, end)?;
            parts.push(if lower.is_zero() {
                self.field.lower_gamma(&s, &y)?
            } else {
                self.field.upper_gamma(&s, &y)?.scaled(&ratio(direction, 1))
            });
        }
        let factors = [self.field.sum(&parts)?, self.field.power(&b, &-&s)?];
        let value = self.field.product(&factors)?;
        self.by(Rule::IncompleteGamma, value)
    }

    /// Euler's two integrals of `x^(p−1) (c + d x)^e`: up to the zero of the line, or to infinity.
    pub(super) fn beta(&mut self, term: &Term) -> Found {
        let Some((counts, logged, others)) = self
            .logarithms(term)
            .filter(|_| term.exponent.is_empty() && term.starts_at_zero())
        else {
            return Ok(None);
        };
        let (mut base, power) = match (&others[..], &logged) {
            ([only], _) => only.clone(),
            ([], Some(base)) => (base.clone(), 0.into()),
            _ => return Ok(None),
        };
        let mut sign = 1;
        if let (Some(whole), Some(std::cmp::Ordering::Less)) =
            (power.as_integer(), self.field.strict_sign(&base))
        {
            (base, sign) = (-&base, 1 - 2 * (whole % 2).abs());
        }
        let Some([c, d]) = self
            .field
            .as_linear(&base, term.x)?
            .filter(|_| logged.is_none_or(|logged| logged == base))
        else {
            return Ok(None);
        };
        let p = self.field.add(&term.power, &1.into())?;
        let reach = self.field.div(&c, &d)?;
        let (rule, reach, q) = match &term.ends[1] {
            None => (Rule::BetaPrime, reach, -&self.field.add(&power, &p)?),
            Some(upper) if self.field.add(upper, &reach)?.is_zero() => {
                (Rule::Beta, -&reach, self.field.add(&power, &1.into())?)
            }
            _ => return Ok(None),
        };
        for value in [&c, &reach, &p, &q] {
            if !self.need_positive(value)? {
                return Ok(None);
            }
        }
        // The second exponent is q, or p + q: either way it is positive, and e moves with it or against it.
        let second = if rule == Rule::Beta { q } else { -&power };
        let value = self.differentiated(
            [(p, counts[0]), (second, counts[1])],
            |field, [p, second]| {
                let (e, q) = if rule == Rule::Beta {
                    (field.sub(&second, &1.into())?, second)
                } else {
                    (-&second, field.sub(&second, &p)?)
                };
                let total = field.add(&p, &q).and_then(|total| field.gamma(&total))?;
                let factors = [
                    field.power(&c, &e)?,
                    field.power(&reach, &p)?,
                    field.gamma(&p)?,
                    field.gamma(&q)?,
                    field.pow(&total, -1)?,
                ];
                field.product(&factors)
            },
        )?;
        let is_reversed = rule == Rule::BetaPrime && counts[1] % 2 == 1;
        self.with_logarithms(
            rule,
            counts,
            value.scaled(&ratio(if is_reversed { -sign } else { sign }, 1)),
        )
    }

    /// `∫ x^(a−1) (−log x)^(s−1)/(1 ± x)^m dx` from 0 to 1. The binomial series makes it Γ(s) times a
    /// sum of `polynomial(j) (∓1)^j/(j + a)^s`.
    pub(super) fn zeta(&mut self, term: &Term) -> Found {
        if term.ends != [Some(0.into()), Some(1.into())] || !term.exponent.is_empty() {
            return Ok(None);
        }
        let (logarithm, mut s, mut sign, mut line) =
            (self.field.log(&term.variable())?, Value::from(1), 1, None);
        for (base, power) in &term.factors {
            match (
                power.as_integer(),
                self.field
                    .as_linear(base, term.x)?
                    .map(|parts| parts.map(|part| part.as_integer())),
            ) {
                (whole, _)
                    if base.unscaled() == logarithm && (whole.is_some() || *base != logarithm) =>
                {
                    sign *= if *base == logarithm {
                        1 - 2 * whole.map_or(0, |whole| (whole % 2).abs())
                    } else {
                        1
                    };
                    s = self.field.add(&s, power)?;
                }
                (Some(whole @ -12..0), Some([Some(c @ (1 | -1)), Some(d @ (1 | -1))]))
                    if line.is_none() =>
                {
                    sign *= if whole % 2 == 0 { 1 } else { c };
                    line = Some((-whole, c * d));
                }
                _ => return Ok(None),
            }
        }
        let (Some((m, slope)), a) = (line, self.field.add(&term.power, &1.into())?) else {
            return Ok(None);
        };
        let margin = self.field.sub(&s, &if slope < 0 { m } else { 0 }.into())?;
        if !self.need_positive(&a)? || !self.need_positive(&margin)? {
            return Ok(None);
        }
        // C(j + m − 1, m − 1), in powers of y = j + a.
        let y = self.field.symbol("y");
        let first = self
            .field
            .sub(&Value::variable(y), &a)
            .and_then(|j| self.field.add(&j, &1.into()))?;
        let ways = self.field.rising_factorial(&first, m - 1)?;
        let mut parts = Vec::new();
        for (k, coefficient) in (0..).zip(self.field.coefficients_in(&ways, y)?.unwrap_or_default())
        {
            let exponent = self.field.sub(&s, &k.into())?;
            let sum = if slope < 0 {
                self.field.zeta(&exponent, &a)?
            } else {
                alternating_zeta(self.field, &exponent, &a)?
            };
            parts.push(self.field.mul(&coefficient, &sum)?);
        }
        let factors = [
            self.field.sum(&parts)?,
            self.field.gamma(&s)?,
            self.field.reciprocal_gamma(&m.into())?,
            sign.into(),
        ];
        let value = self.field.product(&factors)?;
        self.by(Rule::Zeta, value)
    }
}

/// `Σ (−1)^j/(j + a)^s`, from the even and the odd terms.
fn alternating_zeta(field: &mut Field, s: &Value, a: &Value) -> Result<Value> {
    let [even, odd] = [
        a.scaled(&ratio(1, 2)),
        field.add(a, &1.into())?.scaled(&ratio(1, 2)),
    ];
    let parts = match s.as_integer() {
        Some(1) => [field.polygamma(0, &odd)?, -&field.polygamma(0, &even)?],
        _ => [field.zeta(s, &even)?, -&field.zeta(s, &odd)?],
    };
    let factors = [field.sum(&parts)?, field.power(&2.into(), &-s)?];
    field.product(&factors)
}
