//! A shape with no location or scale, and what has been found of it.

use super::{Missing, numbers::BITS};
use crate::estimate::sampler;
use crate::numerical::Numerics;
use momex_algebra::{Field, Point, Value};
use momex_derive::{Ensemble, Failure, Law, Moments, Shape};
use momex_numeric::quadrature::Status;
use momex_numeric::{Distribution, DoubleDouble, NoDensity, general};
use num_rational::BigRational;
use num_traits::{Signed, Zero};
use rustc_hash::FxHashMap;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

/// Second order needs the moments up to this one.
const USUAL_ORDER: u32 = 8;
/// A closed form that takes more work than this is dearer than a table of the density.
const QUICK_WORK: u64 = Field::USUAL_WORK / 50;

type Table = OnceLock<Result<Distribution, NoDensity>>;

#[derive(Debug)]
pub(super) struct Standard {
    pub shape: Shape,
    pub mean: Result<BigRational, Missing>,
    pub sd: Result<f64, Missing>,
    standardised: Mutex<FxHashMap<u32, Result<f64, Missing>>>,
    table: Table,
    /// The field that the shape is written in, once its batch is done.
    field: Arc<OnceLock<Mutex<Field>>>,
}

impl Standard {
    pub fn new(field: &mut Field, shape: Shape, later: Arc<OnceLock<Mutex<Field>>>) -> Self {
        let table = Table::new();
        let mut deriver = Deriver::new(field, &shape, &table);
        let (mean, sd) = (deriver.mean(), deriver.sd());
        let standardised = (2..=USUAL_ORDER)
            .map(|n| (n, deriver.standardised(n)))
            .collect();
        Self {
            shape,
            mean,
            sd,
            standardised: Mutex::new(standardised),
            table,
            field: later,
        }
    }

    pub fn distribution(&self) -> Result<Distribution, NoDensity> {
        let field = self
            .field
            .get()
            .expect("inputs are handed out when their batch is done");
        let mut field = lock(field);
        self.table
            .get_or_init(|| sampler::of_shape(&mut field, &self.shape))
            .clone()
    }

    pub fn standardised(&self, n: u32) -> Result<f64, Missing> {
        *lock(&self.standardised).entry(n).or_insert_with(|| {
            let mut field = lock(self.field.get().ok_or(Missing::TooLarge)?);
            Deriver::new(&mut field, &self.shape, &self.table).standardised(n)
        })
    }
}

/// Finds the moments of one shape: in closed form if that is quick, then from its table if that reaches
/// far enough into its tails, and last as enclosures. Only the exact engine says that one does not exist.
struct Deriver<'f> {
    field: &'f mut Field,
    table: &'f Table,
    moments: Moments,
    /// It holds the ledger, and the inputs of a compound shape.
    ensemble: Ensemble,
    compound: Option<Value>,
    /// The mean and the central moments so far, by order.
    known: FxHashMap<u32, Result<Value, Missing>>,
    /// The lowest order that had no quick closed form.
    slow_from: u32,
}

impl<'f> Deriver<'f> {
    fn new(field: &'f mut Field, shape: &Shape, table: &'f Table) -> Self {
        Self {
            field,
            table,
            moments: Moments::new(Law::of_shape(shape.clone())),
            ensemble: Ensemble::default(),
            compound: None,
            known: FxHashMap::default(),
            slow_from: u32::MAX,
        }
    }

    fn mean(&mut self) -> Result<BigRational, Missing> {
        let mean = self.moment(1)?;
        self.field
            .approximate(&mean, &Point::new(), BITS)
            .ok_or(Missing::TooLarge)
    }

    fn sd(&mut self) -> Result<f64, Missing> {
        let variance = self.moment(2)?;
        let exact = |field: &mut Field| field.sqrt(&variance).ok().and_then(|sd| field.to_f64(&sd));
        self.number(&variance)
            .as_ref()
            .and_then(square_root)
            .or_else(|| exact(self.field))
            .ok_or(Missing::TooLarge)
    }

    fn number(&mut self, value: &Value) -> Option<BigRational> {
        self.field.allow(Field::USUAL_WORK);
        self.field.approximate(value, &Point::new(), 72)
    }

    /// The mean for order 1, and the central moment above it.
    fn moment(&mut self, n: u32) -> Result<Value, Missing> {
        let is_absent = |(&order, known): (&u32, &Result<_, _>)| {
            order < n && *known == Err(Missing::DoesNotExist)
        };
        if let Some(known) = self.known.get(&n) {
            return known.clone();
        } else if self.known.iter().any(is_absent) {
            return Err(Missing::DoesNotExist);
        }
        let mut found = Err(Missing::TooLarge);
        if n < self.slow_from {
            found = self.exactly(n, false);
        }
        if found == Err(Missing::TooLarge) {
            self.slow_from = self.slow_from.min(n);
            found = self.tabulated(n).map_or_else(|| self.exactly(n, true), Ok);
        }
        self.known.insert(n, found.clone());
        found
    }

    fn tabulated(&mut self, n: u32) -> Option<Value> {
        let table = self
            .table
            .get_or_init(|| sampler::of_shape(self.field, &self.moments.law.shape));
        let table = table.as_ref().ok()?;
        let found = general::moments(table, n as usize)
            .pop()
            .filter(|found| found.status == Status::Converged)?;
        // A narrow peak far from 0 has a mean that a double cannot place.
        let value = if n == 1 {
            general::mean(table)
        } else {
            found.value.into()
        };
        (value.value().is_normal() || n % 2 == 1)
            .then(|| value.to_rational())?
            .map(Value::from)
    }

    fn exactly(&mut self, n: u32, is_patient: bool) -> Result<Value, Missing> {
        self.field.allow(if is_patient {
            Field::USUAL_WORK
        } else {
            QUICK_WORK
        });
        match self.derive(n, is_patient) {
            Ok(moment) => moment.ok_or(Missing::NotGiven),
            Err(Failure::DoesNotExist { .. }) => Err(Missing::DoesNotExist),
            Err(_) => Err(Missing::TooLarge),
        }
    }

    fn derive(&mut self, n: u32, may_enclose: bool) -> momex_derive::Result<Option<Value>> {
        let (field, ensemble, moments) = (&mut *self.field, &mut self.ensemble, &mut self.moments);
        if matches!(moments.law.shape, Shape::Compound { .. }) && self.compound.is_none() {
            let input = field.symbol("X");
            ensemble.add(field, input, moments.law.clone())?;
            self.compound = Some(Value::variable(input));
        }
        let moment = match &self.compound {
            Some(x) => Some(if n == 1 {
                ensemble.mean(field, x)?
            } else {
                ensemble.central(field, x, n)?
            }),
            None => {
                moments.require(field, &mut ensemble.ledger, n.into(), |_| String::new())?;
                if n == 1 {
                    Some(moments.mean(field, &mut ensemble.ledger)?)
                } else {
                    moments.central(field, &mut ensemble.ledger, n)?
                }
            }
        };
        let goal = Numerics::enclosing(Numerics::SHOWN_BITS).goal();
        moment
            .map(|moment| {
                if !may_enclose && !ensemble.ledger.integrals_in(field, &moment).is_empty() {
                    return Err(Failure::NoRule);
                }
                ensemble
                    .ledger
                    .enclosed(field, &moment, goal)?
                    .ok_or(Failure::NoRule)
            })
            .transpose()
    }

    fn standardised(&mut self, n: u32) -> Result<f64, Missing> {
        let (variance, central) = (
            self.moment(2)?,
            if n == 1 { 0.into() } else { self.moment(n)? },
        );
        let numbers = self.number(&central).zip(self.number(&variance));
        if let Some(found) =
            numbers.and_then(|(central, variance)| rational_ratio(&central, &variance, n))
        {
            return Ok(found);
        }
        let unit = self
            .field
            .power(&variance, &momex_algebra::ratio(-i64::from(n), 2).into());
        let ratio = unit.and_then(|unit| self.field.mul(&central, &unit)).ok();
        ratio
            .and_then(|ratio| self.field.to_f64(&ratio))
            .ok_or(Missing::TooLarge)
    }
}

/// The square root of a number whose 32 digits are all within the range of doubles.
fn square_root(square: &BigRational) -> Option<f64> {
    let square = DoubleDouble::from(square);
    (1e-280..1e280)
        .contains(&square.value())
        .then(|| square.sqrt().value())
}

/// `central / variance^(n/2)` for rationals of moderate size. An exact root would cost a factorisation.
fn rational_ratio(central: &BigRational, variance: &BigRational, n: u32) -> Option<f64> {
    if !variance.is_positive() || variance.numer().bits().max(variance.denom().bits()) > 2000 {
        return None;
    } else if central.is_zero() {
        return Some(0.0);
    }
    let square = BigRational::new_raw(
        central.numer().pow(2) * variance.denom().pow(n),
        central.denom().pow(2) * variance.numer().pow(n),
    );
    square_root(&square).map(|size| if central.is_negative() { -size } else { size })
}

/// Only caches are guarded, and they stay valid whatever became of another thread.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
