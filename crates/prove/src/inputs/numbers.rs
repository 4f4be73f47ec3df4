//! From a declaration to numbers.

use super::standard::Standard;
use super::template::Template;
use super::{Missing, NumericInput, NumericPiece, placed, tuned};
use crate::engine::{Binding, Engine, Outcome, Stop};
use crate::estimate::sampler;
use momex_algebra::{Field, Point, Value};
use momex_derive::{Law, Shape};
use momex_numeric::{Distribution, DoubleDouble, Nature};
use momex_syntax::{Declaration, Input, Node, NodeId, Program, Span};
use num_rational::BigRational;
use num_traits::Zero;
use rustc_hash::FxHashMap;
use std::sync::{Arc, Mutex, OnceLock};

/// An irrational number is kept to this many bits.
pub(super) const BITS: u64 = 200;

/// Turns the inputs and constants of a program into numbers.
pub(crate) struct Numbers<'p> {
    pub(super) engine: Engine<'p>,
    bindings: FxHashMap<u32, Binding<'p>>,
    shapes: FxHashMap<Shape, Arc<Standard>>,
    /// Inputs mostly come in runs of one shape, and comparing is quicker than hashing.
    latest: Option<Arc<Standard>>,
    templates: Arc<Templates<'p>>,
    field: Arc<OnceLock<Mutex<Field>>>,
}

/// A distribution's name and its parameters', as they were written.
type Pattern<'p> = Vec<&'p str>;
/// Each with its shape, if that is the same at all parameters.
type Templates<'p> = FxHashMap<Pattern<'p>, (Template<'p>, Option<Arc<Standard>>)>;

/// Where a standard shape lies.
pub(super) struct Placed {
    pub location: BigRational,
    pub scale: BigRational,
    /// The scale as a double, if it is in range.
    pub size: Option<f64>,
    pub support: [Option<BigRational>; 2],
    pub centre: BigRational,
    pub is_normal: bool,
    pub shape: Arc<Standard>,
}

impl Placed {
    fn input(
        self,
        name: &'static str,
        parameters: Vec<(String, BigRational)>,
        pieces: Vec<NumericPiece>,
    ) -> NumericInput {
        NumericInput {
            name,
            parameters,
            pieces,
            is_normal: self.is_normal,
            location: DoubleDouble::from(&self.location),
            scale: self.size.unwrap_or(f64::INFINITY),
            mean: self.shape.mean.clone().map(|own| {
                if own.is_zero() {
                    self.location
                } else {
                    self.location + own * self.scale
                }
            }),
            sd: self.shape.sd.and_then(|own| {
                self.size
                    .map(|size| own * size)
                    .filter(|sd| sd.is_normal())
                    .ok_or(Missing::TooLarge)
            }),
            support: self.support,
            centre: self.centre,
            shape: self.shape,
        }
    }
}

/// An input as it was declared.
pub(super) struct Declared {
    pub name: &'static str,
    pub parameters: Vec<(String, BigRational)>,
    pieces: Vec<NumericPiece>,
    pub law: Law,
}

impl<'p> Numbers<'p> {
    pub fn new(engine: Engine<'p>) -> Self {
        Self {
            engine,
            bindings: FxHashMap::default(),
            shapes: FxHashMap::default(),
            latest: None,
            templates: Arc::default(),
            field: Arc::default(),
        }
    }

    /// Leaves the field to the inputs, for any higher moments that they are asked for.
    pub(super) fn finish(mut self) {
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

    pub(super) fn tabulated(&mut self, name: &str, law: &Law) -> Outcome<Distribution> {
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

    pub(super) fn declared(&mut self, index: u32) -> Outcome<Declared> {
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

    pub(super) fn input(&mut self, index: u32) -> Outcome<NumericInput> {
        self.by_template(index)
            .map_or_else(|| self.by_family(index), Ok)
    }

    /// Makes a template for each way of declaring that enough of these inputs share.
    pub(super) fn make_templates(&mut self, inputs: &[u32]) {
        const WORTH_A_TEMPLATE: usize = 5;
        let (program, mut templates) = (self.engine.program, FxHashMap::default());
        let mut counts = FxHashMap::<Pattern, usize>::default();
        let declared = |&index: &u32| {
            &program.declarations[program.inputs[index as usize].declaration as usize]
        };
        for run in inputs.chunk_by(|a, b| pattern(declared(a)).eq(pattern(declared(b)))) {
            let declaration = declared(&run[0]);
            let count = counts.entry(pattern(declaration).collect()).or_default();
            let is_due = (*count + 1..=*count + run.len()).contains(&WORTH_A_TEMPLATE);
            *count += run.len();
            self.engine.field.allow(Field::USUAL_WORK);
            if is_due
                && program.inputs[run[0] as usize].body.is_none()
                && let Ok(binding) = self.engine.binding(declaration, false)
                && let Some(template) = Template::new(&mut self.engine, binding)
            {
                let fixed = template.fixed_shape().map(|shape| self.shape(shape));
                templates.insert(pattern(declaration).collect(), (template, fixed));
            }
        }
        self.engine.field.share();
        self.templates = Arc::new(templates);
    }

    /// One that goes on from here by itself.
    pub(super) fn fork(&self) -> Self {
        Self {
            shapes: self.shapes.clone(),
            templates: self.templates.clone(),
            ..Self::new(self.engine.clone())
        }
    }

    pub(super) fn by_template(&mut self, index: u32) -> Option<NumericInput> {
        let (program, templates) = (self.engine.program, self.templates.clone());
        let input = &program.inputs[index as usize];
        let declaration = &program.declarations[input.declaration as usize];
        let (template, fixed) = templates.get(&Vec::from_iter(pattern(declaration)))?;
        input.body.is_none().then_some(())?;
        let values = input.arguments.iter().map(|&node| literal(program, node));
        let values = values.collect::<Option<Vec<_>>>()?;
        let placed = template.at(&values, || {
            fixed.clone().or_else(|| {
                self.engine.field.allow(Field::USUAL_WORK);
                let shape = template.shape_at(&mut self.engine.field, &values)?;
                Some(self.shape(shape))
            })
        })?;
        let names = template
            .binding
            .parameters
            .iter()
            .map(|&name| name.to_owned());
        Some(placed.input(
            template.binding.builtin?,
            names.zip(values).collect(),
            Vec::new(),
        ))
    }

    pub(super) fn by_family(&mut self, index: u32) -> Outcome<NumericInput> {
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
        let placed = Placed {
            location,
            scale,
            size: self.engine.field.to_f64(&law.scale),
            support: [low?, high?],
            centre,
            is_normal: law.is_normal(),
            shape: self.shape(law.shape),
        };
        Ok(placed.input(name, parameters, pieces))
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

fn pattern(declaration: &Declaration) -> impl Iterator<Item = &str> {
    let names = declaration.parameters.iter().map(|parameter| &*parameter.0);
    std::iter::once(&*declaration.distribution).chain(names)
}

/// A number as it was written, with its sign.
fn literal(program: &Program, node: NodeId) -> Option<BigRational> {
    let unsigned = |node| match program.node(node) {
        Node::Number(index) => Some(&program.numbers[index as usize]),
        _ => None,
    };
    match program.node(node) {
        Node::Negate(inner) => unsigned(inner).map(|number| -number),
        _ => unsigned(node).cloned(),
    }
}
