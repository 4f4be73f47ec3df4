//! Changes of variable, each chosen from how the variable appears within the integrand's sums,
//! exponents and calls.

use super::bessel::even_quadratic;
use super::term::Term;
use super::{Found, Move, Rules};
use crate::integral::region::{Ends, Position, confine, position};
use momex_algebra::{
    Field, Function, Product, Relation, Result, Value, Var, common_measure, ratio,
};
use num_traits::Signed;
use std::cmp::Ordering;

/// How x appears within something else.
#[derive(Default)]
struct Uses {
    powers: Vec<Value>,
    /// The c of each `exp(c x)`.
    rates: Vec<Value>,
    /// Whether `log x` is within something, or has a power that is not a positive whole number.
    has_logarithm: bool,
}

impl Uses {
    fn of(field: &mut Field, term: &Term) -> Result<Self> {
        let mut uses = Self::default();
        uses.visit(field, &term.value, term.x, false)?;
        Ok(uses)
    }

    fn visit(&mut self, field: &mut Field, value: &Value, x: Var, is_within: bool) -> Result<()> {
        let product = field.as_product(value, &[x])?;
        for (base, power) in product.powers {
            if base.unscaled() == Value::variable(x) {
                self.powers.extend(is_within.then_some(power));
            } else if let Some(call) = field.as_call(&base.unscaled()) {
                match call.function == Function::Log && *call.last() == Value::variable(x) {
                    true => {
                        self.has_logarithm |=
                            is_within || power.as_integer().is_none_or(|whole| whole < 0)
                    }
                    false => call
                        .arguments
                        .iter()
                        .try_for_each(|argument| self.visit(field, argument, x, true))?,
                }
            } else if let Some(terms) = field.as_sum(&base, &[x])? {
                terms
                    .iter()
                    .try_for_each(|term| self.visit(field, &term.1, x, true))?;
            } else {
                self.visit(field, &base, x, true)?;
            }
        }
        let mut rates = Vec::new();
        for term in &product.exponent {
            rates.extend(
                field
                    .as_linear(term, x)?
                    .filter(|_| is_within)
                    .map(|[_, rate]| rate),
            );
            self.visit(field, term, x, true)?;
        }
        self.rates
            .extend(Some(field.sum(&rates)?).filter(|rate| !rate.is_zero()));
        Ok(())
    }
}

/// The greatest value of which all are whole multiples, with the sign of the first.
fn common_unit(field: &mut Field, values: &[Value]) -> Result<Option<Value>> {
    let Some(first) = values.first() else {
        return Ok(None);
    };
    let mut unit = ratio(1, 1);
    for value in values {
        let quotient = field.div(value, first)?;
        let Some(quotient) = field.tidied(&quotient).as_rational().cloned() else {
            return Ok(None);
        };
        unit = common_measure(&unit, &quotient);
    }
    Ok(Some(first.scaled(&unit)))
}

impl Rules<'_> {
    /// The integral with `x = image(u)`. The new ends are those of x's, and change places if the image falls.
    fn substituted(
        &mut self,
        term: &Term,
        ends: Ends,
        falls: bool,
        image: impl FnOnce(&mut Field, &Value) -> Result<Value>,
    ) -> Found {
        self.substituted_in(term, ends, falls, |field, u| {
            let image = image(field, u)?;
            Ok([
                field.substitute(&term.value, &[(term.x, image.clone())])?,
                image,
            ])
        })
    }

    /// The same, given the integrand and x in terms of u.
    fn substituted_in(
        &mut self,
        term: &Term,
        mut ends: Ends,
        falls: bool,
        rewritten: impl FnOnce(&mut Field, &Value) -> Result<[Value; 2]>,
    ) -> Found {
        let letters = ["u", "v", "w", "t"];
        let letter = letters[letters
            .iter()
            .position(|letter| *letter == self.field.name(term.x))
            .map_or(0, |place| (place + 1) % letters.len())];
        let u = self.field.symbol(letter);
        if falls {
            ends.reverse();
        }
        let assumed = if self.may_be_empty {
            [self.is_nonnegative(&ends[0]).then(|| 0.into()), None]
        } else {
            ends.clone()
        };
        confine(self.field, u, &assumed, false)?;
        let [value, image] = rewritten(self.field, &Value::variable(u))?;
        let factors = [
            value,
            self.field.derivative(&image, u)?,
            if falls { -1 } else { 1 }.into(),
        ];
        let integrand = self.field.product(&factors)?;
        self.moves.push(Move::Substitution {
            old: term.x,
            image,
            new: u,
        });
        self.integral(&integrand, u, &ends)
    }

    fn mapped_ends(
        &mut self,
        term: &Term,
        mut map: impl FnMut(&mut Field, &Value) -> Result<Value>,
    ) -> Result<Ends> {
        let [lower, upper] = term
            .ends
            .each_ref()
            .map(|end| end.as_ref().map(|end| map(self.field, end)).transpose());
        Ok([lower?, upper?])
    }

    /// The points that an integrand is built about: the zeros of the lines, and the vertices of the
    /// parabolas, that are under a root, a logarithm or a negative power, or in an exponent's power.
    fn pivots(&mut self, term: &Term) -> Result<Vec<Value>> {
        let found = crate::integral::existence::hazards(self.field, &term.value, term.x)?;
        let exponent = self.field.sum(&term.exponent)?;
        let repeated = self
            .field
            .factors_of(&exponent)
            .into_iter()
            .filter(|factor| factor.1 > 1)
            .map(|factor| factor.0);
        let mut pivots = Vec::new();
        for base in found.poles.into_iter().chain(found.corners).chain(repeated) {
            match self.field.coefficients_in(&base, term.x)?.as_deref() {
                Some([constant, slope]) => pivots.push(-&self.field.div(constant, slope)?),
                Some([_, slope, square]) => {
                    pivots.push(self.field.div(slope, square)?.scaled(&ratio(-1, 2)))
                }
                _ => {}
            }
        }
        Ok(pivots)
    }

    /// Shifts a pivot to 0, preferably one at an end; and then makes the range positive.
    pub(super) fn move_origin(&mut self, term: &Term) -> Found {
        let (pivots, mut at_ends) = (self.pivots(term)?, Vec::new());
        for (pivot, end) in term
            .ends
            .iter()
            .flatten()
            .flat_map(|end| pivots.iter().map(move |pivot| (pivot, end)))
        {
            at_ends.extend(self.field.sub(pivot, end)?.is_zero().then_some(pivot));
        }
        let candidates = if at_ends.is_empty() {
            pivots.iter().collect()
        } else {
            at_ends
        };
        if let Some(&pivot) = candidates
            .first()
            .filter(|_| !candidates.iter().any(|pivot| pivot.is_zero()))
        {
            let ends = self.mapped_ends(term, |field, end| field.sub(end, pivot))?;
            return self.substituted(term, ends, false, |field, u| field.add(u, pivot));
        }
        match position(self.field, &0.into(), &term.ends)? {
            Some(Position::Above) => {
                let ends = self.mapped_ends(term, |_, end| Ok(-end))?;
                self.substituted(term, ends, true, |_, u| Ok(-u))
            }
            Some(Position::Inside) if !pivots.is_empty() && !self.may_be_empty => {
                self.split_at_zero(term)
            }
            _ => Ok(None),
        }
    }

    fn split_at_zero(&mut self, term: &Term) -> Found {
        let mut parts = Vec::new();
        for ends in [
            [term.ends[0].clone(), Some(0.into())],
            [Some(0.into()), term.ends[1].clone()],
        ] {
            let part = self.trying(&[term.x], |rules| {
                confine(rules.field, term.x, &ends, false)?;
                let value = rules.field.rebuilt(&term.value)?;
                rules.integral(&value, term.x, &ends)
            })?;
            let Some(part) = part else { return Ok(None) };
            parts.push(part);
        }
        self.field.sum(&parts).map(Some)
    }

    /// `u = x^c`.
    pub(super) fn substitute_power(&mut self, term: &Term) -> Found {
        if !self.is_nonnegative(&term.ends[0]) {
            return Ok(None);
        }
        let in_exponent = term
            .exponent_powers(self.field)?
            .filter(|found| found.len() == 1)
            .map(|mut found| found.remove(0).1);
        let powers = Uses::of(self.field, term)?.powers;
        let unit = common_unit(self.field, &powers)?
            .filter(|unit| Some(unit) != in_exponent.as_ref() && *unit != (-1).into());
        // Beyond 1, what is rational in x has a classical form in 1/x.
        let reciprocal =
            (term.ends == [Some(1.into()), None] && term.exponent.is_empty() && !powers.is_empty())
                .then(|| (-1).into());
        // The algebra does not merge a root of a root, so x^(p/q) goes by way of x^(1/q).
        let root = unit.as_ref().and_then(Value::as_rational).filter(|c| {
            in_exponent.is_none()
                && !c.is_integer()
                && (2..=4).contains(&c.numer().bits())
                && c.denom().bits() <= 4
        });
        let root = root.map(|c| Value::from(c / c.numer().abs()));
        for c in [in_exponent, root, unit, reciprocal]
            .into_iter()
            .flatten()
            .filter(|c| *c != 1.into())
        {
            let found = self.trying(&[term.x], |rules| {
                let falls = match rules.field.strict_sign(&c) {
                    Some(sign) => sign.is_lt(),
                    None if rules.need_positive(&c)? => false,
                    None => return Ok(None),
                };
                let mut ends = [Some(0.into()), None];
                if falls {
                    ends.reverse();
                }
                for (new, old) in ends.iter_mut().zip(&term.ends) {
                    if let Some(old) = old.as_ref().filter(|old| !old.is_zero()) {
                        if falls && !rules.need_positive(old)? {
                            return Ok(None);
                        }
                        *new = Some(rules.field.power(old, &c)?);
                    }
                }
                rules.substituted(term, ends, falls, |field, u| {
                    field
                        .pow(&c, -1)
                        .and_then(|inverse| field.power(u, &inverse))
                })
            })?;
            if found.is_some() {
                return Ok(found);
            }
        }
        Ok(None)
    }

    /// `u = x^p`, where a binomial `c + d x^p` has been split into its factors, as `1 + x³` is.
    pub(super) fn substitute_binomial(&mut self, term: &Term) -> Found {
        let Some((_, power)) = term.factors.iter().find(|(_, power)| {
            term.factors
                .iter()
                .filter(|other| other.1 == *power)
                .count()
                > 1
        }) else {
            return Ok(None);
        };
        let (joined, mut powers): (Vec<_>, Vec<_>) = term
            .factors
            .iter()
            .cloned()
            .partition(|factor| factor.1 == *power);
        if !self.is_nonnegative(&term.ends[0])
            || !joined
                .iter()
                .all(|factor| self.field.is_polynomial_in(&factor.0, &[term.x]))
        {
            return Ok(None);
        }
        let product = self.field.product(joined.iter().map(|factor| &factor.0))?;
        let coefficients = self
            .field
            .coefficients_in(&product, term.x)?
            .unwrap_or_default();
        let [c, between @ .., d] = &coefficients[..] else {
            return Ok(None);
        };
        if !between.iter().all(Value::is_zero) {
            return Ok(None);
        }
        let p = between.len() as i64 + 1;
        let ends = self.mapped_ends(term, |field, end| field.pow(end, p))?;
        powers.push((term.variable(), term.power.clone()));
        let rest = Product {
            constant: 1.into(),
            powers,
            exponent: term.exponent.clone(),
        };
        let rest = self.field.from_product(&rest)?;
        self.substituted_in(term, ends, false, |field, u| {
            let image = field.power(u, &ratio(1, p).into())?;
            let line = field.mul(d, u).and_then(|own| field.add(c, &own))?;
            let factors = [
                field.substitute(&rest, &[(term.x, image.clone())])?,
                field.power(&line, power)?,
            ];
            Ok([field.product(&factors)?, image])
        })
    }

    /// `u = exp(c x)`, which falls towards an infinite end.
    pub(super) fn substitute_exponential(&mut self, term: &Term) -> Found {
        let rates = Uses::of(self.field, term)?.rates;
        let Some((sign, c)) =
            common_unit(self.field, &rates)?.and_then(|c| Some((self.field.strict_sign(&c)?, c)))
        else {
            return Ok(None);
        };
        let in_exponent = term
            .exponent
            .iter()
            .any(|part| !self.field.is_polynomial_in(part, &[term.x]));
        let falls = match term.ends {
            [Some(_), None] if !in_exponent => true,
            [None, Some(_)] if !in_exponent => false,
            _ => sign.is_lt(),
        };
        let c = if falls == sign.is_lt() { c } else { -&c };
        let mut ends = self.mapped_ends(term, |field, end| {
            field.mul(&c, end).and_then(|exponent| field.exp(&exponent))
        })?;
        ends[usize::from(falls)].get_or_insert(0.into());
        self.substituted(term, ends, falls, |field, u| {
            field.log(u).and_then(|logarithm| field.div(&logarithm, &c))
        })
    }

    /// `x = exp(u)`.
    pub(super) fn substitute_logarithm(&mut self, term: &Term) -> Found {
        let Some(lower) = term.ends[0]
            .as_ref()
            .filter(|lower| lower.is_zero() || self.field.holds(lower, Relation::Positive))
        else {
            return Ok(None);
        };
        if !Uses::of(self.field, term)?.has_logarithm {
            return Ok(None);
        }
        let ends = [
            (!lower.is_zero())
                .then(|| self.field.log(lower))
                .transpose()?,
            term.ends[1]
                .as_ref()
                .map(|upper| self.field.log(upper))
                .transpose()?,
        ];
        self.substituted(term, ends, false, |field, u| field.exp(u))
    }

    /// Euler's `x = k (u − 1/u)/2`, which makes `√(x² + k²)` rational; or `x = b u/(1 + u)`, which sends
    /// a singular upper end b to infinity.
    pub(super) fn substitute_algebraic(&mut self, term: &Term) -> Found {
        let found = crate::integral::existence::hazards(self.field, &term.value, term.x)?;
        let mut roots = Vec::new();
        for argument in self.field.arguments_within(&term.value, term.x) {
            let powers = self.field.as_product(&argument, &[term.x])?.powers;
            roots.extend(
                powers
                    .into_iter()
                    .filter(|(_, power)| {
                        power.as_integer().is_none()
                            && power.scaled(&ratio(2, 1)).as_integer().is_some()
                    })
                    .map(|entry| entry.0),
            );
        }
        for base in roots.iter().chain(&found.corners) {
            let Some([c, d]) = even_quadratic(self.field, base, term)? else {
                continue;
            };
            let square = self.field.div(&c, &d)?;
            let k = self.field.sqrt(&square)?;
            let mut ends = self.mapped_ends(term, |field, end| {
                let radius = field
                    .pow(end, 2)
                    .and_then(|own| field.add(&own, &square))
                    .and_then(|sum| field.sqrt(&sum))?;
                field.add(end, &radius).and_then(|sum| field.div(&sum, &k))
            })?;
            ends[0].get_or_insert(0.into());
            return self.substituted(term, ends, false, |field, u| {
                let difference = field
                    .pow(u, -1)
                    .and_then(|inverse| field.sub(u, &inverse))?;
                Ok(field.mul(&k, &difference)?.scaled(&ratio(1, 2)))
            });
        }
        let Some(upper) = term.ends[1]
            .as_ref()
            .filter(|_| term.starts_at_zero() && !self.may_be_empty)
        else {
            return Ok(None);
        };
        if !self.pivots(term)?.contains(upper) {
            return Ok(None);
        }
        self.substituted(term, [Some(0.into()), None], false, |field, u| {
            let (above, below) = (field.mul(upper, u)?, field.add(u, &1.into())?);
            field.div(&above, &below)
        })
    }

    /// `u = sin² θ` in each quadrant, for a function of the sine and cosine of one angle alone.
    pub(super) fn substitute_sine(&mut self, term: &Term) -> Found {
        let mut calls = self.field.calls_within(&term.value, term.x);
        calls.retain(|entry| matches!(entry.1.function, Function::Sin | Function::Cos));
        let Some(angle) = calls
            .first()
            .map(|entry| entry.1.last().clone())
            .filter(|angle| calls.iter().all(|entry| entry.1.last() == angle))
        else {
            return Ok(None);
        };
        let Some([_, slope]) = self.field.as_linear(&angle, term.x)? else {
            return Ok(None);
        };
        let right_angle = self.field.pi()?.scaled(&ratio(1, 2));
        let quadrants = self.mapped_ends(term, |field, end| {
            field
                .substitute(&angle, &[(term.x, end.clone())])
                .and_then(|there| field.div(&there, &right_angle))
        })?;
        let [Some(first @ -16..=16), Some(last @ -16..=16)] =
            quadrants.map(|end| end?.as_integer())
        else {
            return Ok(None);
        };
        let (u, ends) = (self.field.symbol("u"), [Some(0.into()), Some(1.into())]);
        confine(self.field, u, &ends, false)?;
        let rest = self.field.sub(&1.into(), &Value::variable(u))?;
        let (sine, cosine) = (
            self.field.sqrt(&Value::variable(u))?,
            self.field.sqrt(&rest)?,
        );
        let (speed, mut parts) = (
            self.field.product([
                &sine,
                &cosine,
                &slope,
                &(2 * (last.cmp(&first) as i64)).into(),
            ])?,
            Vec::new(),
        );
        for quadrant in first.min(last)..first.max(last) {
            let signed = |value: &Value, shift: i64| {
                if (quadrant + shift).rem_euclid(4).cmp(&2) == Ordering::Less {
                    value.clone()
                } else {
                    -value
                }
            };
            let images = calls.iter().filter_map(|(atom, call)| {
                Some((
                    atom.as_variable()?,
                    if call.function == Function::Sin {
                        signed(&sine, 0)
                    } else {
                        signed(&cosine, 1)
                    },
                ))
            });
            let integrand = self
                .field
                .substitute(&term.value, &images.collect::<Vec<_>>())
                .and_then(|value| self.field.div(&value, &speed))?;
            let Some(part) = (!self.field.depends_on(&integrand, term.x))
                .then(|| self.integral(&integrand, u, &ends))
                .transpose()?
                .flatten()
            else {
                return Ok(None);
            };
            parts.push(part);
        }
        self.field.sum(&parts).map(Some)
    }
}
