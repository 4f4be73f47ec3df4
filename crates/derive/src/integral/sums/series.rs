//! The hypergeometric series that have closed forms: `Σ (a₁)ⱼ…(aₚ)ⱼ zʲ/((b₁)ⱼ…(b_q)ⱼ j!)`.

use super::by_parts::Ratio;
use super::{Sum, at};
use crate::integral::rules::{Found, Rule, Rules};
use momex_algebra::{Field, Function, Relation, Result, Value, Var, ratio};

/// A sum may start up to so many terms after its series does.
const MAX_SKIPPED: i64 = 40;

/// A polynomial as a constant times `Π (k + offset)`, if it splits so.
fn linear_factors(
    field: &mut Field,
    polynomial: &Value,
    k: Var,
) -> Result<Option<(Value, Vec<Value>)>> {
    let product = field.as_product(polynomial, &[k])?;
    let (mut constant, mut offsets) = (product.constant, Vec::new());
    for (base, power) in product.powers {
        let (Some([offset, slope]), Some(count @ 1..=4)) =
            (field.as_linear(&base, k)?, power.as_integer())
        else {
            return Ok(None);
        };
        constant = field
            .pow(&slope, count)
            .and_then(|power| field.mul(&constant, &power))?;
        offsets.extend(std::iter::repeat_n(
            field.div(&offset, &slope)?,
            count as usize,
        ));
    }
    Ok(Some((constant, offsets)))
}

impl Rules<'_> {
    pub(super) fn hypergeometric_series(&mut self, term: &Value, sum: &Sum) -> Found {
        let field = &mut *self.field;
        let Some(Ratio { above, below }) = Ratio::of(field, term, sum.k)? else {
            return Ok(None);
        };
        let (Some((top, mut tops)), Some((bottom, mut bottoms))) = (
            linear_factors(field, &above, sum.k)?,
            linear_factors(field, &below, sum.k)?,
        ) else {
            return Ok(None);
        };
        let z = field.div(&top, &bottom)?;
        // The series starts where one factor of the divisor is j + 1.
        let mut starts = Vec::new();
        for (place, offset) in bottoms.iter().enumerate() {
            starts.extend(
                field
                    .add(offset, &sum.lower)?
                    .as_integer()
                    .filter(|own| (1..=MAX_SKIPPED).contains(own))
                    .map(|own| (own - 1, place)),
            );
        }
        // 1/(k + 1) has a ratio (k + 1)/(k + 2), whose series starts where both factors are positive.
        let mut is_natural = |skipped: i64| {
            tops.iter().all(|offset| {
                field
                    .add(offset, &sum.lower)
                    .is_ok_and(|own| own.as_integer().is_none_or(|own| own > skipped || own <= 0))
            })
        };
        let skipped = match starts.into_iter().filter(|start| is_natural(start.0)).min() {
            Some((skipped, place)) => {
                bottoms.remove(place);
                skipped
            }
            None => {
                tops.push(field.sub(&1.into(), &sum.lower)?);
                0
            }
        };
        let start = field.sub(&sum.lower, &skipped.into())?;
        let (mut first, mut passed) = (at(field, term, sum.k, &sum.lower)?, Vec::new());
        for back in 1..=skipped {
            let point = field.sub(&sum.lower, &back.into())?;
            let (above, below) = (
                at(field, &above, sum.k, &point)?,
                at(field, &below, sum.k, &point)?,
            );
            first = field
                .mul(&first, &below)
                .and_then(|own| field.div(&own, &above))?;
            passed.push(-&first);
        }
        for offset in tops.iter_mut().chain(&mut bottoms) {
            *offset = field.add(offset, &start)?;
        }
        let last = sum
            .upper
            .as_ref()
            .map(|upper| field.sub(upper, &start))
            .transpose()?;
        let Some(series) = self.closed_series(tops, &bottoms, &z, last.as_ref())? else {
            return Ok(None);
        };
        passed.push(self.field.mul(&first, &series)?);
        let total = self.field.sum(&passed)?;
        self.by(Rule::HypergeometricSeries, total)
    }

    /// Up to the term `last`, if that is given.
    fn closed_series(
        &mut self,
        mut tops: Vec<Value>,
        bottoms: &[Value],
        z: &Value,
        last: Option<&Value>,
    ) -> Found {
        if let Some(last) = last.filter(|_| !tops.is_empty()) {
            let Some(place) = tops.iter().position(|top| *top == -last) else {
                return Ok(None);
            };
            tops.swap(0, place);
        }
        let (one, rest) = (Value::from(1), self.field.sub(&1.into(), z)?);
        let factors = match (&tops[..], bottoms, last) {
            ([], [], None) => vec![self.field.exp(z)?],
            ([], [], Some(last)) if self.need_positive(z)? => {
                let count = self.field.add(last, &one)?;
                vec![
                    self.field.exp(z)?,
                    self.field.upper_gamma(&count, z)?,
                    self.field.reciprocal_gamma(&count)?,
                ]
            }
            ([a], [], _) if self.need_positive(&rest)? => vec![self.field.power(&rest, &-a)?],
            ([], [b], None) if self.need_positive(z)? && self.need_positive(b)? => {
                let (order, root) = (self.field.sub(b, &one)?, self.field.sqrt(z)?);
                vec![
                    self.field.gamma(b)?,
                    self.field.power(&root, &-&order)?,
                    self.field
                        .bessel(Function::BesselI, &order, &root.scaled(&ratio(2, 1)))?,
                ]
            }
            ([a], [b], None) if *a == one => {
                let order = self.field.sub(b, &one)?;
                if !self.need_positive(z)? || !self.need_positive(&order)? {
                    return Ok(None);
                }
                vec![
                    self.field.power(z, &-&order)?,
                    self.field.exp(z)?,
                    self.field.lower_gamma(&order, z)?,
                    order,
                ]
            }
            ([a, b], [c], None)
                if (a, b, c) == (&one, &one, &2.into()) && self.need_positive(&rest)? =>
            {
                vec![self.field.log(&rest)?, self.field.pow(&-z, -1)?]
            }
            ([a, b], [c], _) if rest.is_zero() => return self.gauss_sum([a, b, c], last),
            _ => return Ok(None),
        };
        self.field.product(&factors).map(Some)
    }

    /// Gauss's `Γ(c) Γ(c − a − b)/(Γ(c − a) Γ(c − b))`, which is Vandermonde's if the series ends.
    fn gauss_sum(&mut self, [a, b, c]: [&Value; 3], last: Option<&Value>) -> Found {
        let field = &mut *self.field;
        let (less_a, less_b) = (field.sub(c, a)?, field.sub(c, b)?);
        let mut arguments = [c.clone(), field.sub(&less_a, b)?, less_a, less_b];
        let reflected = [2, 3, 0, 1].map(|place| field.sub(&1.into(), &arguments[place]));
        if last.is_some()
            && field.holds(
                reflected[0].as_ref().map_err(Clone::clone)?,
                Relation::Positive,
            )
        {
            // Each rising factorial of negative numbers is one of positive numbers, read backwards.
            for (argument, reflected) in arguments.iter_mut().zip(reflected) {
                *argument = reflected?;
            }
        }
        if !arguments[1..]
            .iter()
            .all(|argument| field.holds(argument, Relation::Positive))
        {
            return Ok(None);
        }
        // The first term has 1/Γ(c) as a factor, if c may be a pole, and the two cancel.
        let first = field.tentatively(|field| {
            field
                .reciprocal_gamma(&arguments[0])
                .and_then(|own| field.pow(&own, -1))
        })?;
        let factors = [
            first,
            field.gamma(&arguments[1])?,
            field.reciprocal_gamma(&arguments[2])?,
            field.reciprocal_gamma(&arguments[3])?,
        ];
        field.product(&factors).map(Some)
    }
}
