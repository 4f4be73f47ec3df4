//! A quantile lies between a point where the distribution function is certainly too low and one where
//! it is certainly too high. Where many values qualify, as in a gap of the support, all lie between.

use super::cubature::Integrand;
use crate::engine::{Engine, Outcome, Stop};
use momex_algebra::{BigInt, BigRational, Field, Sign, Value, ratio};
use momex_ball::Ball;
use momex_ball::quadrature::Goal;
use momex_ball::rational::simplest_between;
use momex_derive::Branch;
use num_traits::{Signed, ToPrimitive};
use std::cmp::Ordering;

const MAX_STEPS: usize = 400;
/// The search starts with so few bits, and takes all once those do not give a sign.
const ROUGH_BITS: u64 = 10;

impl Engine<'_> {
    pub(super) fn quantile_of_branches(
        &mut self,
        branches: &[Branch],
        probability: &Value,
    ) -> Outcome<Value> {
        let goal = self.numerics.goal();
        let (mut branches, mut map) = (branches.to_vec(), None);
        // A monotonic map takes quantiles to quantiles, and its variable has no offset to search through.
        if let [only] = &mut branches[..]
            && let Some((sign, _)) = only.direction(&mut self.field)?
        {
            let z = Value::variable(only.variable());
            let z = if sign == Sign::NonNegative { z } else { -&z };
            map = Some((only.variable(), std::mem::replace(&mut only.map, z), sign));
        }
        let is_whole = branches.iter().all(|branch| {
            branch.density.integral.is_sum
                && self.field.tentatively(|field| {
                    field
                        .assume_integer(&Value::variable(branch.variable()))
                        .is_ok()
                        && field.is_integer(&branch.map)
                })
        });
        let mut factors = Vec::new();
        for branch in &branches {
            let total =
                branch
                    .density
                    .normaliser(&mut self.field, &mut self.ensemble.ledger, &[])?;
            let factor = self.field.div(&branch.weight, &total)?;
            let factor = self.resolved(&factor)?;
            factors.push(
                self.field
                    .constant_ball(&factor, goal.precision())
                    .ok_or_else(not_found)?,
            );
        }
        let wanted = self
            .field
            .constant_ball(probability, goal.precision())
            .ok_or_else(not_found)?;
        let excess = |field: &mut Field, place: &BigRational, bits: u64| {
            let mut excess = wanted.negated();
            for (branch, factor) in branches.iter().zip(&factors) {
                let room = field.sub(&place.clone().into(), &branch.map)?;
                let below = branch.density.integral.enclose_where(
                    field,
                    Goal {
                        bits,
                        work: goal.work / 8,
                    },
                    &room,
                )?;
                excess = excess.plus(&below.ok_or_else(not_found)?.times(factor));
            }
            Ok(excess)
        };
        let [low, high] = bracket(&mut self.field, excess, goal.bits, is_whole)?;
        if &high - &low
            > if is_whole {
                ratio(1, 1)
            } else {
                low.abs().max(ratio(1, 1)) * ratio(1, 1000)
            }
        {
            return Err(Stop::Undecided("the quantile is not one number, or cannot be told to be: the distribution function is flat there, as in a gap of the support".to_owned()));
        }
        let found = match is_whole {
            true => Value::from(low.ceil()),
            false => self.field.estimate(
                Ball::rational(&low, goal.precision())
                    .hull(&Ball::rational(&high, goal.precision())),
            ),
        };
        let found = match map {
            Some((z, map, sign)) => self.field.tentatively(|field| {
                field.substitute(
                    &map,
                    &[(
                        z,
                        if sign == Sign::NonNegative {
                            found
                        } else {
                            -&found
                        },
                    )],
                )
            })?,
            None => found,
        };
        if self.field.is_estimate(&found) {
            self.note_method(
                "bracketing the distribution function in ball arithmetic",
                true,
                &found,
            );
        }
        Ok(found)
    }

    pub(super) fn quantile_by_cubature(
        &mut self,
        y: &Value,
        probability: &Value,
    ) -> Outcome<Value> {
        let (integrand, bits) = (
            Integrand::new(self, y, Some(y))?,
            self.numerics.bits.min(34),
        );
        let wanted = self
            .field
            .constant_ball(probability, 96)
            .ok_or_else(not_found)?;
        self.field.allow(3 * Field::USUAL_WORK);
        let excess = |field: &mut Field, place: &BigRational, bits: u64| {
            Ok(integrand
                .integrate(field, Some(place), bits, Field::USUAL_WORK / 8)?
                .minus(&wanted))
        };
        let [low, high] = bracket(&mut self.field, excess, bits, false)?;
        self.field.allow(Field::USUAL_WORK);
        let found = self
            .field
            .estimate(Ball::rational(&low, 96).hull(&Ball::rational(&high, 96)));
        self.note_method(
            "adaptive quadrature of the distribution function",
            false,
            &found,
        );
        Ok(found)
    }
}

fn not_found() -> Stop {
    Stop::Undecided(
        "the quantile has no closed form, and was not bracketed within the limit of work"
            .to_owned(),
    )
}

/// A place, and about what the excess is there.
type Probe = (BigRational, f64);

/// Two places between which a rising function changes sign, by the Illinois method with bisection as a
/// safeguard. For `is_whole`, only places halfway between whole numbers are tried.
pub(super) fn bracket(
    field: &mut Field,
    mut excess: impl FnMut(&mut Field, &BigRational, u64) -> Outcome<Ball>,
    goal: u64,
    is_whole: bool,
) -> Outcome<[BigRational; 2]> {
    let (mut ends, mut bits): ([Option<Probe>; 2], _) = ([None, None], ROUGH_BITS.min(goal));
    let mut probe = |field: &mut Field,
                     ends: &mut [Option<Probe>; 2],
                     place: &BigRational|
     -> Outcome<Option<usize>> {
        loop {
            let found = excess(field, place, bits)?;
            let Some(sign) = found.sign().filter(|sign| sign.is_ne()) else {
                if bits == goal {
                    return Ok(None);
                }
                bits = (2 * bits).min(goal);
                continue;
            };
            let side = usize::from(sign == Ordering::Greater);
            ends[side] = Some((place.clone(), found.to_f64()));
            return Ok(Some(side));
        }
    };
    let (half, mut distance) = (ratio(1, 2), ratio(1, 1));
    for side in [1, 0] {
        while ends[side].is_none() {
            let place = (&distance + &half) * ratio(2 * side as i64 - 1, 1);
            probe(field, &mut ends, &place)?;
            distance = if distance < ratio(256, 1) {
                &distance * ratio(4, 1)
            } else {
                &distance * &distance
            };
            (distance.numer().bits() < 5000)
                .then_some(())
                .ok_or_else(not_found)?;
        }
        distance = ratio(0, 1).max(ratio(1, 1));
    }
    let places = |ends: &[Option<Probe>; 2]| {
        ends.clone()
            .map(|end| end.map(|end| end.0).unwrap_or_default())
    };
    let (mut last_side, mut slow_steps) = (None, 0);
    for _ in 0..MAX_STEPS {
        let ([low, high], [below, above]) = (
            places(&ends),
            ends.each_ref()
                .map(|end| end.as_ref().map_or(0.0, |end| end.1)),
        );
        let (width, size) = (&high - &low, low.abs().max(high.abs()));
        if is_whole && width <= ratio(1, 1) || &width * (BigInt::from(1) << goal) <= size {
            break;
        }
        let secant = BigRational::from_float(below / (below - above))
            .filter(|share| slow_steps < 3 && share.is_positive() && *share < ratio(1, 1));
        let share = secant.unwrap_or(ratio(1, 2));
        let (near, play) = (
            &low + &width * &share,
            &width * share.clone().min(ratio(1, 1) - &share) / (BigInt::from(1) << 40),
        );
        let place = if is_whole {
            (near.floor() + &half).clamp(&low + ratio(1, 1), &high - ratio(1, 1))
        } else {
            simplest_between(&near, &(&near + play))
        };
        let side = match probe(field, &mut ends, &place) {
            Ok(Some(side)) => side,
            Ok(None) => {
                // The function cannot be told from 0 here, so the ends are brought as near as gives a sign.
                for (side, direction) in [(0, -1), (1, 1)] {
                    let slope_step = (&width
                        / BigRational::from_float((above - below).max(1e-300))
                            .unwrap_or(ratio(1, 1)))
                    .min(size.clone() * ratio(1 << 10, 1))
                        / (BigInt::from(1) << (goal - 2));
                    let mut step = if is_whole { ratio(1, 1) } else { slope_step };
                    while step < (&places(&ends)[side] - &place).abs()
                        && matches!(
                            probe(field, &mut ends, &(&place + &step * ratio(direction, 1))),
                            Ok(None)
                        )
                    {
                        step *= ratio(if is_whole { 2 } else { 64 }, 1);
                    }
                }
                break;
            }
            Err(_) => break,
        };
        let [new_low, new_high] = places(&ends);
        slow_steps = if ((new_high - new_low) / width)
            .to_f64()
            .is_some_and(|share| share > 0.5)
            && slow_steps < 3
        {
            slow_steps + 1
        } else {
            0
        };
        if last_side.replace(side) == Some(side)
            && let Some(other) = &mut ends[1 - side]
        {
            other.1 /= 2.0;
        }
    }
    if field.work_left() == 0 {
        field.allow(Field::USUAL_WORK / 10);
    }
    Ok(places(&ends))
}
