//! Inputs with numeric parameters, as numerical methods need them. Their moments are derived
//! exactly, once for each shape, and then rounded.

use crate::engine::{Binding, Engine, Outcome, Stop};
use crate::numerical::Numerics;
use momex_algebra::{Field, Point, Value};
use momex_derive::{Ensemble, Failure, Law, Moments, Shape};
use momex_numeric::{Distribution, DoubleDouble, NoDensity, Piece};
use momex_syntax::{Diagnostic, Input, NodeId, Program, Span};
use num_rational::BigRational;
use num_traits::{Signed, Zero};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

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
    /// The catalogue's name for the distribution, never an alias; `distribution` for the user's own.
    pub name: &'static str,
    pub parameters: Vec<(String, BigRational)>,
    /// For `piecewise`, in rising order.
    pub pieces: Vec<NumericPiece>,
    pub mean: Result<BigRational, Missing>,
    pub sd: Result<f64, Missing>,
    pub support: [Option<BigRational>; 2],
    /// The mode or the centre, or else the middle of a bounded support.
    pub centre: BigRational,
    shape: Arc<Standard>,
}

impl NumericInput {
    /// Its numeric density and sampler. Fails if only its moments are known.
    pub fn distribution(&self) -> Result<Distribution, NoDensity> {
        distribution(self.name, &self.parameters, &self.pieces)
    }

    /// The same only for inputs that differ in nothing but location and scale.
    pub fn shape(&self) -> usize {
        Arc::as_ptr(&self.shape).addr()
    }

    /// The n-th central moment over σⁿ.
    pub fn standardised(&self, n: u32) -> Result<f64, Missing> {
        self.shape.standardised(n)
    }
}

fn distribution(
    name: &str,
    parameters: &[(String, BigRational)],
    pieces: &[NumericPiece],
) -> Result<Distribution, NoDensity> {
    let piece = |piece: &NumericPiece| Piece {
        lower: piece.lower.clone(),
        upper: piece.upper.clone(),
        coefficients: piece.coefficients.clone(),
    };
    let parameters: Vec<_> = parameters
        .iter()
        .map(|(name, value)| (&**name, value.clone()))
        .collect();
    Distribution::new(
        name,
        &parameters,
        &pieces.iter().map(piece).collect::<Vec<_>>(),
    )
}

/// Second order needs the moments up to this one.
const USUAL_ORDER: u32 = 8;

/// A shape with no location or scale, and what has been derived of it.
#[derive(Debug)]
struct Standard {
    shape: Shape,
    mean: Result<BigRational, Missing>,
    sd: Result<f64, Missing>,
    standardised: Mutex<FxHashMap<u32, Result<f64, Missing>>>,
    /// The field that the shape is written in, once its batch is done.
    field: Arc<OnceLock<Mutex<Field>>>,
}

impl Standard {
    fn new(field: &mut Field, shape: Shape, later: Arc<OnceLock<Mutex<Field>>>) -> Self {
        let mut deriver = Deriver::new(field, &shape);
        let mean = deriver.moment(1).and_then(|mean| {
            deriver
                .field
                .approximate(&mean, &Point::new(), BITS)
                .ok_or(Missing::TooLarge)
        });
        let sd = deriver.moment(2).and_then(|variance| {
            let root =
                |field: &mut Field| field.sqrt(&variance).ok().and_then(|sd| field.to_f64(&sd));
            variance
                .as_rational()
                .and_then(square_root)
                .or_else(|| root(deriver.field))
                .ok_or(Missing::TooLarge)
        });
        let standardised = (2..=USUAL_ORDER)
            .map(|n| (n, deriver.standardised(n)))
            .collect();
        Self {
            shape,
            mean,
            sd,
            standardised: Mutex::new(standardised),
            field: later,
        }
    }

    fn standardised(&self, n: u32) -> Result<f64, Missing> {
        *lock(&self.standardised).entry(n).or_insert_with(|| {
            Deriver::new(
                &mut lock(self.field.get().ok_or(Missing::TooLarge)?),
                &self.shape,
            )
            .standardised(n)
        })
    }
}

/// Derives the moments of one shape.
struct Deriver<'f> {
    field: &'f mut Field,
    moments: Moments,
    /// It holds the ledger, and the inputs of a compound shape.
    ensemble: Ensemble,
    compound: Option<Value>,
}

impl<'f> Deriver<'f> {
    fn new(field: &'f mut Field, shape: &Shape) -> Self {
        Self {
            field,
            moments: Moments::new(Law::of_shape(shape.clone())),
            ensemble: Ensemble::default(),
            compound: None,
        }
    }

    /// The mean for order 1, and the central moment above it.
    fn moment(&mut self, n: u32) -> Result<Value, Missing> {
        self.field.allow(Field::USUAL_WORK);
        match self.derive(n) {
            Ok(moment) => moment.ok_or(Missing::NotGiven),
            Err(Failure::DoesNotExist { .. }) => Err(Missing::DoesNotExist),
            Err(_) => Err(Missing::TooLarge),
        }
    }

    fn derive(&mut self, n: u32) -> momex_derive::Result<Option<Value>> {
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

/// Turns the inputs and constants of a program into numbers.
pub(crate) struct Numbers<'p> {
    engine: Engine<'p>,
    bindings: FxHashMap<u32, Binding<'p>>,
    shapes: FxHashMap<Shape, Arc<Standard>>,
    /// Inputs mostly come in runs of one shape, and comparing is quicker than hashing.
    latest: Option<Arc<Standard>>,
    field: Arc<OnceLock<Mutex<Field>>>,
}

/// An input as it was declared.
struct Declared {
    name: &'static str,
    parameters: Vec<(String, BigRational)>,
    pieces: Vec<NumericPiece>,
    law: Law,
}

impl<'p> Numbers<'p> {
    pub fn new(engine: Engine<'p>) -> Self {
        Self {
            engine,
            bindings: FxHashMap::default(),
            shapes: FxHashMap::default(),
            latest: None,
            field: Arc::default(),
        }
    }

    /// Leaves the field to the inputs, for any higher moments that they are asked for.
    fn finish(mut self) {
        self.engine.field.forget();
        self.field.get_or_init(|| Mutex::new(self.engine.field));
    }

    /// An input's numeric density, if it has one, without the work of deriving its moments.
    pub fn distribution(&mut self, index: u32) -> Option<Distribution> {
        let Declared {
            name,
            parameters,
            pieces,
            ..
        } = self.declared(index).ok()?;
        distribution(name, &parameters, &pieces).ok()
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

    fn declared(&mut self, index: u32) -> Outcome<Declared> {
        self.engine.field.allow(Field::USUAL_WORK);
        let program = self.engine.program;
        let input = &program.inputs[index as usize];
        let declaration = &program.declarations[input.declaration as usize];
        let binding = match self.bindings.remove(&input.declaration) {
            Some(binding) => binding,
            None => self.engine.binding(declaration, input.body.is_some())?,
        };
        let (span, mut parameters) = (declaration.span, Vec::new());
        for (&name, &node) in binding.parameters.iter().zip(&input.arguments) {
            let value = self.engine.constant(node, "a parameter")?;
            parameters.push((name.to_owned(), self.number(&value, span)?));
        }
        let law = self.engine.bound_law(index, &binding)?;
        let (name, mut pieces) = (binding.builtin.unwrap_or("distribution"), Vec::new());
        if let ("piecewise", Shape::Density(density)) = (name, &law.shape)
            && let Some(exact) = density.polynomial_pieces()
        {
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
        if program.declarations.len() < program.inputs.len() {
            self.bindings.insert(input.declaration, binding);
        }
        Ok(Declared {
            name,
            parameters,
            pieces,
            law,
        })
    }

    fn input(&mut self, index: u32) -> Outcome<NumericInput> {
        let (
            Declared {
                name,
                parameters,
                pieces,
                law,
            },
            program,
        ) = (self.declared(index)?, self.engine.program);
        let span = program.declarations[program.inputs[index as usize].declaration as usize].span;
        for symbol in law.symbols(&self.engine.field) {
            self.number(&Value::variable(symbol), span)?;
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
        Ok(NumericInput {
            name,
            parameters,
            pieces,
            mean: known.mean.clone().map(|own| {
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
            shape: known,
        })
    }

    fn shape(&mut self, shape: Shape) -> Arc<Standard> {
        if let Some(known) = self.latest.as_ref().filter(|latest| latest.shape == shape) {
            return known.clone();
        }
        let known = self.shapes.entry(shape).or_insert_with_key(|shape| {
            self.engine.field.forget();
            Arc::new(Standard::new(
                &mut self.engine.field,
                shape.clone(),
                self.field.clone(),
            ))
        });
        self.latest.insert(known.clone()).clone()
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
            engine.numerics = Numerics::estimating(Numerics::SHOWN_BITS);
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
                Ok(Arc::new(input))
            };
            let derived = batch
                .iter()
                .map(one)
                .collect::<Result<Vec<_>, Diagnostic>>();
            numbers.finish();
            derived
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
            input.body.as_ref().map(|_| index),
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
