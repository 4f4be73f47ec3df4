//! Inputs with numeric parameters, as numerical methods need them. Their moments are derived
//! exactly, once for each shape, and then rounded.

use crate::engine::{Binding, Engine, Outcome, Stop};
use momex_algebra::{Field, Point, Relation, Value};
use momex_derive::{Law, Moments, Shape};
use momex_numeric::{Distribution, DoubleDouble, NoDensity, Piece};
use momex_syntax::{Diagnostic, Input, NodeId, Program, Span};
use num_rational::BigRational;
use num_traits::{Signed, Zero};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// An irrational number is kept to this many bits.
const BITS: u64 = 200;

/// Why an input has no such moment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Missing {
    DoesNotExist,
    /// A `moments` input leaves it out, or the input is `dependent`.
    NotGiven,
    /// It is beyond the range of doubles, or beyond a limit of the exact engine.
    TooLarge,
}

/// A polynomial piece of a density that is not normalised, with its coefficients from the constant up.
#[derive(Clone, Debug)]
pub struct NumericPiece {
    pub lower: BigRational,
    pub upper: BigRational,
    pub coefficients: Vec<BigRational>,
}

/// Numbers are exact, or good to 200 bits.
#[derive(Clone, Debug)]
pub struct NumericInput {
    /// The catalogue's name for the distribution, never an alias.
    pub name: &'static str,
    pub parameters: Vec<(&'static str, BigRational)>,
    /// For `piecewise`, in rising order.
    pub pieces: Vec<NumericPiece>,
    pub mean: Result<BigRational, Missing>,
    pub sd: Result<f64, Missing>,
    pub support: [Option<BigRational>; 2],
    /// The mode or the centre, or else the middle of a bounded support.
    pub centre: BigRational,
    shape: Arc<Mutex<Standard>>,
}

impl NumericInput {
    /// Its numeric density and sampler. Fails if only its moments are known.
    pub fn distribution(&self) -> Result<Distribution, NoDensity> {
        let piece = |piece: &NumericPiece| Piece {
            lower: piece.lower.clone(),
            upper: piece.upper.clone(),
            coefficients: piece.coefficients.clone(),
        };
        let pieces: Vec<Piece> = self.pieces.iter().map(piece).collect();
        Distribution::new(self.name, &self.parameters, &pieces)
    }

    /// The same only for inputs that differ in nothing but location and scale.
    pub fn shape(&self) -> usize {
        Arc::as_ptr(&self.shape).addr()
    }

    /// The n-th central moment over σⁿ.
    pub fn standardised(&self, n: u32) -> Result<f64, Missing> {
        lock(&self.shape).standardised(n)
    }
}

/// A shape with no location or scale, and what has been derived of it.
#[derive(Debug)]
struct Standard {
    field: Field,
    moments: Moments,
    standardised: FxHashMap<u32, Result<f64, Missing>>,
}

impl Standard {
    /// The mean for order 1, and the central moment above it.
    fn moment(&mut self, n: u32) -> Result<Value, Missing> {
        let (field, moments) = (&mut self.field, &mut self.moments);
        field.allow(Field::USUAL_WORK);
        let mut derive = || -> momex_derive::Result<_> {
            if let Some(tail) = moments.law.shape.tail_index(field)? {
                let room = field.sub(&tail, &i64::from(n).into())?;
                if !field.holds(&room, Relation::Positive) {
                    return Ok(Err(Missing::DoesNotExist));
                }
            }
            Ok(if n == 1 {
                Some(moments.mean(field)?)
            } else {
                moments.central(field, n)?
            }
            .ok_or(Missing::NotGiven))
        };
        derive().unwrap_or(Err(Missing::TooLarge))
    }

    fn number(&mut self, n: u32) -> Result<BigRational, Missing> {
        let value = self.moment(n)?;
        self.field
            .approximate(&value, &Point::new(), BITS)
            .ok_or(Missing::TooLarge)
    }

    fn standardised(&mut self, n: u32) -> Result<f64, Missing> {
        if let Some(known) = self.standardised.get(&n) {
            return *known;
        }
        let mut derive = || {
            let (variance, central) = (
                self.moment(2)?,
                if n == 1 { 0.into() } else { self.moment(n)? },
            );
            if let Some(found) = rational_ratio(&central, &variance, n) {
                return Ok(found);
            }
            let unit = self
                .field
                .power(&variance, &momex_algebra::ratio(-i64::from(n), 2).into());
            let ratio = unit.and_then(|unit| self.field.mul(&central, &unit)).ok();
            ratio
                .and_then(|ratio| self.field.to_f64(&ratio))
                .ok_or(Missing::TooLarge)
        };
        let found = derive();
        self.standardised.insert(n, found);
        found
    }

    /// Derives all that second order needs, and drops the working, which takes far more memory.
    fn settle(&mut self) {
        if !self.standardised.contains_key(&8) {
            (2..=8).for_each(|n| _ = self.standardised(n));
            self.moments = Moments::new(self.moments.law.clone());
            self.field.forget();
        }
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
fn rational_ratio(central: &Value, variance: &Value, n: u32) -> Option<f64> {
    let (central, variance) = (central.as_rational()?, variance.as_rational()?);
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

/// A shape, with its own mean and sd.
#[derive(Clone)]
struct Known {
    standard: Arc<Mutex<Standard>>,
    mean: Result<BigRational, Missing>,

    sd: Result<f64, Missing>,
}

/// Turns the inputs and constants of a program into numbers.
pub(crate) struct Numbers<'p> {
    engine: Engine<'p>,
    bindings: FxHashMap<u32, Binding>,
    shapes: FxHashMap<Shape, Known>,
    /// Inputs mostly come in runs of one shape, and comparing is quicker than hashing.
    latest: Option<(Shape, Known)>,
}

impl<'p> Numbers<'p> {
    pub fn new(engine: Engine<'p>) -> Self {
        Self {
            engine,
            bindings: FxHashMap::default(),
            shapes: FxHashMap::default(),
            latest: None,
        }
    }

    /// The value of a node that depends on no input.
    pub fn constant(&mut self, node: NodeId) -> Outcome<BigRational> {
        self.engine.field.allow(Field::USUAL_WORK);
        let value = self.engine.constant(node, "this")?;
        self.number(&value, self.engine.program.span(node))
    }

    fn number(&mut self, value: &Value, span: Span) -> Outcome<BigRational> {
        if let Some(number) = value.as_rational() {
            return Ok(number.clone());
        }
        if let Some(&symbol) = self.engine.field.symbols(value).first() {
            let (name, span, near) = self.engine.stray_symbol(symbol, span);
            let help = near.map_or_else(
                || format!("give it a value, as in `{name} = 1.5`"),
                |near| format!("did you mean `{near}`?"),
            );
            return Err(Stop::bad(
                span,
                format!("`{name}` is not defined, and a number is needed here"),
                help,
            ));
        }
        let number = self.engine.field.approximate(value, &Point::new(), BITS);
        number.ok_or_else(|| {
            Stop::bad(
                span,
                "this number is out of range, or not defined",
                "check its exponent and its units",
            )
        })
    }

    pub fn input(&mut self, index: u32) -> Outcome<NumericInput> {
        self.engine.field.allow(Field::USUAL_WORK);
        let program = self.engine.program;
        let input = &program.inputs[index as usize];
        let declaration = &program.declarations[input.declaration as usize];
        let binding = match self.bindings.remove(&input.declaration) {
            Some(binding) => binding,
            None => Binding::new(declaration).map_err(|fault| Stop::Bad(Box::new(fault)))?,
        };
        let arguments = self.engine.arguments(input, &binding)?;
        let span = declaration.span;
        let parameters = arguments
            .named
            .iter()
            .map(|(name, value)| Ok((*name, self.number(value, span)?)))
            .collect::<Outcome<_>>()?;
        let law = self.engine.law_from(input, &binding, &arguments)?;
        let mut pieces = Vec::new();
        if let (Some(_), Shape::Pieces(exact)) = (&input.piecewise, &law.shape) {
            for piece in exact {
                let coefficients = piece
                    .coefficients
                    .iter()
                    .map(|coefficient| self.number(coefficient, span))
                    .collect::<Outcome<_>>()?;
                pieces.push(NumericPiece {
                    lower: self.number(&piece.lower, span)?,
                    upper: self.number(&piece.upper, span)?,
                    coefficients,
                });
            }
        }
        let (location, scale) = (
            self.number(&law.location, span)?,
            self.number(&law.scale, span)?,
        );
        let [low, high] = law
            .support(&mut self.engine.field)?
            .map(|end| end.map(|end| self.number(&end, span)).transpose());
        let centre = law.centre(&mut self.engine.field)?;
        let centre = self.number(&centre, span)?;
        let size = self.engine.field.to_f64(&law.scale);
        let known = self.shape(law.shape);
        let name = binding.family.name;
        if program.declarations.len() < program.inputs.len() {
            self.bindings.insert(input.declaration, binding);
        }
        Ok(NumericInput {
            name,
            parameters,
            pieces,
            mean: known.mean.map(|own| {
                if own.is_zero() {
                    location
                } else {
                    location + own * scale
                }
            }),

            sd: known.sd.and_then(|own| {
                size.map(|size| own * size)
                    .filter(|sd| sd.is_normal())
                    .ok_or(Missing::TooLarge)
            }),
            support: [low?, high?],
            centre,
            shape: known.standard,
        })
    }

    fn shape(&mut self, shape: Shape) -> Known {
        if let Some((_, known)) = self.latest.as_ref().filter(|latest| latest.0 == shape) {
            return known.clone();
        } else if let Some(known) = self.shapes.get(&shape) {
            self.latest = Some((shape, known.clone()));
            return known.clone();
        }
        self.engine.field.forget();
        let mut standard = Standard {
            field: self.engine.field.clone(),
            moments: Moments::new(Law::of_shape(shape.clone())),
            standardised: FxHashMap::default(),
        };
        let sd = standard.moment(2).and_then(|variance| {
            if let Some(sd) = variance.as_rational().and_then(square_root) {
                return Ok(sd);
            }
            let sd = standard.field.sqrt(&variance).ok();
            sd.and_then(|sd| standard.field.to_f64(&sd))
                .ok_or(Missing::TooLarge)
        });
        let known = Known {
            mean: standard.number(1),

            sd,
            standard: Arc::new(Mutex::new(standard)),
        };
        self.shapes.insert(shape, known.clone());
        known
    }
}

/// All the inputs of a program whose parameters are numbers.
pub struct Inputs<'p> {
    inputs: Vec<Arc<NumericInput>>,
    numbers: Mutex<Numbers<'p>>,
}

impl<'p> Inputs<'p> {
    pub fn new(program: &'p Program) -> Result<Self, Diagnostic> {
        let numbers = || {
            let mut engine = Engine::blank(program);
            engine.may_estimate = true;
            Numbers::new(engine)
        };
        let derive = |batch: &[u32]| {
            let mut numbers = numbers();
            let one = |&index: &u32| {
                let declaration =
                    &program.declarations[program.inputs[index as usize].declaration as usize];
                let input = numbers
                    .input(index)
                    .map_err(|stop| stop.into_diagnostic(declaration.span))?;
                lock(&input.shape).settle();
                Ok(Arc::new(input))
            };
            batch
                .iter()
                .map(one)
                .collect::<Result<Vec<_>, Diagnostic>>()
        };
        let (distinct, places) = distinct_inputs(program);
        // The batches do not depend on the threads, so neither does which inputs share a shape.
        let batches = distinct.par_chunks(distinct.len().div_ceil(16).max(8));
        let derived = match batches.map(derive).collect::<Result<Vec<_>, _>>() {
            Ok(batches) => batches.concat(),
            // In one batch, the first fault is found, and parameters can build on earlier ones.
            Err(_) => derive(&distinct)?,
        };
        Ok(Self {
            inputs: places.iter().map(|&place| derived[place].clone()).collect(),
            numbers: Mutex::new(numbers()),
        })
    }

    /// Inputs that are declared alike share one value.
    pub fn get(&self, index: u32) -> &Arc<NumericInput> {
        &self.inputs[index as usize]
    }

    /// The value of a node that depends on no input, as `1/3` and `mean(X)` do not.
    pub fn constant(&self, node: NodeId) -> Result<BigRational, Diagnostic> {
        let mut numbers = lock(&self.numbers);
        numbers
            .constant(node)
            .map_err(|stop| stop.into_diagnostic(numbers.engine.program.span(node)))
    }
}

/// The first of each set of inputs that are declared alike, and each input's place in that list.
fn distinct_inputs(program: &Program) -> (Vec<u32>, Vec<usize>) {
    let (mut alike, mut distinct) = (FxHashMap::default(), Vec::new());
    let place = |(index, input): (u32, &Input)| {
        let declaration = &program.declarations[input.declaration as usize];
        let names = declaration.parameters.iter().map(|parameter| &*parameter.0);
        let arguments = names.zip(input.arguments.iter().map(|&node| program.node(node)));
        let key = (
            &declaration.distribution,
            Vec::from_iter(arguments),
            input.piecewise.as_ref().map(|_| index),
        );
        *alike.entry(key).or_insert_with(|| {
            distinct.push(index);
            distinct.len() - 1
        })
    };
    let places = (0..).zip(&program.inputs).map(place).collect();
    (distinct, places)
}

/// Only caches are guarded, and they stay valid whatever became of another thread.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
