//! Calls whose orders or arguments differ by whole numbers, written in the lowest of them.

use crate::fault::Result;
use crate::field::Field;
use crate::poly::Var;
use crate::special::MAX_STEPS;
use crate::value::Value;
use momex_ball::Function::{self, *};

/// Calls that a recurrence links.
struct Kin {
    /// The arguments of the first, from which the others' steps are counted.
    arguments: Vec<Value>,
    members: Vec<(Var, i64)>,
}

impl Field {
    pub(super) fn shifted_together(&mut self, value: &Value, function: Function) -> Result<Value> {
        let stepped = match function {
            Gamma | ReciprocalGamma | Polygamma(_) | LowerGamma | UpperGamma | BesselI
            | BesselK => 0,
            Zeta => 1,
            _ => return Ok(value.clone()),
        };
        let mut images = Vec::new();
        for Kin {
            mut arguments,
            members,
        } in self.kin(value, function, stepped)?
        {
            // A Bessel function's recurrence has three terms.
            if members.len()
                < if matches!(function, BesselI | BesselK) {
                    3
                } else {
                    2
                }
            {
                continue;
            }
            // 1/Γ is written in the highest, so that nothing is divided by.
            let offsets = members.iter().map(|member| member.1);
            let start = if function == ReciprocalGamma {
                offsets.max()
            } else {
                offsets.min()
            }
            .unwrap_or(0);
            arguments[stepped] = self.add(&arguments[stepped], &start.into())?;
            for (var, steps) in members.into_iter().filter(|member| member.1 != start) {
                images.push((var, self.shifted(function, &arguments, steps - start)?));
            }
        }
        if images.is_empty() {
            Ok(value.clone())
        } else {
            self.substitute(value, &images)
        }
    }

    fn kin(&mut self, value: &Value, function: Function, stepped: usize) -> Result<Vec<Kin>> {
        let mut groups: Vec<Kin> = Vec::new();
        'members: for (var, arguments) in self.calls_of(value, function) {
            for group in &mut groups {
                let others_match = (0..arguments.len())
                    .all(|place| place == stepped || arguments[place] == group.arguments[place]);
                // K is even in its order.
                for own in [
                    Some(arguments[stepped].clone()),
                    (function == BesselK).then(|| -&arguments[stepped]),
                ]
                .into_iter()
                .flatten()
                .filter(|_| others_match)
                {
                    if let Some(steps) = self
                        .sub(&own, &group.arguments[stepped])?
                        .as_integer()
                        .filter(|steps| steps.abs() <= MAX_STEPS)
                    {
                        group.members.push((var, steps));
                        continue 'members;
                    }
                }
            }
            groups.push(Kin {
                arguments,
                members: vec![(var, 0)],
            });
        }
        Ok(groups)
    }

    /// The function so many steps on from these arguments.
    fn shifted(&mut self, function: Function, arguments: &[Value], steps: i64) -> Result<Value> {
        let (first, last, start) = (
            &arguments[0],
            &arguments[arguments.len() - 1],
            self.call(function, arguments)?,
        );
        match function {
            Gamma => self
                .rising_factorial(first, steps)
                .and_then(|factor| self.mul(&start, &factor)),
            ReciprocalGamma => {
                let lowest = self.add(first, &steps.into())?;
                self.rising_factorial(&lowest, -steps)
                    .and_then(|factor| self.mul(&start, &factor))
            }
            Polygamma(order) => self
                .polygamma_rise(order, first, steps)
                .and_then(|rise| self.add(&start, &rise)),
            Zeta => self
                .zeta_fall(first, last, steps)
                .and_then(|fall| self.sub(&start, &fall)),
            LowerGamma | UpperGamma => {
                self.shifted_incomplete_gamma(function, [first, last], start, steps)
            }
            _ => {
                let next = self
                    .add(first, &1.into())
                    .and_then(|order| self.bessel(function, &order, last))?;
                self.shifted_bessel(function, [first, last], [start, next], steps)
            }
        }
    }
}
