//! A density or a mass as it was written, and the form that it was recognised to have.

use super::pearson::Recurrence;
use super::pieces::PolynomialPiece;
use crate::Result;
use crate::integral::{Ends, Integral, Piece, confine, limit_at};
use crate::ledger::Ledger;
use momex_algebra::{Field, Limit, Relation, Sign, Value, Var};
use std::sync::Arc;

/// Which word of the language it was written with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Piecewise,
    Density,
    Mass,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Density {
    /// In rising order, and not normalised.
    pub integral: Integral,
    /// Z as a function of the variable, if it is not the variable itself.
    pub map: Option<Value>,
    pub(super) form: Form,
}

/// The forms whose central moments have a quicker rule than integrating each power.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Form {
    Polynomial(Vec<PolynomialPiece>),
    Pearson(Recurrence),
    General,
}

/// With some probability, a function of a variable that has a density.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Branch {
    pub weight: Value,
    pub density: Arc<Density>,
    /// In the density's variable. It takes the place of the density's own.
    pub map: Value,
}

/// A polynomial of a higher degree, such as a beta's, is better left as a product.
const MAX_EXPANDED_DEGREE: i64 = 100;

impl Density {
    pub fn new(field: &mut Field, integral: Integral, map: Option<Value>) -> Result<Arc<Self>> {
        let form = if map.is_some() || integral.is_sum {
            Form::General
        } else {
            Self::form_of(field, &integral)?
        };
        Ok(Arc::new(Self {
            integral,
            map,
            form,
        }))
    }

    /// For `piecewise`, whose pieces are polynomials of any degree.
    pub(super) fn polynomial(field: &mut Field, integral: Integral) -> Result<Option<Arc<Self>>> {
        Ok(Self::pieces_of(field, &integral)?.map(|pieces| {
            Arc::new(Self {
                integral,
                map: None,
                form: Form::Polynomial(pieces),
            })
        }))
    }

    fn pieces_of(field: &mut Field, integral: &Integral) -> Result<Option<Vec<PolynomialPiece>>> {
        let piece = |Piece { ends, value }: &Piece| {
            let ([Some(lower), Some(upper)], true) = (
                ends.clone(),
                field.is_polynomial_in(value, &[integral.variable]),
            ) else {
                return Ok(None);
            };
            Ok(field
                .coefficients_in(value, integral.variable)?
                .map(|coefficients| PolynomialPiece {
                    lower,
                    upper,
                    coefficients,
                }))
        };
        integral.pieces.iter().map(piece).collect()
    }

    fn form_of(field: &mut Field, integral: &Integral) -> Result<Form> {
        let is_modest = integral
            .pieces
            .iter()
            .flat_map(|piece| field.written_factors(&piece.value))
            .all(|factor| factor.1 <= MAX_EXPANDED_DEGREE);
        if is_modest && let Some(pieces) = Self::pieces_of(field, integral)? {
            return Ok(Form::Polynomial(pieces));
        }
        let [only] = &integral.pieces[..] else {
            return Ok(Form::General);
        };
        Ok(field
            .tentatively(|field| Recurrence::of(field, only, integral.variable))?
            .map_or(Form::General, Form::Pearson))
    }

    pub fn polynomial_pieces(&self) -> Option<&[PolynomialPiece]> {
        if let Form::Polynomial(pieces) = &self.form {
            Some(pieces)
        } else {
            None
        }
    }

    pub fn is_pearson(&self) -> bool {
        matches!(self.form, Form::Pearson(_))
    }

    /// One of Pearson's family with numbers for its symbols, unless they make it a special case.
    pub fn pearson_at(&self, field: &mut Field, numbers: &[(Var, Value)]) -> Option<Arc<Self>> {
        let (Form::Pearson(general), [Piece { ends, value }]) =
            (&self.form, &self.integral.pieces[..])
        else {
            return None;
        };
        let recurrence = general.at(field, numbers)?;
        let [lower, upper] = (ends.each_ref()).map(|end| {
            end.as_ref()
                .map(|end| field.substitute(end, numbers))
                .transpose()
        });
        let pieces = vec![Piece {
            ends: [lower.ok()?, upper.ok()?],
            value: field.substitute(value, numbers).ok()?,
        }];
        Some(Arc::new(Self {
            integral: Integral {
                pieces,
                ..self.integral
            },
            map: None,
            form: Form::Pearson(recurrence),
        }))
    }

    pub(super) fn is_normal(&self) -> bool {
        matches!(&self.form, Form::Pearson(recurrence) if recurrence.is_normal())
    }

    /// The variable's lowest and highest end.
    pub fn hull(&self) -> Ends {
        let pieces = &self.integral.pieces;
        [
            pieces.first().and_then(|piece| piece.ends[0].clone()),
            pieces.last().and_then(|piece| piece.ends[1].clone()),
        ]
    }

    /// What the pieces add up to.
    pub fn normaliser(
        &self,
        field: &mut Field,
        ledger: &mut Ledger,
        bound: &[Var],
    ) -> Result<Value> {
        let total = match ledger.normalisers.get(&self.integral) {
            Some(known) => known.clone(),
            None => self.integral.evaluate(field, ledger, bound)?,
        };
        field.know_positive(&total)?;
        if self
            .integral
            .parameters(field)
            .iter()
            .all(|symbol| !bound.contains(symbol))
        {
            ledger
                .normalisers
                .insert(self.integral.clone(), total.clone());
        }
        Ok(total)
    }
}

impl Branch {
    pub(super) fn of(density: &Arc<Density>) -> Self {
        Self {
            weight: 1.into(),
            density: density.clone(),
            map: density
                .map
                .clone()
                .unwrap_or_else(|| Value::variable(density.integral.variable)),
        }
    }

    pub fn variable(&self) -> Var {
        self.density.integral.variable
    }

    pub fn symbols(&self, field: &Field) -> Vec<Var> {
        let all = [
            self.density.integral.parameters(field),
            field.symbols(&self.weight),
            field.symbols(&self.map),
        ];
        all.concat()
            .into_iter()
            .filter(|&symbol| symbol != self.variable())
            .collect()
    }

    /// Its share of the mean of a function of its variable.
    pub fn mean_of(
        &self,
        field: &mut Field,
        ledger: &mut Ledger,
        function: &Value,
        bound: &[Var],
    ) -> Result<Value> {
        let integral = field.locally(&[self.variable()], |field| {
            self.density.integral.times(field, function)
        })?;
        let total = self.density.normaliser(field, ledger, bound)?;
        let part = integral.evaluate(field, ledger, bound)?;
        let share = field
            .div(&part, &total)
            .and_then(|mean| field.mul(&mean, &self.weight))?;
        Ok(field.with_recurrences_applied(&share)?)
    }

    /// Whether its map rises or falls, strictly, over all of its range; and the map's slope.
    pub fn direction(&self, field: &mut Field) -> Result<Option<(Sign, Value)>> {
        let z = self.variable();
        field.tentatively(|field| {
            confine(field, z, &self.density.hull(), false)?;
            let map = field.rebuilt(&self.map)?;
            let Ok(slope) = field.derivative(&map, z) else {
                return Ok(None);
            };
            let is_regular = crate::integral::is_smooth(field, &map, z)?
                && !field.has_kink(&slope)
                && !slope.is_zero();
            let constant = field.as_product(&slope, &[z])?.constant;
            Ok(field
                .sign(&slope)
                .filter(|_| is_regular && field.holds(&constant, Relation::NonZero))
                .map(|sign| (sign, slope)))
        })
    }

    /// Bounds on the values of some branches.
    pub(super) fn hull(field: &mut Field, branches: &[Self]) -> Result<Ends> {
        let mut hull: Option<Ends> = None;
        for branch in branches {
            let mut own = branch.own_hull(field)?;
            for (side, earlier) in hull.into_iter().flatten().enumerate() {
                own[side] = match (earlier, &own[side]) {
                    (Some(a), Some(b)) => field
                        .sub(&a, b)
                        .map(|difference| field.sign(&difference))?
                        .map(|sign| {
                            if (sign == Sign::NonNegative) == (side == 1) {
                                a
                            } else {
                                b.clone()
                            }
                        }),
                    _ => None,
                };
            }
            hull = Some(own);
        }
        Ok(hull.unwrap_or_default())
    }

    fn own_hull(&self, field: &mut Field) -> Result<Ends> {
        let (z, range) = (self.variable(), self.density.hull());
        let Some((sign, _)) = self.direction(field)? else {
            let sign = field.tentatively(|field| {
                confine(field, z, &range, false)
                    .and_then(|()| field.rebuilt(&self.map))
                    .map(|map| field.sign(&map))
            })?;
            return Ok([Sign::NonNegative, Sign::NonPositive]
                .map(|side| (sign == Some(side)).then(|| 0.into())));
        };
        let mut ends = [None, None];
        for (side, end) in ends.iter_mut().enumerate() {
            if let Some(Limit::Finite(limit)) =
                field.tentatively(|field| limit_at(field, &self.map, z, &range, side))?
            {
                *end = Some(limit);
            }
        }
        if sign == Sign::NonPositive {
            ends.reverse();
        }
        Ok(ends)
    }
}
