//! Enclosures of integrals and sums that have no symbol in them.
//!
//! The range is cut at every pole and corner that can be found exactly. Each stretch is measured from
//! its nearer end, so that nothing cancels there. Towards a singular or an infinite end, the variable
//! is an exponential, and an asymptotic bound covers what is left.

use super::Integral;
use super::existence::{all_zeros, hazards};
use super::region::{Ends, SmoothPiece, confine, cut};
use momex_algebra::{Approach, Chart, Fault, Field, Result, TailBound, Value, Var, ratio};
use momex_ball::quadrature::{Goal, Stretch, enclose};
use momex_ball::taylor::TaylorModel;
use momex_ball::{Ball, Expression, Interval, Meter};

/// Part of a range, as the image of a positive symbol.
#[derive(Clone, Debug)]
pub struct Segment {
    pub symbol: Var,
    /// The integral's own variable.
    pub image: Value,
    /// The size of the image's slope.
    pub slope: Value,
    /// Whether the symbol runs from 0 to 1, or from 1 to infinity.
    pub approach: Approach,
}

impl Segment {
    /// Those that make up a stretch.
    pub fn covering(field: &mut Field, ends: &Ends) -> Result<Vec<Self>> {
        let parts = match ends {
            [Some(lower), Some(upper)] => {
                let half = field.sub(upper, lower)?.scaled(&ratio(1, 2));
                vec![
                    (lower.clone(), half.clone(), 1, Approach::Zero),
                    (upper.clone(), half, -1, Approach::Zero),
                ]
            }
            _ => {
                let directions = [(1, &ends[1]), (-1, &ends[0])]
                    .into_iter()
                    .filter(|entry| entry.1.is_none());
                let origin = ends.iter().flatten().next().cloned().unwrap_or(0.into());
                directions
                    .flat_map(|(direction, _)| {
                        [Approach::Zero, Approach::Infinity]
                            .map(|approach| (origin.clone(), 1.into(), direction, approach))
                    })
                    .collect()
            }
        };
        let segment = |(origin, slope, direction, approach): (Value, Value, i64, Approach)| {
            let symbol = field.symbol("h");
            let step = field
                .mul(&slope, &Value::variable(symbol))?
                .scaled(&ratio(direction, 1));
            Ok(Self {
                symbol,
                image: field.add(&origin, &step)?,
                slope,
                approach,
            })
        };
        parts.into_iter().map(segment).collect()
    }

    pub fn confine(&self, field: &mut Field) -> Result<()> {
        let ends = if self.approach == Approach::Zero {
            [Some(0.into()), Some(1.into())]
        } else {
            [Some(1.into()), None]
        };
        confine(field, self.symbol, &ends, false)
    }

    /// The chart on which its end is infinitely far away.
    pub fn exponential_chart(&self) -> Chart {
        if self.approach == Approach::Zero {
            Chart::Shrinking
        } else {
            Chart::Growing
        }
    }
}

/// A function from 0 up to some point, and perhaps a bound on what lies beyond.
struct Prepared {
    function: Expression,
    to: Ball,
    tail: Option<TailBound>,
}

impl Integral {
    /// `None` if it has a symbol in it, or if no bound was found.
    pub fn enclose(&self, field: &mut Field, goal: Goal) -> Result<Option<Ball>> {
        self.enclose_with(field, goal, None)
    }

    /// Of the integrand where a value is not negative, and of 0 elsewhere. The integrand is not negative.
    pub fn enclose_where(
        &self,
        field: &mut Field,
        goal: Goal,
        condition: &Value,
    ) -> Result<Option<Ball>> {
        self.enclose_with(field, goal, Some(condition))
    }

    fn enclose_with(
        &self,
        field: &mut Field,
        goal: Goal,
        condition: Option<&Value>,
    ) -> Result<Option<Ball>> {
        if !self.parameters(field).is_empty() {
            return Ok(None);
        }
        let parts =
            match field.tentatively(|field| self.prepared(field, goal.precision(), condition)) {
                Ok(Some(parts)) => parts,
                Err(Fault::TooMuchWork) => return Err(Fault::TooMuchWork),
                _ => return Ok(None),
            };
        let tail = |part: &Prepared| {
            let (bound, is_sum) = (part.tail.clone()?, self.is_sum);
            // A falling sum lies between the integrals from its first term and from the one before.
            Some(move |from: Interval| {
                let whole = bound.beyond(if is_sum {
                    from.hull(from - Interval::ONE)
                } else {
                    from.exp()
                });
                if condition.is_some() {
                    whole.hull(Interval::ZERO)
                } else {
                    whole
                }
            })
        };
        let tails: Vec<_> = parts.iter().map(tail).collect();
        let stretches = parts.iter().zip(&tails).map(|(part, tail)| Stretch {
            function: &part.function,
            from: part.to.integer_like(0),
            to: part.to.clone(),
            tail: tail.as_ref().map(|tail| tail as _),
            is_sum: self.is_sum,
        });
        let meter = Meter::start();
        let ball = enclose(
            &stretches.collect::<Vec<_>>(),
            Goal {
                work: goal.work.min(field.work_left() / 2),
                ..goal
            },
        );
        field.spend(meter.reading())?;
        Ok(ball)
    }

    /// The stretches of a piece between the poles, corners and far peaks of its integrand, as far as
    /// those can be found.
    pub fn stretches(&self, field: &mut Field, piece: &SmoothPiece) -> Result<Vec<Ends>> {
        let x = self.variable;
        let found = hazards(field, &piece.value, x)?;
        let exponent = field.as_product(&piece.value, &[x])?.exponent;
        let exponent = field.sum(&exponent)?;
        let squares = field
            .factors_of(&exponent)
            .into_iter()
            .filter(|factor| factor.1 > 1)
            .map(|factor| factor.0);
        let mut points = Vec::new();
        for value in found.poles.into_iter().chain(found.corners).chain(squares) {
            points.extend(all_zeros(field, &[value], x, piece)?.into_iter().flatten());
        }
        Ok(cut(field, &piece.ends, &points)?.unwrap_or_else(|| vec![piece.ends.clone()]))
    }

    fn prepared(
        &self,
        field: &mut Field,
        precision: u64,
        condition: Option<&Value>,
    ) -> Result<Option<Vec<Prepared>>> {
        let mut parts = Vec::new();
        for piece in self.smooth_pieces(field)? {
            if self.is_sum {
                let halves = match &piece.ends {
                    [None, None] => vec![[Some(0.into()), None], [None, Some((-1).into())]],
                    ends => vec![ends.clone()],
                };
                for ends in halves {
                    parts.push(field.tentatively(|field| {
                        self.prepared_sum(field, [Some(&piece.value), condition], &ends, precision)
                    })?);
                }
                continue;
            }
            for ends in self.stretches(field, &piece)? {
                for segment in Segment::covering(field, &ends)? {
                    parts.push(field.tentatively(|field| {
                        self.prepared_segment(
                            field,
                            [Some(&piece.value), condition],
                            &segment,
                            precision,
                        )
                    })?);
                }
            }
        }
        Ok(parts.into_iter().collect())
    }

    /// The integrand and its condition in another symbol.
    fn moved(
        &self,
        field: &mut Field,
        values: [Option<&Value>; 2],
        image: &Value,
    ) -> Result<Vec<Value>> {
        values
            .into_iter()
            .flatten()
            .map(|value| field.substitute(value, &[(self.variable, image.clone())]))
            .collect()
    }

    fn prepared_segment(
        &self,
        field: &mut Field,
        values: [Option<&Value>; 2],
        segment: &Segment,
        precision: u64,
    ) -> Result<Option<Prepared>> {
        segment.confine(field)?;
        let (h, one) = (segment.symbol, Ball::integer(1, precision));
        let mut values = self.moved(field, values, &segment.image)?;
        values[0] = field.mul(&values[0], &segment.slope)?;
        let plain = |field: &mut Field, values: &[Value]| {
            Ok(Some(Prepared {
                function: compiled(field, values, (h, Chart::Plain), precision)?,
                to: one.clone(),
                tail: None,
            }))
        };
        if segment.approach == Approach::Zero {
            let integrand = field.compile(&values[0], &[(h, Chart::Plain)], precision)?;
            if TaylorModel::new(&integrand, &one.integer_like(0), &one.times_two_to(-60), 2)
                .is_some()
            {
                return plain(field, &values);
            }
        }
        let Some(tail) = field.tail_bound(&values[0], h, segment.approach)? else {
            return if segment.approach == Approach::Zero {
                plain(field, &values)
            } else {
                Ok(None)
            };
        };
        values[0] = field.mul(&values[0], &Value::variable(h))?;
        let function = compiled(field, &values, (h, segment.exponential_chart()), precision)?;
        let to = one.integer_like((tail.threshold_bits as u64).next_power_of_two() as i64);
        Ok(Some(Prepared {
            function,
            to,
            tail: Some(tail),
        }))
    }

    fn prepared_sum(
        &self,
        field: &mut Field,
        values: [Option<&Value>; 2],
        ends: &Ends,
        precision: u64,
    ) -> Result<Option<Prepared>> {
        let (h, direction) = (field.symbol("h"), if ends[0].is_some() { 1 } else { -1 });
        let origin = ends.iter().flatten().next().cloned().unwrap_or(0.into());
        let last = ends[0]
            .as_ref()
            .zip(ends[1].as_ref())
            .map(|(lower, upper)| field.sub(upper, lower))
            .transpose()?;
        // Between the whole numbers the terms are taken as a smooth function, so h is not declared whole.
        let margin = Value::from(ratio(1, 4));
        let reach = last
            .as_ref()
            .map(|last| field.add(last, &margin))
            .transpose()?;
        confine(field, h, &[Some(-&margin), reach], false)?;
        let image = field.add(&origin, &Value::variable(h).scaled(&ratio(direction, 1)))?;
        let values = self.moved(field, values, &image)?;
        let function = compiled(field, &values, (h, Chart::Plain), precision)?;
        if let Some(last) = last {
            let to = field
                .constant_ball(&last, precision)
                .map(|last| last.plus_integer(1))
                .filter(Ball::is_exact);
            return Ok(to.map(|to| Prepared {
                function,
                to,
                tail: None,
            }));
        }
        let tail = field
            .tail_bound(&values[0], h, Approach::Infinity)?
            .filter(|tail| tail.threshold_bits <= 100);
        Ok(tail.map(|tail| Prepared {
            function,
            to: Ball::integer(2, precision).times_two_to(tail.threshold_bits),
            tail: Some(tail),
        }))
    }
}

/// The first value, times a step at the second if there is one.
fn compiled(
    field: &mut Field,
    values: &[Value],
    chart: (Var, Chart),
    precision: u64,
) -> Result<Expression> {
    let (mut expression, slots) = field.compile_all(values, &[chart], precision)?;
    let result = slots[1..].iter().fold(slots[0], |product, &condition| {
        let step = expression.call(momex_ball::Function::Step, condition);
        expression.push(momex_ball::Operation::Multiply(product, step))
    });
    expression.finish(result);
    Ok(expression)
}
