//! Parameters at which a wrong or careless formula shows, for any domain.
//!
//! They come from whole numbers by basic arithmetic alone, so every machine draws the same.

use momex_algebra::{BigRational, Constraint, Field, Point, Random, Relation, Sampler, Value, Var};
use num_traits::ToPrimitive;

/// So many others are offered in place of a point that does not serve. The last few are ordinary.
pub(super) const SUBSTITUTES: u64 = 5;
const MAX_TRIES: usize = 24;
const MAX_BOUNDARIES: usize = 16;

/// From 2^low up to 2^(high + 1), with 24 significant bits, so that its decimal is not too long.
pub(super) fn magnitude(random: &mut Random, low: i64, high: i64) -> f64 {
    let mantissa = random.between(1 << 23, (1 << 24) - 1) | 1;
    let exponent = random.between(low, high) - 23;
    mantissa as f64 * f64::from_bits(((1023 + exponent) as u64) << 52)
}

/// A parameter's distance from the nearest edge of its range, or from 0, as powers of two.
type Size = (i64, i64);

const ORDINARY: Size = (-2, 2);
const SMALL: Size = (-11, -4);
const LARGE: Size = (3, 7);
const TINY: Size = (-30, -12);
const HUGE: Size = (12, 30);

#[derive(Clone, Copy, PartialEq)]
enum Regime {
    All(Size),
    /// The parameters take turns, and the others are ordinary.
    One(Size),
    /// Those with no bound lie together, far from 0.
    FarOffset,
    NearlyEqual,
    /// One lies on an edge of its range, if that belongs to the domain.
    OnEdge,
    /// One lies at a distance from a boundary, which is 0 if there is no size.
    Beside {
        boundary: usize,
        sign: f64,
        size: Option<Size>,
    },
}

use Regime::*;

const REGIMES: [Regime; 14] = [
    All(ORDINARY),
    One(SMALL),
    One(LARGE),
    FarOffset,
    All(ORDINARY),
    One(TINY),
    One(HUGE),
    All((-12, 12)),
    All(ORDINARY),
    NearlyEqual,
    All(TINY),
    All(HUGE),
    All((0, 4)),
    OnEdge,
];
/// Each boundary is met from both sides, at an ordinary distance and at a tiny one, and exactly.
const APPROACHES: [(f64, Option<Size>); 5] = [
    (1.0, Some((-5, -3))),
    (-1.0, Some((-5, -3))),
    (0.0, None),
    (1.0, Some((-24, -10))),
    (-1.0, Some((-24, -10))),
];

/// Where a moment ceases to exist, or a formula to hold.
struct Boundary {
    field: Field,
    sampler: Sampler,
    /// The last of its symbols, which is placed beside it.
    symbol: Var,
}

pub(super) struct Domain {
    field: Field,
    sampler: Sampler,
    boundaries: Vec<Boundary>,
}

impl Domain {
    /// Each of the `boundaries` is an expression that vanishes there, with the field that it is of.
    pub fn new(
        field: &Field,
        symbols: &[Var],
        boundaries: impl Iterator<Item = (Field, Value)>,
    ) -> Self {
        let mut field = field.clone();
        field.allow(Field::USUAL_WORK);
        let values: Vec<_> = symbols
            .iter()
            .map(|&symbol| Value::variable(symbol))
            .collect();
        let sampler = Sampler::new(&mut field, &values.iter().collect::<Vec<_>>(), &[]);
        let mut seen = std::collections::BTreeSet::new();
        let boundary = |(mut own, value): (Field, Value)| {
            let symbol = own.symbols(&value).pop()?;
            own.allow(Field::USUAL_WORK / 10);
            let is_crossed = own.within(&field.snapshot(), |own| own.strict_sign(&value).is_none());
            // The zeros of special functions cannot be solved for.
            (is_crossed && !own.has_function(&value)).then_some(())?;
            seen.insert(own.formula(&value).ok()?.to_string())
                .then_some(())?;
            let edge = [Constraint {
                value,
                relation: Relation::NonZero,
            }];
            let sampler = own.within(&field.snapshot(), |own| Sampler::new(own, &[], &edge));
            Some(Boundary {
                field: own,
                sampler,
                symbol,
            })
        };
        let boundaries = boundaries
            .filter_map(boundary)
            .take(MAX_BOUNDARIES)
            .collect();
        Self {
            field,
            sampler,
            boundaries,
        }
    }

    /// `is_valid` has the last word, as the domain may leave out its edges, or hold points with no distribution.
    pub fn draw(
        &self,
        seed: u64,
        number: usize,
        attempt: u64,
        is_valid: impl Fn(&Point) -> bool,
    ) -> Option<Point> {
        let mut mixer = Random::new(seed);
        let mut random = Random::new(
            Random::new(mixer.below(u64::MAX) ^ ((number as u64) << 8 | attempt)).below(u64::MAX),
        );
        let (regime, turn) = self.regime(number);
        let regime = match (attempt, regime) {
            (0 | 1, _) => regime,
            (2, One(TINY) | All(TINY)) => One(SMALL),
            (2, One(HUGE) | All(HUGE)) => One(LARGE),
            _ => All(ORDINARY),
        };
        let mut field = self.field.clone();
        (0..MAX_TRIES).find_map(|tried| {
            field.allow(Field::USUAL_WORK / 100);
            self.point(&mut field, &mut random, regime, turn + tried)
                .filter(&is_valid)
        })
    }

    /// With the number of times that it has come before. Every third point is beside a boundary.
    fn regime(&self, number: usize) -> (Regime, usize) {
        let count = self.boundaries.len();
        if count > 0 && number % 3 == 1 {
            let (sign, size) = APPROACHES[number / 3 / count % APPROACHES.len()];
            return (
                Beside {
                    boundary: number / 3 % count,
                    sign,
                    size,
                },
                0,
            );
        }
        let number = if count > 0 {
            number - (number + 1) / 3
        } else {
            number
        };
        (REGIMES[number % REGIMES.len()], number / REGIMES.len())
    }

    fn point(
        &self,
        field: &mut Field,
        random: &mut Random,
        regime: Regime,
        turn: usize,
    ) -> Option<Point> {
        let count = self.sampler.symbols().count();
        let offset = magnitude(random, 16, 36) * [1.0, -1.0][random.below(2) as usize];
        let (mut point, mut previous) = (Point::new(), None::<f64>);
        for (place, symbol) in self.sampler.symbols().enumerate() {
            let has_turn = place == turn % count;
            let exact_edges = self.sampler.edges(field, symbol, &point);
            let edges: Vec<f64> = exact_edges.iter().filter_map(ToPrimitive::to_f64).collect();
            let is_whole = field.is_integer(&Value::variable(symbol));
            let size = match regime {
                All(size) => size,
                One(size) if has_turn => size,
                _ => ORDINARY,
            };
            // Whole numbers near 1 would be the same few again and again.
            let size = if is_whole && size == ORDINARY {
                (0, 4)
            } else {
                size
            };
            let mut candidates = between_edges(random, &edges, size);
            let mut is_open = true;
            match regime {
                FarOffset if edges.is_empty() => {
                    candidates.iter_mut().for_each(|value| *value += offset)
                }
                NearlyEqual => candidates
                    .splice(
                        0..0,
                        previous.map(|value| value + value.abs() * magnitude(random, -28, -12)),
                    )
                    .for_each(drop),
                OnEdge if has_turn => {
                    (candidates, is_open) = (doubles(&exact_edges), false);
                    random.shuffle(&mut candidates);
                }
                Beside {
                    boundary,
                    sign,
                    size,
                } => {
                    let boundary = &self.boundaries[boundary];
                    if symbol == boundary.symbol {
                        candidates =
                            boundary.beside(random, &point, &exact_edges, sign, size, is_whole);
                        is_open = size.is_some();
                    } else if size.is_none() && symbol < boundary.symbol {
                        // With powers of two for the others, a boundary such as c·d = 1 falls on a double.
                        let powers = candidates
                            .iter()
                            .map(|value| f64::from_bits(value.to_bits() >> 52 << 52));
                        candidates.splice(0..0, powers.collect::<Vec<_>>());
                    }
                }
                _ => {}
            }
            let rounded = |value: f64| {
                if is_whole {
                    [value.ceil(), value.floor()]
                } else {
                    [value; 2]
                }
            };
            previous = Some(candidates.into_iter().flat_map(rounded).find(|&value| {
                BigRational::from_float(value).is_some_and(|value| {
                    point.insert(symbol, value);
                    !is_open || self.sampler.admits(field, symbol, &point)
                })
            })?);
        }
        Some(point)
    }
}

impl Boundary {
    /// Values for its symbol. The `known` edges are the domain's own.
    fn beside(
        &self,
        random: &mut Random,
        point: &Point,
        known: &[BigRational],
        sign: f64,
        size: Option<Size>,
        is_whole: bool,
    ) -> Vec<f64> {
        let mut edges = self
            .sampler
            .edges(&mut self.field.clone(), self.symbol, point);
        if edges.iter().any(|edge| !known.contains(edge)) {
            edges.retain(|edge| !known.contains(edge));
        }
        random.shuffle(&mut edges);
        let Some((low, high)) = size else {
            return doubles(&edges);
        };
        let distance = sign * magnitude(random, low, high);
        let beside = |edge: f64| match is_whole {
            true => edge.round() + sign,
            false if edge == 0.0 => distance,
            false => edge + edge.abs() * distance,
        };
        edges
            .iter()
            .filter_map(ToPrimitive::to_f64)
            .map(beside)
            .collect()
    }
}

/// Those that are doubles. At a rounded boundary, whether a moment exists would be a matter of rounding.
fn doubles(numbers: &[BigRational]) -> Vec<f64> {
    let exactly = |number: &BigRational| {
        number
            .to_f64()
            .filter(|&value| BigRational::from_float(value).as_ref() == Some(number))
    };
    numbers.iter().filter_map(exactly).collect()
}

/// A value from each stretch between the edges and beyond them, in random order.
fn between_edges(random: &mut Random, edges: &[f64], (low, high): Size) -> Vec<f64> {
    let [first, last] = [edges.first(), edges.last()].map(|edge| edge.copied().unwrap_or(0.0));
    let mut values = vec![
        (first - magnitude(random, low, high)).min(first.next_down()),
        (last + magnitude(random, low, high)).max(last.next_up()),
    ];
    for ends in edges.windows(2) {
        // A small distance is one from the lower end, and a large one comes near the upper.
        let fraction = match random.between(low, high) {
            power if power <= SMALL.1 => magnitude(random, power, power),
            power if power > LARGE.0 => 1.0 - magnitude(random, -power, -power),
            _ if random.below(2) == 0 => magnitude(random, -3, -2),
            _ => 1.0 - magnitude(random, -3, -2),
        };
        values.push(ends[0] + (ends[1] - ends[0]) * fraction);
    }
    random.shuffle(&mut values);
    values
}
