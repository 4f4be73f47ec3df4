//! Writes the mean of an expression in up to three inputs as integrals over boxes.

use crate::engine::{Engine, Outcome, Stop};
use momex_algebra::{Approach, BigRational, Chart, Field, Value, Var, ratio};
use momex_ball::taylor::TaylorModel;
use momex_ball::{Ball, Function, Interval, Meter, Operation, Slot};
use momex_derive::integral::{Integral, Range, Segment, SmoothPiece, confine};
use momex_numeric::cubature::{Axis, MAX_AXES, Part, integrate};

/// The doubles of the interval bounds allow no more.
const MAX_BITS: u64 = 44;
const MAX_PARTS: usize = 1024;
const PRECISION: u64 = 96;
/// How far an exponential chart, or a sum, is followed: the first of these by which the integrand is negligible.
const REACHES: [f64; 7] = [16.0, 64.0, 256.0, 1024.0, 16384.0, 262_144.0, 4_194_304.0];

/// The parts of a mean, each with the slot of an expression that the mean may be limited by.
pub(super) struct Integrand {
    parts: Vec<(Part, Slot, Option<Slot>)>,
}

/// The integrand and the limiting expression, with the variables that have been put on an axis so far.
#[derive(Clone)]
struct Cell {
    values: Vec<Value>,
    axes: Vec<(Var, Stretch)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Stretch {
    Towards(Approach),
    /// The whole numbers from 0, up to this one if there is a last.
    Whole(Option<i64>),
}

impl Integrand {
    pub fn new(engine: &mut Engine, value: &Value, limiting: Option<&Value>) -> Outcome<Self> {
        let (ensemble, field) = (&mut engine.ensemble, &mut engine.field);
        let subject = ensemble.flattened(field, limiting.unwrap_or(value))?;
        let subject = ensemble
            .in_independent_normals(field, &subject)?
            .unwrap_or(subject);
        let inputs = ensemble.ancestry(field, &subject);
        if inputs.len() > MAX_AXES {
            return Err(Stop::Undecided(format!(
                "it has no closed form, and quadrature takes at most {MAX_AXES} inputs, not {}: expand it with `taylor`, or use `propagate`",
                inputs.len()
            )));
        }
        let mut parts = Vec::new();
        for region in engine.ensemble.regions(&mut engine.field, &inputs)? {
            let factor = engine
                .ensemble
                .normalising_factor(&mut engine.field, &region)?;
            let factor = engine.resolved(&factor)?;
            engine.field.tentatively(|field| {
                region.confine(field)?;
                let (image, density) = (
                    region.image_of(field, &subject)?,
                    field.product(region.densities.iter().chain([&factor]))?,
                );
                let values = if limiting.is_some() {
                    vec![density, image]
                } else {
                    vec![field.mul(&density, &image)?]
                };
                let mut cells = vec![Cell {
                    values,
                    axes: Vec::new(),
                }];
                // A range may depend on the earlier variables, so the last is taken first.
                for range in region.ranges.iter().rev() {
                    cells = cells
                        .iter()
                        .map(|cell| cell.split(field, range))
                        .collect::<Outcome<Vec<_>>>()?
                        .concat();
                    if cells.len() + parts.len() > MAX_PARTS {
                        return Err(Stop::Undecided(
                            "it has too many pieces for quadrature".to_owned(),
                        ));
                    }
                }
                cells
                    .iter()
                    .try_for_each(|cell| cell.compiled(field).map(|part| parts.push(part)))
            })?;
        }
        Ok(Self { parts })
    }

    /// Over all values, or over those at which the limiting expression is at most `limit`.
    pub fn integrate(
        &self,
        field: &mut Field,
        limit: Option<&BigRational>,
        bits: u64,
        work: u64,
    ) -> Outcome<Ball> {
        let limited = |(part, integrand, limiting): &(Part, Slot, Option<Slot>)| {
            let (mut function, mut result) = (part.function.clone(), *integrand);
            if let Some((limiting, limit)) = limiting.zip(limit) {
                let (limit, minus) = (
                    function.constant(Ball::rational(limit, PRECISION)),
                    function.constant(Ball::integer(-1, PRECISION)),
                );
                let negated = function.push(Operation::Multiply(minus, limiting));
                let room = function.push(Operation::Add(limit, negated));
                let step = function.call(Function::Step, room);
                result = function.push(Operation::Multiply(result, step));
            }
            function.finish(result);
            Part {
                function,
                axes: part.axes.clone(),
            }
        };
        let (parts, meter) = (
            self.parts.iter().map(limited).collect::<Vec<_>>(),
            Meter::start(),
        );
        let total = integrate(&parts, bits.min(MAX_BITS), work);
        field.spend(meter.reading())?;
        total.and_then(|total| Ball::from_interval(total, PRECISION)).ok_or_else(|| Stop::Undecided("it has no closed form, and quadrature found no bound on it within the limit of work".to_owned()))
    }
}

impl Cell {
    /// With one more variable put on axes, each of which starts at an end, a pole or a corner.
    fn split(&self, field: &mut Field, (z, ends, is_sum): &Range) -> Outcome<Vec<Self>> {
        let mut moves = Vec::new();
        if *is_sum {
            let halves = match ends {
                [None, None] => vec![(Value::from(0), 1), (Value::from(-1), -1)],
                [Some(lower), _] => vec![(lower.clone(), 1)],
                [None, Some(upper)] => vec![(upper.clone(), -1)],
            };
            let count = ends[0]
                .as_ref()
                .zip(ends[1].as_ref())
                .map(|(lower, upper)| field.sub(upper, lower))
                .transpose()?;
            let last = count
                .map(|count| count.as_integer().ok_or_else(super::no_closed_form))
                .transpose()?;
            for (origin, direction) in halves {
                let k = field.symbol("k");
                confine(
                    field,
                    k,
                    &[
                        Some(ratio(-1, 4).into()),
                        last.map(|last| (ratio(last, 1) + ratio(1, 4)).into()),
                    ],
                    false,
                )?;
                moves.push((
                    k,
                    field.add(&origin, &Value::variable(k).scaled(&ratio(direction, 1)))?,
                    Value::from(1),
                    Stretch::Whole(last),
                ));
            }
        } else {
            let piece = SmoothPiece {
                ends: ends.clone(),
                within: ends.clone(),
                value: self.values[0].clone(),
            };
            let integral = Integral {
                variable: *z,
                is_sum: false,
                pieces: Vec::new(),
            };
            let stretches = field
                .attempt(Field::USUAL_WORK / 100, |field| {
                    integral.stretches(field, &piece)
                })
                .unwrap_or_else(|| vec![ends.clone()]);
            for ends in stretches {
                for segment in Segment::covering(field, &ends)? {
                    segment.confine(field)?;
                    moves.push((
                        segment.symbol,
                        segment.image,
                        segment.slope,
                        Stretch::Towards(segment.approach),
                    ));
                }
            }
        }
        let moved = |(symbol, image, slope, stretch): (Var, Value, Value, Stretch)| {
            let mut values = self
                .values
                .iter()
                .map(|value| field.substitute(value, &[(*z, image.clone())]))
                .collect::<momex_algebra::Result<Vec<_>>>()?;
            values[0] = field.mul(&values[0], &slope)?;
            Ok(Self {
                values,
                axes: [&[(symbol, stretch)], &self.axes[..]].concat(),
            })
        };
        moves.into_iter().map(moved).collect()
    }

    fn compiled(&self, field: &mut Field) -> Outcome<(Part, Slot, Option<Slot>)> {
        let (mut values, mut charts, mut axes) = (self.values.clone(), Vec::new(), Vec::new());
        for &(h, stretch) in &self.axes {
            let slice = self.slice(field, h)?;
            let (chart, axis) = match stretch {
                Stretch::Whole(Some(last)) => (
                    Chart::Plain,
                    Axis {
                        from: 0.0,
                        to: last as f64,
                        is_sum: true,
                        is_cut_off: false,
                    },
                ),
                Stretch::Whole(None) => (
                    Chart::Plain,
                    Axis {
                        from: 0.0,
                        to: reach(field, &slice, h, Chart::Plain),
                        is_sum: true,
                        is_cut_off: true,
                    },
                ),
                Stretch::Towards(Approach::Zero) if is_analytic_at_zero(field, &slice, h) => (
                    Chart::Plain,
                    Axis {
                        from: 0.0,
                        to: 1.0,
                        is_sum: false,
                        is_cut_off: false,
                    },
                ),
                Stretch::Towards(approach) => {
                    let (chart, slice) = (
                        if approach == Approach::Zero {
                            Chart::Shrinking
                        } else {
                            Chart::Growing
                        },
                        field.mul(&slice, &Value::variable(h))?,
                    );
                    values[0] = field.mul(&values[0], &Value::variable(h))?;
                    (
                        chart,
                        Axis {
                            from: 0.0,
                            to: reach(field, &slice, h, chart),
                            is_sum: false,
                            is_cut_off: true,
                        },
                    )
                }
            };
            charts.push((h, chart));
            axes.push(axis);
        }
        let (function, slots) = field.compile_all(&values, &charts, PRECISION)?;
        Ok((Part { function, axes }, slots[0], slots.get(1).copied()))
    }

    /// The integrand along one axis, with the others at ordinary places. It only guides the choice of a chart.
    fn slice(&self, field: &mut Field, along: Var) -> Outcome<Value> {
        let place = |(number, &(h, stretch)): (i64, &(Var, Stretch))| match stretch {
            Stretch::Towards(Approach::Zero) => (h, ratio(3 + number, 7).into()),
            Stretch::Towards(Approach::Infinity) => (h, ratio(9 + number, 7).into()),
            Stretch::Whole(last) => (h, last.map_or(1, |last| last / 2).into()),
        };
        let others: Vec<_> = (0..)
            .zip(&self.axes)
            .filter(|entry| entry.1.0 != along)
            .map(place)
            .collect();
        Ok(field
            .attempt(Field::USUAL_WORK / 100, |field| {
                field.substitute(&self.values[0], &others)
            })
            .unwrap_or(1.into()))
    }
}

fn is_analytic_at_zero(field: &mut Field, slice: &Value, h: Var) -> bool {
    let (zero, radius) = (
        Ball::integer(0, PRECISION),
        Ball::integer(1, PRECISION).times_two_to(-60),
    );
    field
        .compile(slice, &[(h, Chart::Plain)], PRECISION)
        .is_ok_and(|function| TaylorModel::new(&function, &zero, &radius, 2).is_some())
}

fn reach(field: &mut Field, slice: &Value, h: Var, chart: Chart) -> f64 {
    let Ok(function) = field.compile(slice, &[(h, chart)], PRECISION) else {
        return REACHES[2];
    };
    let size = |place: f64| function.over(&[Interval::from(place)]).magnitude();
    let is_far_enough = |&reach: &f64| {
        let peak = (0..8)
            .map(|step| size(f64::from(step) * reach / 16.0))
            .filter(|size| size.is_finite())
            .fold(momex_ball::WideFloat::ZERO, momex_ball::WideFloat::max);
        [reach / 2.0, reach]
            .into_iter()
            .all(|place| size(place) <= peak.times_two_to(-56))
    };
    REACHES
        .into_iter()
        .find(is_far_enough)
        .unwrap_or(REACHES[REACHES.len() - 1])
}
