//! Exact moments of expressions in the inputs.

mod centred;
mod existence;
mod general;
mod location;
mod majorant;
mod monomial;
mod normals;
mod note;
mod quadratic;
mod realise;
mod region;
mod working;

pub use region::Region;

use crate::law::shifted_moment;
use crate::{Failure, Law, Ledger, Moments, Result};
use centred::Centred;
use momex_algebra::{Field, Formula, Value, Var, binomial};
use note::Note;
use std::collections::{BTreeMap, HashMap};

/// Powers of inputs, in order.
type Powers = Vec<(Var, u32)>;

/// What a symbol stands for, if it is a moment that the inputs do not give.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Unknown {
    /// A moment of a `moments` input that was left out.
    NotGiven { input: Var, order: u32 },
    /// A joint moment of inputs of which only the covariance is declared.
    NotDetermined(Powers),
    /// A joint central moment of `dependent` inputs, which is a symbol in its own right.
    Joint(Powers),
}

/// Inputs, each a symbol of the field, and how they are jointly distributed.
#[derive(Clone, Debug, Default)]
pub struct Ensemble {
    inputs: BTreeMap<Var, Moments>,
    /// Declared correlations, under both of their inputs.
    links: BTreeMap<Var, BTreeMap<Var, Value>>,
    unknowns: BTreeMap<Var, Unknown>,
    /// Means of products of deviations.
    products: HashMap<Powers, Value>,
    centred: HashMap<Value, Centred>,
    /// For each input that has any, the inputs that its parameters depend on.
    parents: BTreeMap<Var, Vec<Var>>,
    /// The inputs that have been written in others.
    flat: HashMap<Var, Value>,
    /// Of expressions that are no polynomials, and of their independent factors.
    means_found: HashMap<Value, Value>,
    factor_means: HashMap<Value, Value>,
    /// How often normal inputs have been replaced on the way to the present term.
    changes_of_normals: u32,
    pub ledger: Ledger,
    /// `None` unless a working is wanted.
    notes: Option<Vec<Note>>,
}

impl Ensemble {
    pub fn add(&mut self, field: &mut Field, input: Var, law: Law) -> Result<()> {
        let mut parents = law.symbols(field);
        parents.retain(|symbol| self.inputs.contains_key(symbol));
        if !parents.is_empty() {
            self.parents.insert(input, parents);
        }
        if law.is_whole(field) {
            field.assume_integer(&Value::variable(input))?;
        }
        self.add_independent(input, law);
        Ok(())
    }

    /// For a law whose parameters are not inputs.
    pub fn add_independent(&mut self, input: Var, law: Law) {
        self.inputs.insert(input, Moments::new(law));
    }

    /// Each input that is correlated with this one, and the correlation.
    pub fn links_of(&self, input: Var) -> impl Iterator<Item = (Var, &Value)> {
        self.links
            .get(&input)
            .into_iter()
            .flatten()
            .map(|(&other, correlation)| (other, correlation))
    }

    pub fn has_parents(&self, input: Var) -> bool {
        self.parents.contains_key(&input)
    }

    /// Starts to note what is done, for [`Self::working`].
    pub fn keep_notes(&mut self) {
        self.notes = Some(Vec::new());
    }

    fn note(&mut self, note: impl FnOnce() -> Note) {
        if let Some(notes) = &mut self.notes {
            notes.extend(Some(note()).filter(|note| !notes.contains(note)));
        }
    }

    /// A value in the inputs that its moments are found from, and whether it is a polynomial in them.
    fn prepared(&mut self, field: &mut Field, y: &Value) -> Result<(Value, bool)> {
        let y = self.flattened(field, y)?;
        let is_polynomial = self.is_polynomial(field, &y);
        Ok((y, is_polynomial))
    }

    /// Comes before any moment that involves both.
    pub fn correlate(&mut self, first: Var, second: Var, correlation: Value) {
        self.links
            .entry(first)
            .or_default()
            .insert(second, correlation.clone());
        self.links
            .entry(second)
            .or_default()
            .insert(first, correlation);
    }

    pub fn law(&self, symbol: Var) -> Option<&Law> {
        self.inputs.get(&symbol).map(|moments| &moments.law)
    }

    pub fn unknown(&self, symbol: Var) -> Option<&Unknown> {
        self.unknowns.get(&symbol)
    }

    /// The first moment that a value rests on and that the inputs do not give.
    fn unknown_in(&self, field: &Field, value: &Value) -> Option<&Unknown> {
        field
            .symbols(value)
            .into_iter()
            .find_map(|symbol| self.unknown(symbol))
    }

    /// The inputs that a value depends on.
    pub fn inputs_of(&self, field: &Field, y: &Value) -> Vec<Var> {
        field
            .symbols(y)
            .into_iter()
            .filter(|symbol| self.inputs.contains_key(symbol))
            .collect()
    }

    pub fn mean(&mut self, field: &mut Field, y: &Value) -> Result<Value> {
        match self.prepared(field, y)? {
            (y, true) => self.with_centred(field, &y, 1, |_, _, centred| Ok(centred.mean.clone())),
            (y, false) => self.expect(field, &y),
        }
    }

    pub fn central(&mut self, field: &mut Field, y: &Value, n: u32) -> Result<Value> {
        match self.prepared(field, y)? {
            (y, true) => self.with_centred(field, &y, n, |ensemble, field, centred| {
                ensemble.note(|| Note::Central {
                    value: y.clone(),
                    order: n,
                });
                centred.central(ensemble, field, n)
            }),
            (y, false) => self.general_central(field, &y, n),
        }
    }

    pub fn cumulant(&mut self, field: &mut Field, y: &Value, n: u32) -> Result<Value> {
        match self.prepared(field, y)? {
            (y, _) if n == 1 => self.mean(field, &y),
            (y, true) => self.with_centred(field, &y, n, |ensemble, field, centred| {
                centred.cumulant(ensemble, field, n)
            }),
            (y, false) => Ok(self
                .general_cumulants(field, &y, n)?
                .swap_remove(n as usize)),
        }
    }

    pub fn raw(&mut self, field: &mut Field, y: &Value, n: u32) -> Result<Value> {
        let (y, is_polynomial) = self.prepared(field, y)?;
        if n == 0 {
            return Ok(1.into());
        } else if !is_polynomial {
            let power = field.pow(&y, n.into())?;
            return self.expect(field, &power);
        } else if let Some(input) = y
            .as_variable()
            .filter(|input| self.inputs.contains_key(input))
        {
            self.require_order(field, input, n.into())?;
            let moments = self.inputs.get_mut(&input).ok_or(Failure::NoRule)?;
            if let Some(raw) = moments.raw(field, &mut self.ledger, n)? {
                self.note(|| Note::RawOfInput { input, order: n });
                return Ok(raw);
            }
        }
        self.with_centred(field, &y, n, |ensemble, field, centred| {
            let central = (0..=n)
                .map(|k| centred.central(ensemble, field, k))
                .collect::<Result<Vec<_>>>()?;
            (2..=n).for_each(|order| {
                ensemble.note(|| Note::Central {
                    value: y.clone(),
                    order,
                })
            });
            shifted_moment(field, &central, &centred.mean)
        })
    }

    pub fn sd(&mut self, field: &mut Field, y: &Value) -> Result<Value> {
        let variance = self.central(field, y, 2)?;
        field.know_nonnegative(&variance)?;
        Ok(field.sqrt(&variance)?)
    }

    pub fn standardised(&mut self, field: &mut Field, y: &Value, n: u32) -> Result<Value> {
        let central = self.central(field, y, n)?;
        let (spread, power) = if n.is_multiple_of(2) {
            (self.central(field, y, 2)?, n / 2)
        } else {
            (self.sd(field, y)?, n)
        };
        let unit = field.pow(&nonzero(spread)?, power.into())?;
        Ok(field.div(&central, &unit)?)
    }

    pub fn covariance(&mut self, field: &mut Field, y: &Value, z: &Value) -> Result<Value> {
        let ((y, first_is_polynomial), (z, second_is_polynomial)) =
            (self.prepared(field, y)?, self.prepared(field, z)?);
        let (y, z) = (&y, &z);
        if !first_is_polynomial || !second_is_polynomial {
            let (means, product) = (
                [self.mean(field, y)?, self.mean(field, z)?],
                field.mul(y, z)?,
            );
            let terms = [self.mean(field, &product)?, -&field.product(&means)?];
            return Ok(field.sum(&terms)?);
        }
        self.require_product(field, y, z)?;
        let first = self.with_centred(field, y, 1, |_, _, centred| Ok(centred.terms()))?;
        let second = self.with_centred(field, z, 1, |_, _, centred| Ok(centred.terms()))?;
        self.covariance_of_terms(field, first, second)
    }

    pub fn correlation(&mut self, field: &mut Field, y: &Value, z: &Value) -> Result<Value> {
        let spreads = [nonzero(self.sd(field, y)?)?, nonzero(self.sd(field, z)?)?];
        let (covariance, unit) = (self.covariance(field, y, z)?, field.product(&spreads)?);
        Ok(field.div(&covariance, &unit)?)
    }

    /// Each input of `y` with its mean.
    pub fn means(&mut self, field: &mut Field, y: &Value) -> Result<Vec<(Var, Value)>> {
        let inputs = self.inputs_of(field, y);
        let mean = |input| {
            if !self.has_parents(input) {
                self.require_order(field, input, 1)?;
            }
            if self.has_parents(input) || self.written_out(field, input)?.is_some() {
                let value = self
                    .written_out(field, input)?
                    .unwrap_or(Value::variable(input));
                return Ok((input, self.mean(field, &value)?));
            }
            let moments = self.inputs.get_mut(&input).ok_or(Failure::NoRule)?;
            Ok((input, moments.mean(field, &mut self.ledger)?))
        };
        inputs.into_iter().map(mean).collect()
    }

    fn moments(&mut self, input: Var) -> Result<&mut Moments> {
        self.inputs.get_mut(&input).ok_or(Failure::NoRule)
    }

    /// Runs a step on `y` written in deviations, once its moments up to order `n` are known to exist.
    fn with_centred<T>(
        &mut self,
        field: &mut Field,
        y: &Value,
        n: u32,
        step: impl FnOnce(&mut Self, &mut Field, &mut Centred) -> Result<T>,
    ) -> Result<T> {
        let mut centred = match self.centred.remove(y) {
            Some(centred) => centred,
            None => Centred::new(self, field, y, n)?,
        };
        self.note(|| Note::Centred { value: y.clone() });
        let outcome = self
            .require_degrees(field, &[y], &centred.degrees, n)
            .and_then(|()| step(self, field, &mut centred));
        self.centred.insert(y.clone(), centred);
        outcome
    }
}

fn nonzero(spread: Value) -> Result<Value> {
    if spread.is_zero() {
        Err(Failure::does_not_exist("the variance is 0"))
    } else {
        Ok(spread)
    }
}

/// The cumulants of orders 2 and up, at their orders, from the central moments of orders 0 and up.
pub fn cumulants_of(field: &mut Field, central: &[Value]) -> Result<Vec<Value>> {
    let mut cumulants = vec![Value::from(0); 2];
    for (order, moment) in (0..).zip(central).skip(2) {
        let rest = lower_order_part(field, &cumulants, central, order)?;
        cumulants.push(field.sub(moment, &rest)?);
    }
    Ok(cumulants)
}

/// `Σ C(n − 1, k − 1) κ_k μ_(n−k)` for k from 2 to n − 2: what a central moment has beyond its cumulant.
fn lower_order_part(
    field: &mut Field,
    cumulants: &[Value],
    central: &[Value],
    n: u32,
) -> Result<Value> {
    let term = |k: u32| {
        field.product([
            &cumulants[k as usize],
            &central[(n - k) as usize],
            &binomial(n - 1, k - 1).into(),
        ])
    };
    let terms = (2..n.saturating_sub(1))
        .map(term)
        .collect::<momex_algebra::Result<Vec<_>>>()?;
    Ok(field.sum(&terms)?)
}

/// `X − mean(X)`.
fn deviation(field: &Field, input: Var) -> Formula {
    let name = Formula::name(field.name(input));
    name.clone().minus(Formula::Call("mean", vec![name]))
}
