//! Numbers for a family's parameters, within its domain.

use crate::Entry;
use momex_syntax::{Family, Node, NodeId, Program, Relation};
use std::fmt;

/// An awkward case takes each parameter this many times nearer to an edge of the domain, or further.
const STRETCH: f64 = 8.0;
/// Tried in turn for a family that gives no example.
const CANDIDATES: [f64; 5] = [10.5, 3.0, 0.4, 14.0, -1.0];

/// A family's first form, with numbers. It displays as the language writes it.
#[derive(Clone, Debug)]
pub struct Case {
    family: &'static Family,
    values: Vec<f64>,
}

impl Entry {
    /// Those of its file, or else one that is found by trial. `None` if one lies outside the domain, or
    /// does not name the parameters of the first form in their order.
    pub fn examples(&'static self) -> Option<Vec<Case>> {
        let family = self.forms().first()?;
        let written = self
            .header()
            .filter_map(|line| line.strip_prefix("Example: "));
        let examples: Vec<Case> = written
            .map(|text| Case::read(family, text))
            .collect::<Option<_>>()?;
        match examples.is_empty() {
            true => Some(vec![Case::search(family)?]),
            false => Some(examples),
        }
    }
}

impl Case {
    fn read(family: &'static Family, text: &str) -> Option<Self> {
        let value = |(pair, name): (&str, &String)| {
            pair.strip_prefix(name)?.strip_prefix('=')?.parse().ok()
        };
        let values = text
            .split(", ")
            .zip(&family.parameters)
            .map(value)
            .collect::<Option<Vec<_>>>()?;
        Some(Self { family, values })
            .filter(|case| case.values.len() == family.parameters.len() && case.is_allowed())
    }

    fn search(family: &'static Family) -> Option<Self> {
        let (count, choices) = (family.parameters.len() as u32, CANDIDATES.len());
        let case = |number: usize| Self {
            family,
            values: (0..count)
                .map(|place| CANDIDATES[(number / choices.pow(place) + place as usize) % choices])
                .collect(),
        };
        (0..choices.checked_pow(count)?)
            .map(case)
            .find(Self::is_allowed)
    }

    /// With every parameter much smaller, and with every one much larger, as far as the domain allows.
    /// That brings poles at the ends, heavy tails and narrow peaks.
    pub fn awkward(&self) -> [Self; 2] {
        let smaller = |x: f64| [x / STRETCH, (x / STRETCH).ceil()];
        let larger = |x: f64| [x * STRETCH, 1.0 - (1.0 - x) / STRETCH];
        [self.moved(smaller), self.moved(larger)]
    }

    fn moved(&self, choices: impl Fn(f64) -> [f64; 2]) -> Self {
        let mut case = self.clone();
        // One parameter may have to make room for another.
        for place in (0..2).flat_map(|_| 0..self.values.len()) {
            let with = |value: f64| {
                let mut other = case.clone();
                other.values[place] = (value * 1e9).round() / 1e9;
                other
            };
            let moved = choices(self.values[place])
                .map(with)
                .into_iter()
                .find(Self::is_allowed);
            case = moved.unwrap_or(case);
        }
        case
    }

    /// Whether it is inside the domain, and on no edge of it.
    fn is_allowed(&self) -> bool {
        let body = &self.family.body;
        let values = self.evaluated(body);
        let at = |node: NodeId| values[node as usize];
        body.integers
            .iter()
            .all(|&(node, _)| at(node).fract() == 0.0)
            && body
                .assumptions
                .iter()
                .all(|assumption| match assumption.relation {
                    Relation::NotEqual => at(assumption.left) != at(assumption.right),
                    _ => at(assumption.left) > at(assumption.right),
                })
    }

    /// Each node of the body that is arithmetic in the parameters. The others are NaN.
    fn evaluated(&self, body: &Program) -> Vec<f64> {
        let mut values: Vec<f64> = Vec::with_capacity(body.nodes.len());
        for &node in &body.nodes {
            let at = |node: NodeId| values[node as usize];
            values.push(match node {
                Node::Number(index) => {
                    num_traits::ToPrimitive::to_f64(&body.numbers[index as usize])
                        .unwrap_or(f64::NAN)
                }
                Node::Pi => std::f64::consts::PI,
                Node::Symbol(index) => {
                    let name = &body.symbols[index as usize].name;
                    let place = self.family.parameters.iter().position(|own| own == name);
                    place.map_or(f64::NAN, |place| self.values[place])
                }
                Node::Sum { start, count } => {
                    body.sum_terms(start, count).iter().copied().map(at).sum()
                }
                Node::Negate(a) => -at(a),
                Node::Multiply(a, b) => at(a) * at(b),
                Node::Divide(a, b) => at(a) / at(b),
                Node::Power(a, b) => at(a).powf(at(b)),
                _ => f64::NAN,
            });
        }
        values
    }

    pub fn parameters(&self) -> impl Iterator<Item = (&'static str, f64)> {
        let names = self.family.parameters.iter().map(String::as_str);
        names.zip(self.values.iter().copied())
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let pairs = Vec::from_iter(
            self.parameters()
                .map(|(name, value)| format!("{name}={value}")),
        );
        write!(f, "{}({})", self.family.name, pairs.join(", "))
    }
}

#[test]
fn every_family_has_cases_with_or_without_its_examples() {
    for entry in crate::entries() {
        let examples = entry.examples().unwrap_or_else(|| panic!("{}", entry.name));
        assert!(Case::search(&entry.forms()[0]).is_some(), "{}", entry.name);
        for case in examples[0].awkward() {
            assert!(
                case.is_allowed() && case.values != examples[0].values,
                "{case}"
            );
        }
    }
}

#[test]
fn an_awkward_case_keeps_whole_numbers_and_probabilities() {
    let examples = crate::find("binomial").unwrap().examples().unwrap();
    assert_eq!(
        examples[0].awkward().map(|case| case.to_string()),
        [
            "binomial(trials=2, p=0.0375)",
            "binomial(trials=112, p=0.9125)"
        ]
    );
}
