//! Inputs with numeric parameters, as numerical methods need them. Their moments are derived
//! exactly, once for each shape, and then rounded.

mod standard;

use crate::engine::{Binding, Engine, Outcome, Stop};
use crate::estimate::sampler;
use crate::numerical::Numerics;
use momex_algebra::{Field, Point, Value};
use momex_derive::{Law, Shape};
use momex_numeric::{Distribution, DoubleDouble, Nature, NoDensity, Piece};
use momex_syntax::{Diagnostic, Input, Node, NodeId, Program, Span};
use num_rational::BigRational;
use num_traits::Zero;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use standard::{Standard, lock};
use std::sync::{Arc, Mutex, OnceLock};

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
    /// Whether it is a normal, under whatever name.
    pub is_normal: bool,
    /// It is `location + scale × Z`, where Z has the shape.
    location: DoubleDouble,
    pub scale: f64,
    shape: Arc<Standard>,
}

impl NumericInput {
    /// Its numeric density and sampler. Fails if only its moments are known.
    pub fn distribution(&self) -> Result<Distribution, NoDensity> {
        match (
            tuned(self.name, &self.parameters, &self.pieces),
            &self.mean,
            self.sd,
        ) {
            (Err(NoDensity::OnlyMoments(_)), Ok(mean), Ok(sd)) if self.is_normal => {
                Ok(Distribution::standard_normal().affine(DoubleDouble::from(mean), sd))
            }
            (Err(NoDensity::OnlyMoments(_)), ..) => placed(
                self.name,
                self.shape.distribution()?,
                self.location,
                self.scale,
            ),
            (found, ..) => found,
        }
    }

    /// Where a model is expanded: at its mean, or failing that at its median.
    pub fn expansion_point(&self) -> BigRational {
        if let Ok(mean) = &self.mean {
            return mean.clone();
        }
        let median = self.distribution().ok().map(|known| known.quantile(0.5));
        // By symmetry it is mostly the centre, which is known exactly.
        let centre = DoubleDouble::from(&self.centre).value();
        median
            .filter(|median| (median - centre).abs() > 1e-9 * self.scale)
            .and_then(BigRational::from_float)
            .unwrap_or_else(|| self.centre.clone())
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

fn placed(
    name: &str,
    standard: Distribution,
    location: DoubleDouble,
    scale: f64,
) -> Result<Distribution, NoDensity> {
    match location.value().is_finite() && scale.is_normal() {
        true => Ok(standard.affine(location, scale)),
        false => Err(NoDensity::OutOfRange(name.to_owned())),
    }
}

/// The commonest families have samplers of their own, which are quicker than a table.
fn tuned(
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
            law,
        } = self.declared(index).ok()?;
        if let Ok(found) = tuned(name, &parameters, &pieces) {
            return Some(found);
        }
        let found = self.tabulated(name, &law).ok()?;
        (found.nature() == Nature::Continuous).then_some(found)
    }

    fn tabulated(&mut self, name: &str, law: &Law) -> Outcome<Distribution> {
        let location = DoubleDouble::from(&self.number(&law.location, Span::default())?);
        let field = &mut self.engine.field;
        let scale = field.to_f64(&law.scale).unwrap_or(f64::INFINITY);
        let found = sampler::of_shape(field, &law.shape)
            .and_then(|standard| placed(name, standard, location, scale));
        found.map_err(|cause| Stop::Undecided(cause.to_string()))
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
        self.refuse_random_parameters(input, span)?;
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

    /// The methods in doubles take inputs to be independent but for their correlations.
    fn refuse_random_parameters(&mut self, input: &Input, span: Span) -> Outcome<()> {
        let program = self.engine.program;
        let mut roots = input.arguments.clone();
        input
            .body
            .iter()
            .for_each(|body| body.for_each_node(&mut |node| roots.push(node)));
        roots.retain(|&node| !matches!(program.node(node), Node::Number(_)));
        let mut nodes = roots
            .iter()
            .flat_map(|&root| self.engine.subgraph(root, false));
        let parent = nodes.find_map(|node| match program.node(node) {
            Node::Input(parent) => Some(&program.inputs[parent as usize].name),
            _ => None,
        });
        parent.map_or(Ok(()), |parent| {
            let name = &input.name;
            Err(Stop::bad(
                span,
                format!("a parameter cannot depend on the input `{parent}` in a model that is propagated"),
                format!("write a location or a scale as a formula, as in `Z ~ normal(mean=0, sd=1)` and `{name} = {parent} + 0.1*Z`; or get the exact moments from `momex derive`, with `show sd({name})`"),
            ))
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
        let is_normal = law.is_normal();
        let known = self.shape(law.shape);
        Ok(NumericInput {
            name,
            parameters,
            pieces,
            is_normal,
            location: DoubleDouble::from(&location),
            scale: size.unwrap_or(f64::INFINITY),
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

/// A distribution whose parameters are numbers, tabulated from the density that defines it, even if
/// it has a sampler of its own.
pub struct Tabulated {
    pub parameters: Vec<(String, BigRational)>,
    pub distribution: Distribution,
}

impl Tabulated {
    pub fn new(written: &str) -> Result<Self, Diagnostic> {
        let program = momex_syntax::read_distribution(written)?;
        let mut numbers = Numbers::new(Engine::blank(&program));
        let tabulated = numbers.declared(0).and_then(|declared| {
            Ok(Self {
                distribution: numbers.tabulated(declared.name, &declared.law)?,
                parameters: declared.parameters,
            })
        });
        tabulated.map_err(|stop| stop.into_diagnostic(program.declarations[0].span))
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
