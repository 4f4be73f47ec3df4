//! A polynomial written in the inputs' deviations from their means, and split into parts that are
//! independent of one another, whose cumulants add.

use super::{Ensemble, Note, Powers, lower_order_part};
use crate::law::Shape;
use crate::{Failure, MAX_INPUT_ORDER, Result};
use momex_algebra::{Field, Term, Value, Var};
use momex_ball::connected_components;
use std::collections::BTreeMap;

/// Here an input's symbol stands for its deviation.
#[derive(Clone, Debug)]
pub(super) struct Centred {
    pub mean: Value,
    pub degrees: Powers,
    pub parts: Vec<Part>,
    /// Of the whole, from order 0 up, if it has several parts.
    whole: Sequences,
}

#[derive(Clone, Debug)]
pub(super) struct Part {
    /// With no constant term.
    pub terms: Vec<Term>,
    /// The sum of the terms, less its mean.
    pub deviation: Value,
    known: Sequences,
}

#[derive(Clone, Debug)]
struct Sequences {
    central: Vec<Value>,
    cumulants: Vec<Value>,
}

impl Default for Sequences {
    fn default() -> Self {
        Self {
            central: vec![1.into(), 0.into()],
            cumulants: vec![0.into(), 0.into()],
        }
    }
}

impl Centred {
    pub fn new(ensemble: &mut Ensemble, field: &mut Field, y: &Value, n: u32) -> Result<Self> {
        let (terms, degrees) = ensemble.degrees(field, y)?;
        ensemble.require_degrees(field, &[y], &degrees, n)?;
        if degrees.iter().any(|entry| entry.1 > MAX_INPUT_ORDER) {
            return Err(Failure::OrderTooHigh);
        }
        let mut shifts = ensemble.means(field, y)?;
        shifts.retain(|shift| !shift.1.is_zero());
        for (input, mean) in &mut shifts {
            *mean = field.add(mean, &Value::variable(*input))?;
        }
        let terms = if shifts.is_empty() {
            terms
        } else {
            let shifted = field.substitute(y, &shifts)?;
            ensemble.degrees(field, &shifted)?.0
        };
        let (constant, terms): (Vec<_>, Vec<_>) =
            terms.into_iter().partition(|term| term.0.is_empty());
        let mut means: Vec<Value> = constant.into_iter().map(|term| term.1).collect();
        let mut parts = Vec::new();
        for terms in ensemble.independent_groups(terms, |term| &term.0) {
            let (mean, sum) = (
                ensemble.mean_of_terms(field, &terms)?,
                field.sum_of_terms(&terms)?,
            );
            parts.push(Part {
                terms,
                deviation: field.sub(&sum, &mean)?,
                known: Sequences::default(),
            });
            means.push(mean);
        }
        Ok(Self {
            mean: field.sum(&means)?,
            degrees,
            parts,
            whole: Sequences::default(),
        })
    }

    pub fn terms(&self) -> Vec<Term> {
        self.parts
            .iter()
            .flat_map(|part| part.terms.iter().cloned())
            .collect()
    }

    pub fn central(&mut self, ensemble: &mut Ensemble, field: &mut Field, n: u32) -> Result<Value> {
        if let [only] = &mut self.parts[..] {
            return only.central(ensemble, field, n);
        }
        for order in self.whole.central.len() as u32..=n {
            let cumulant = self.cumulant(ensemble, field, order)?;
            self.whole.push_cumulant(field, cumulant)?;
        }
        Ok(self.whole.central[n as usize].clone())
    }

    pub fn cumulant(
        &mut self,
        ensemble: &mut Ensemble,
        field: &mut Field,
        n: u32,
    ) -> Result<Value> {
        let own = self
            .parts
            .iter_mut()
            .map(|part| part.cumulant(ensemble, field, n))
            .collect::<Result<Vec<_>>>()?;
        for (part, cumulant) in self.parts.iter().zip(&own).filter(|_| own.len() > 1) {
            ensemble.note(|| Note::Added {
                deviation: part.deviation.clone(),
                order: n,
                cumulant: cumulant.clone(),
            });
        }
        Ok(field.sum(&own)?)
    }
}

impl Part {
    pub fn central(&mut self, ensemble: &mut Ensemble, field: &mut Field, n: u32) -> Result<Value> {
        if ensemble.suits_contraction(&self.terms, n) {
            self.cumulant(ensemble, field, n)?;
        }
        if let Some(known) = self.known.central.get(n as usize) {
            return Ok(known.clone());
        }
        let power = field.pow(&self.deviation, n.into())?;
        let terms = ensemble.degrees(field, &power)?.0;
        let central = ensemble.mean_of_terms(field, &terms)?;
        ensemble.note(|| Note::Expanded {
            deviation: self.deviation.clone(),
            order: n,
            central: central.clone(),
        });
        Ok(central)
    }

    pub fn cumulant(
        &mut self,
        ensemble: &mut Ensemble,
        field: &mut Field,
        n: u32,
    ) -> Result<Value> {
        for order in self.known.cumulants.len() as u32..=n {
            if ensemble.suits_contraction(&self.terms, order) {
                let cumulant = ensemble.contracted_cumulant(field, &self.terms, order)?;
                ensemble.note(|| Note::Contracted {
                    deviation: self.deviation.clone(),
                    order,
                    cumulant: cumulant.clone(),
                });
                self.known.push_cumulant(field, cumulant)?;
            } else {
                let central = self.central(ensemble, field, order)?;
                let rest =
                    lower_order_part(field, &self.known.cumulants, &self.known.central, order)?;
                self.known.cumulants.push(field.sub(&central, &rest)?);
                self.known.central.push(central);
            }
        }
        Ok(self.known.cumulants[n as usize].clone())
    }
}

impl Sequences {
    fn push_cumulant(&mut self, field: &mut Field, cumulant: Value) -> Result<()> {
        let rest = lower_order_part(
            field,
            &self.cumulants,
            &self.central,
            self.central.len() as u32,
        )?;
        self.central.push(field.add(&cumulant, &rest)?);
        self.cumulants.push(cumulant);
        Ok(())
    }
}

impl Ensemble {
    pub(super) fn covariance_of_terms(
        &mut self,
        field: &mut Field,
        first: Vec<Term>,
        second: Vec<Term>,
    ) -> Result<Value> {
        let tagged = first
            .into_iter()
            .map(|term| (true, term))
            .chain(second.into_iter().map(|term| (false, term)));
        let mut shares = Vec::new();
        for group in self.independent_groups(tagged.collect(), |entry| &entry.1.0) {
            let [ours, theirs] = [true, false].map(|side| {
                group
                    .iter()
                    .filter(|entry| entry.0 == side)
                    .map(|entry| entry.1.clone())
                    .collect::<Vec<_>>()
            });
            let sums = [field.sum_of_terms(&ours)?, field.sum_of_terms(&theirs)?];
            let means = [
                self.mean_of_terms(field, &ours)?,
                self.mean_of_terms(field, &theirs)?,
            ];
            let product = field.product(&sums)?;
            let terms = self.degrees(field, &product)?.0;
            shares.extend([self.mean_of_terms(field, &terms)?, -&field.product(&means)?]);
        }
        Ok(field.sum(&shares)?)
    }

    /// Groups things that each involve some inputs, so that the groups are independent.
    pub(super) fn independent_groups<T>(
        &self,
        things: Vec<T>,
        inputs: impl Fn(&T) -> &[(Var, u32)],
    ) -> Vec<Vec<T>> {
        let mut all: Vec<Var> = things
            .iter()
            .flat_map(&inputs)
            .map(|entry| entry.0)
            .collect();
        all.sort_unstable();
        all.dedup();
        let mut ties: Vec<(Var, Var)> = things
            .iter()
            .flat_map(|thing| inputs(thing).windows(2))
            .map(|pair| (pair[0].0, pair[1].0))
            .collect();
        for &input in &all {
            ties.extend(
                self.links
                    .get(&input)
                    .into_iter()
                    .flat_map(BTreeMap::keys)
                    .map(|&other| (input, other)),
            );
        }
        let dependent: Vec<Var> = all
            .iter()
            .copied()
            .filter(|&input| {
                self.law(input)
                    .is_some_and(|law| matches!(law.shape, Shape::Dependent))
            })
            .collect();
        ties.extend(dependent.windows(2).map(|pair| (pair[0], pair[1])));
        let components = connected_components(&all, ties.into_iter());
        let places: BTreeMap<Var, usize> = components
            .iter()
            .enumerate()
            .flat_map(|(place, members)| members.iter().map(move |&input| (input, place)))
            .collect();
        let mut groups: Vec<Vec<T>> = components.iter().map(|_| Vec::new()).collect();
        for thing in things {
            groups[places[&inputs(&thing)[0].0]].push(thing);
        }
        groups
    }
}
