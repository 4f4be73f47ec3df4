//! Ranges of a variable, and their cutting at the kinks of an integrand.

use super::{Integral, Piece};
use momex_algebra::{Approach, Field, Function, Limit, Relation, Result, Value, Var, ratio};
use std::cmp::Ordering;

/// The lower and the upper end. One that is `None` is infinite.
pub type Ends = [Option<Value>; 2];

/// An integrand is cut at no more kinks than this.
const MAX_PIECES: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Position {
    /// Or at the lower end.
    Below,
    Inside,
    /// Or at the upper end.
    Above,
}

/// A piece with the kinks taken out that could be found.
#[derive(Clone, Debug)]
pub struct SmoothPiece {
    pub ends: Ends,
    /// What may be assumed of the variable. It is wider than `ends` if the piece may be empty.
    pub within: Ends,
    pub value: Value,
}

/// Narrows the domain to a variable between two ends: strictly, unless it takes whole values.
pub fn confine(field: &mut Field, x: Var, ends: &Ends, is_whole: bool) -> Result<()> {
    let (x, relation) = (
        Value::variable(x),
        if is_whole {
            Relation::NonNegative
        } else {
            Relation::Positive
        },
    );
    if is_whole {
        field.assume_integer(&x)?;
    }
    for (end, direction) in ends.iter().zip([1, -1]) {
        if let Some(end) = end {
            let room = field.sub(&x, end)?.scaled(&ratio(direction, 1));
            field.assume(&room, relation)?;
        }
    }
    Ok(())
}

/// Where a point lies, if that is the same on the whole domain.
pub fn position(field: &mut Field, point: &Value, ends: &Ends) -> Result<Option<Position>> {
    let mut is_inside = true;
    for (end, (direction, beyond)) in ends
        .iter()
        .zip([(1, Position::Below), (-1, Position::Above)])
    {
        let Some(end) = end else { continue };
        let room = field.sub(point, end)?.scaled(&ratio(direction, 1));
        if field.holds(&-&room, Relation::NonNegative)
            || field.has_function(&room) && field.is_identically_zero(&room)?
        {
            return Ok(Some(beyond));
        }
        is_inside &= field.holds(&room, Relation::NonNegative);
    }
    Ok(is_inside.then_some(Position::Inside))
}

/// The stretches into which points cut a range, unless their order is not known.
pub fn cut(field: &mut Field, ends: &Ends, points: &[Value]) -> Result<Option<Vec<Ends>>> {
    let mut stretches = vec![ends.clone()];
    for point in points {
        for place in 0..stretches.len() {
            match position(field, point, &stretches[place])? {
                None => return Ok(None),
                Some(Position::Above) => continue,
                Some(Position::Below) => {}
                Some(Position::Inside) => {
                    let upper = stretches[place][1].replace(point.clone());
                    stretches.insert(place + 1, [Some(point.clone()), upper]);
                }
            }
            break;
        }
    }
    Ok(Some(stretches))
}

/// Some point strictly between the ends.
pub fn inner_point(field: &mut Field, ends: &Ends) -> Result<Value> {
    match ends {
        [Some(lower), Some(upper)] => Ok(field.add(lower, upper)?.scaled(&ratio(1, 2))),
        [Some(lower), None] => field.add(lower, &1.into()),
        [None, Some(upper)] => field.sub(upper, &1.into()),
        [None, None] => Ok(0.into()),
    }
}

/// A value near one end (0 for the lower), in a positive symbol that goes to 0 or to infinity there.
pub fn approaching(
    field: &mut Field,
    value: &Value,
    x: Var,
    ends: &Ends,
    side: usize,
) -> Result<(Value, Var, Approach)> {
    let h = field.symbol("h");
    field.know_positive(&Value::variable(h))?;
    let inward = Value::variable(h).scaled(&ratio(if side == 0 { 1 } else { -1 }, 1));
    let (image, approach) = match &ends[side] {
        Some(end) => (field.add(end, &inward)?, Approach::Zero),
        None => (-&inward, Approach::Infinity),
    };
    Ok((field.substitute(value, &[(x, image)])?, h, approach))
}

/// The limit of a value at one end. `None` if it was not found.
pub fn limit_at(
    field: &mut Field,
    value: &Value,
    x: Var,
    ends: &Ends,
    side: usize,
) -> Result<Option<Limit>> {
    if let Some(end) = &ends[side]
        && let Some(there) = field.locally(&[], |field| {
            field.substitute(value, &[(x, end.clone())]).ok()
        })
    {
        return Ok(Some(Limit::Finite(there)));
    }
    field.tentatively(|field| {
        let (near, h, approach) = approaching(field, value, x, ends, side)?;
        field.limit(&near, h, approach)
    })
}

impl Integral {
    /// The pieces, cut where the argument of an `abs` changes sign, with that `abs` resolved.
    pub fn smooth_pieces(&self, field: &mut Field) -> Result<Vec<SmoothPiece>> {
        let whole = |Piece { ends, value }: &Piece| SmoothPiece {
            ends: ends.clone(),
            within: ends.clone(),
            value: value.clone(),
        };
        let (mut pending, mut smooth): (Vec<_>, Vec<_>) =
            (self.pieces.iter().rev().map(whole).collect(), Vec::new());
        while let Some(mut piece) = pending.pop() {
            if !field.has_function(&piece.value) {
                smooth.push(piece);
                continue;
            }
            if self.is_sum {
                self.trim_zeros(field, &mut piece)?;
            }
            let kinks = field.locally(&[self.variable], |field| {
                confine(field, self.variable, &piece.within, self.is_sum)?;
                piece.value = field.rebuilt(&piece.value)?;
                let calls = field.calls_within(&piece.value, self.variable).into_iter();
                let mut kinks = Vec::new();
                for (atom, call) in calls.filter(|entry| {
                    entry.1.function == Function::Abs && pending.len() + smooth.len() < MAX_PIECES
                }) {
                    let zeros = field.zeros(call.last(), self.variable, &piece.ends)?;
                    kinks.extend(zeros.map(|zeros| (atom, call.last().clone(), zeros)));
                }
                Ok(kinks)
            })?;
            let mut parts = None;
            for (atom, argument, zeros) in kinks {
                parts = self.without_kink(field, &piece, [&atom, &argument], &zeros)?;
                if parts.is_some() {
                    break;
                }
            }
            match parts {
                Some(parts) => pending.extend(parts.into_iter().rev()),
                None => smooth.push(piece),
            }
        }
        smooth.retain(|piece| !piece.value.is_zero());
        Ok(smooth)
    }

    /// Leaves out the terms of a sum that a factor 1/Γ makes 0, where that is plain from numbers.
    fn trim_zeros(&self, field: &mut Field, piece: &mut SmoothPiece) -> Result<()> {
        for (base, power) in field.written_factors(&piece.value) {
            let Some(call) = field
                .as_call(&base)
                .filter(|call| power > 0 && call.function == Function::ReciprocalGamma)
            else {
                continue;
            };
            let Some([Some(constant), Some(slope @ (1 | -1))]) = field
                .as_linear(call.last(), self.variable)?
                .map(|parts| parts.map(|part| part.as_integer()))
            else {
                continue;
            };
            let (side, edge) = (usize::from(slope < 0), Value::from((1 - constant) * slope));
            if piece
                .ends
                .iter()
                .flatten()
                .all(|end| end.as_integer().is_some())
                && position(field, &edge, &piece.ends)? == Some(Position::Inside)
            {
                (piece.ends[side], piece.within[side]) = (Some(edge.clone()), Some(edge));
            }
        }
        Ok(())
    }

    fn without_kink(
        &self,
        field: &mut Field,
        piece: &SmoothPiece,
        [atom, argument]: [&Value; 2],
        zeros: &[Value],
    ) -> Result<Option<Vec<SmoothPiece>>> {
        let x = self.variable;
        let resolved = |field: &mut Field, sign: Ordering| {
            let images = Vec::from_iter(
                atom.as_variable()
                    .map(|atom| (atom, argument.scaled(&ratio(sign as i64, 1)))),
            );
            field.locally(&[x], |field| field.substitute(&piece.value, &images))
        };
        let Some(stretches) = cut(field, &piece.ends, zeros)? else {
            // A line's zero that may lie outside is moved to the nearer end, which leaves one part empty.
            let slope = field
                .as_linear(argument, x)?
                .and_then(|[_, slope]| field.strict_sign(&slope));
            let (Some(slope), [zero], false) = (slope, zeros, self.is_sum) else {
                return Ok(None);
            };
            let zero = piece.ends[0]
                .iter()
                .try_fold(zero.clone(), |zero, lower| field.max(&zero, lower))?;
            let zero = Some(
                piece.ends[1]
                    .iter()
                    .try_fold(zero, |zero, upper| field.min(&zero, upper))?,
            );
            let [lower, upper] = piece.ends.clone();
            let part = |(ends, sign)| {
                Ok(SmoothPiece {
                    ends,
                    within: piece.within.clone(),
                    value: resolved(field, sign)?,
                })
            };
            return [
                ([lower, zero.clone()], slope.reverse()),
                ([zero, upper], slope),
            ]
            .into_iter()
            .map(part)
            .collect::<Result<_>>()
            .map(Some);
        };
        let mut parts = Vec::new();
        for (place, mut ends) in stretches.into_iter().enumerate() {
            let inside = inner_point(field, &ends)?;
            let sign = field.tentatively(|field| {
                field
                    .substitute(argument, &[(x, inside)])
                    .ok()
                    .and_then(|there| field.sign(&there))
            });
            let Some(sign) = sign.map(|sign| {
                if sign == momex_algebra::Sign::NonNegative {
                    Ordering::Greater
                } else {
                    Ordering::Less
                }
            }) else {
                return Ok(None);
            };
            if self.is_sum {
                // A cut's own term goes to the stretch below it.
                for (side, end) in ends.iter_mut().enumerate() {
                    let Some(end) = end else { continue };
                    let Some(whole) = floor(field, end) else {
                        return Ok(None);
                    };
                    *end = field.add(&whole, &i64::from(side == 0 && place > 0).into())?;
                }
                if let [Some(lower), Some(upper)] = &ends {
                    let count = field.sub(upper, lower)?;
                    if field.holds(&-&count, Relation::Positive) {
                        continue;
                    } else if !field.holds(&count, Relation::NonNegative) {
                        return Ok(None);
                    }
                }
            }
            let within = if piece.within == piece.ends {
                ends.clone()
            } else {
                piece.within.clone()
            };
            parts.push(SmoothPiece {
                ends,
                within,
                value: resolved(field, sign)?,
            });
        }
        Ok(Some(parts))
    }
}

/// The greatest whole number that is not above a value, if that is whole itself or a constant.
pub fn floor(field: &mut Field, value: &Value) -> Option<Value> {
    if field.is_integer(value) {
        return Some(value.clone());
    }
    let (low, high) = field
        .symbols(value)
        .is_empty()
        .then(|| field.bounds(value))??;
    (low.floor() == high.floor()).then(|| low.floor().into())
}
