//! Points of the domain: plain ones first, then ones that are negative, far from 1, near an edge,
//! or on each side of a kink. Symbols get their values in turn, each within what the others leave.

use super::{Point, Random};
use crate::field::{Atom, Constraint, Field, Relation};
use crate::poly::{Poly, RealRoots, Var};
use crate::value::Value;
use momex_ball::rational::{ratio, simplest_between};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Pow, Signed, Zero};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// What a reader checks most easily, as fractions.
const PLAIN: [(i64, i64); 14] = [
    (1, 1),
    (2, 1),
    (3, 1),
    (4, 1),
    (5, 1),
    (0, 1),
    (-1, 1),
    (6, 1),
    (1, 2),
    (10, 1),
    (1, 3),
    (-2, 1),
    (-1, 2),
    (3, 4),
];
const MAX_CONSEQUENCES: usize = 64;
const MAX_LANDMARK_TERMS: usize = 400;

#[derive(Clone, Copy, PartialEq)]
enum Manner {
    Plain,
    /// At distances from the edges of up to `reach` powers of ten either side of 1.
    Scattered {
        reach: i64,
    },
    /// On an edge, or else just beside one.
    AtEdges,
}

/// What becomes known once a symbol and all before it have values.
#[derive(Default)]
struct Stage {
    conditions: Vec<Constraint>,
    /// Polynomials whose roots are edges or kinks.
    landmarks: BTreeSet<Arc<Poly>>,
}

pub struct Sampler {
    stages: BTreeMap<Var, Stage>,
    /// Conditions on no symbol.
    constant: Vec<Constraint>,
}

impl Sampler {
    /// So many attempts give plain numbers.
    pub const PLAIN_ATTEMPTS: u64 = 20;

    /// For points that give the `values` their symbols and also meet the `requirements`.
    pub fn new(field: &mut Field, values: &[&Value], requirements: &[Constraint]) -> Self {
        let values: Vec<&Value> = values
            .iter()
            .copied()
            .chain(requirements.iter().map(|r| &r.value))
            .collect();
        let (constraints, symbols) = field.constraints_near(
            &values
                .iter()
                .flat_map(|value| field.symbols(value))
                .collect::<Vec<_>>(),
        );
        let mut sampler = Self {
            stages: symbols
                .into_iter()
                .map(|symbol| (symbol, Stage::default()))
                .collect(),
            constant: Vec::new(),
        };
        for condition in constraints
            .iter()
            .map(|constraint| &**constraint)
            .chain(requirements)
        {
            sampler.add_condition(field, condition.clone());
        }
        sampler.add_consequences(field);
        for var in values
            .iter()
            .flat_map(|value| field.atoms_within(value))
            .collect::<BTreeSet<_>>()
        {
            let entry = field.entry(var).clone();
            if !matches!(entry.atom, Atom::Exp { .. }) {
                entry
                    .atom
                    .arguments()
                    .iter()
                    .for_each(|argument| sampler.add_landmarks(field, argument));
            }
        }
        sampler
    }

    fn add_condition(&mut self, field: &mut Field, condition: Constraint) {
        self.add_landmarks(field, &condition.value);
        match field
            .symbols(&condition.value)
            .last()
            .and_then(|last| self.stages.get_mut(last))
        {
            Some(stage) => stage.conditions.push(condition),
            None => self.constant.push(condition),
        }
    }

    fn add_landmarks(&mut self, field: &Field, value: &Value) {
        for (base, _) in value
            .bases()
            .filter(|entry| entry.0.len() <= MAX_LANDMARK_TERMS)
        {
            let variables = base.variables();
            let Some(last) = field.symbols_of(variables.clone()).pop() else {
                continue;
            };
            let outright = variables
                .iter()
                .all(|&var| var == last || !field.entry(var).symbols.contains(&last));
            if let Some(stage) = self.stages.get_mut(&last).filter(|_| outright) {
                stage.landmarks.insert(base);
            }
        }
    }

    /// Fourier–Motzkin elimination: `a < b` and `b < 1` give `a < 1`, so an early choice leaves
    /// room for the later ones.
    fn add_consequences(&mut self, field: &mut Field) {
        for symbol in self.stages.keys().rev().copied().collect::<Vec<_>>() {
            let (mut floors, mut ceilings) = (Vec::new(), Vec::new());
            for condition in self.stages[&symbol]
                .conditions
                .iter()
                .filter(|c| c.relation != Relation::NonZero)
            {
                if let Ok(Some(coefficients)) = field.coefficients_in(&condition.value, symbol)
                    && let [rest, slope] = &coefficients[..]
                    && let Some(slope) = slope.as_rational()
                {
                    let side = if slope.is_positive() {
                        &mut floors
                    } else {
                        &mut ceilings
                    };
                    side.push((rest.scaled(&slope.abs().recip()), condition.relation));
                }
            }
            for (floor, ceiling) in floors
                .iter()
                .flat_map(|floor| ceilings.iter().map(move |ceiling| (floor, ceiling)))
                .take(MAX_CONSEQUENCES)
            {
                if let Ok(value) = field.add(&floor.0, &ceiling.0) {
                    self.add_condition(
                        field,
                        Constraint {
                            value,
                            relation: if floor.1 == ceiling.1 {
                                floor.1
                            } else {
                                Relation::Positive
                            },
                        },
                    );
                }
            }
        }
    }

    /// A point that certainly meets every condition, keeping the values that are `preset`.
    pub fn point(&self, field: &mut Field, attempt: u64, preset: &Point) -> Option<Point> {
        let reach = (attempt as i64 / 12).min(15);
        let manner = if attempt < Self::PLAIN_ATTEMPTS {
            Manner::Plain
        } else {
            Manner::Scattered { reach }
        };
        self.point_in(field, attempt, preset, manner)
    }

    /// One of a series of points that cover the domain: ordinary ones, ones up to about a thousand times
    /// larger or nearer to an edge, and ones on the edges that belong to it.
    pub fn covering_point(&self, field: &mut Field, attempt: u64) -> Option<Point> {
        self.covering_point_within(field, attempt, 2)
    }

    /// The same, with the farthest up to `reach` powers of ten larger or nearer.
    pub fn covering_point_within(
        &self,
        field: &mut Field,
        attempt: u64,
        reach: i64,
    ) -> Option<Point> {
        let manner = match attempt % 4 {
            0 => Manner::Scattered { reach: 0 },
            1 => Manner::Scattered {
                reach: (reach + 1) / 3,
            },
            2 => Manner::Scattered { reach },
            _ => Manner::AtEdges,
        };
        self.point_in(field, attempt, &Point::new(), manner)
    }

    /// In the order in which they get their values.
    pub fn symbols(&self) -> impl Iterator<Item = Var> {
        self.stages.keys().copied()
    }

    /// Roughly where a symbol's range has its edges, in rising order, once those before it have values.
    pub fn edges(&self, field: &mut Field, symbol: Var, point: &Point) -> Vec<BigRational> {
        let stage = self.stages.get(&symbol);
        stage.map_or_else(Vec::new, |stage| stage.edges(field, symbol, point))
    }

    /// Whether a symbol's value certainly meets the conditions on it and on those before it.
    pub fn admits(&self, field: &mut Field, symbol: Var, point: &Point) -> bool {
        let mut conditions = self
            .stages
            .get(&symbol)
            .into_iter()
            .flat_map(|stage| &stage.conditions);
        conditions.all(|condition| condition.holds_at(field, point))
    }

    fn point_in(
        &self,
        field: &mut Field,
        attempt: u64,
        preset: &Point,
        manner: Manner,
    ) -> Option<Point> {
        let meets = |field: &mut Field, conditions: &[Constraint], point: &Point| {
            conditions.iter().all(|c| c.holds_at(field, point))
        };
        let mut point = Point::new();
        meets(field, &self.constant, &point).then_some(())?;
        let mut random = Random::new(attempt);
        for (place, (&symbol, stage)) in self.stages.iter().enumerate() {
            field.spend(100).ok()?;
            let fits = |field: &mut Field, point: &mut Point, candidates: Vec<BigRational>| {
                let whole = field.is_integer(&Value::variable(symbol));
                let rounded = |number: BigRational| {
                    if whole {
                        vec![number.ceil(), number.floor()]
                    } else {
                        vec![number]
                    }
                };
                candidates.into_iter().flat_map(rounded).any(|candidate| {
                    point.insert(symbol, candidate);
                    meets(field, &stage.conditions, point)
                })
            };
            let found = match preset.get(&symbol) {
                Some(value) => fits(field, &mut point, vec![value.clone()]),
                None if manner == Manner::Plain => {
                    fits(field, &mut point, plain(attempt, place, &mut random))
                }
                None => {
                    let edges = stage.edges(field, symbol, &point);
                    fits(field, &mut point, searching(manner, &edges, &mut random))
                }
            };
            found.then_some(())?;
        }
        Some(point)
    }
}

impl Constraint {
    /// Whether that is certain.
    pub fn holds_at(&self, field: &mut Field, point: &Point) -> bool {
        let sign = field.sign_at(&self.value, point);
        sign.is_some_and(|sign| self.relation.admits(sign))
    }
}

impl Stage {
    /// Roughly where the landmarks vanish, in rising order, with the earlier symbols at `point`.
    fn edges(&self, field: &mut Field, symbol: Var, point: &Point) -> Vec<BigRational> {
        let mut edges = BTreeSet::new();
        for landmark in self
            .landmarks
            .iter()
            .filter(|landmark| landmark.degree(symbol) <= 24)
        {
            let mut coefficients = vec![BigRational::zero(); landmark.degree(symbol) as usize + 1];
            for (power, coefficient) in landmark.coefficients(symbol) {
                let value = field
                    .rational_at(&coefficient, point)
                    .or_else(|| field.approximate(&Value::unreduced(coefficient), point, 48));
                coefficients[power as usize] = value.unwrap_or_default();
            }
            let found = field.attempt(200_000, |field| {
                let roots = RealRoots::new(&coefficients, &mut field.work)?;
                let separators = if coefficients.len() > 2 {
                    roots.separators(&mut field.work)?
                } else {
                    Vec::new()
                };
                field.spend(200 + 5000 * separators.len() as u64)?;
                // The inner separators are exact, so they find a dip that is too narrow for the roots' digits.
                let inner = separators.iter().skip(1).rev().skip(1).cloned();
                Ok(roots
                    .approximate(&separators)
                    .into_iter()
                    .chain(inner)
                    .collect::<Vec<_>>())
            });
            edges.extend(found.into_iter().flatten());
        }
        edges.into_iter().collect()
    }
}

/// The plainest first at first, and later in any order.
fn plain(attempt: u64, place: usize, random: &mut Random) -> Vec<BigRational> {
    let mut numbers = PLAIN;
    match attempt {
        0 => {}
        1 => numbers.rotate_left(place % 4),
        2 => numbers.rotate_left(1 + place % 3),
        3..8 => random.shuffle(&mut numbers[..8]),
        _ => random.shuffle(&mut numbers),
    }
    numbers
        .into_iter()
        .map(|(top, bottom)| ratio(top, bottom))
        .collect()
}

/// Candidates from every stretch between the edges, in random order, and last the edges themselves.
fn searching(manner: Manner, edges: &[BigRational], random: &mut Random) -> Vec<BigRational> {
    let reach = if let Manner::Scattered { reach } = manner {
        reach
    } else {
        0
    };
    let distance = |random: &mut Random| {
        let scale = if random.below(3) == 0 {
            0
        } else {
            random.between(-reach, reach)
        };
        ratio(random.between(1, 19), random.between(1, 7))
            * Pow::pow(BigRational::from_integer(BigInt::from(10)), scale)
    };
    let mut candidates = vec![distance(random), -distance(random)];
    if let (Some(first), Some(last)) = (edges.first(), edges.last()) {
        let beyond = |edge: &BigRational, random: &mut Random| {
            let near = edge + distance(random);
            simplest_between(&near, &(&near + (&near - edge) * ratio(1, 4)))
        };
        candidates.extend([-beyond(&-first, random), beyond(last, random)]);
    }
    for ends in edges.windows(2) {
        let width = &ends[1] - &ends[0];
        let gap = &width / (distance(random).recip() + ratio(2, 1));
        let from = if random.below(2) == 0 {
            &ends[0] + &gap
        } else {
            &ends[1] - &gap * ratio(5, 4)
        };
        candidates.push(simplest_between(&from, &(&from + gap * ratio(1, 4))));
    }
    random.shuffle(&mut candidates);
    candidates.extend_from_slice(edges);
    if manner == Manner::AtEdges && random.below(3) > 0 {
        let mut nearest = edges.to_vec();
        random.shuffle(&mut nearest);
        let beside =
            |edge: &BigRational| [edge.clone(), edge + ratio(1, 1000), edge - ratio(1, 1000)];
        candidates.splice(0..0, nearest.iter().flat_map(beside));
    }
    candidates
}
