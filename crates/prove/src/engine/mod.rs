//! Evaluates a program exactly. An engine is set up once with the domain that the inputs and
//! assumptions give, and cloned for each claim, so that no claim's conditions or limits touch another.

mod correlation;
mod declaration;
mod evaluate;
mod numerical;
mod quantity;
mod stop;
mod taylor;

pub(crate) use declaration::Binding;
pub(crate) use quantity::described;
pub(crate) use stop::Outcome;
pub use stop::Stop;

use crate::Exact;
use momex_algebra::{Constraint, Field, Relation, Value, Var};
use momex_derive::{Ensemble, Law};
use momex_syntax::{Diagnostic, NodeId, Program, Span, nearest};
use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, OnceLock};

/// A suggestion is not worth more comparisons than this for each claim.
const MAX_COMPARED_NAMES: usize = 2000;
const MAX_INPUTS: usize = 100_000;
const MAX_CORRELATIONS: usize = 100_000;

/// What all clones of an engine have in common.
#[derive(Default)]
struct Shared {
    values: HashMap<NodeId, Value>,
    laws: HashMap<u32, Law>,
}

#[derive(Clone)]
pub(crate) struct Engine<'p> {
    pub program: &'p Program,
    pub field: Field,
    pub ensemble: Ensemble,
    /// Whether a quantity with no exact route may be found by quadrature.
    pub may_estimate: bool,
    /// How each estimate was made.
    pub estimates: Vec<String>,
    shared: Arc<Shared>,
    values: HashMap<NodeId, Value>,
    laws: HashMap<u32, Law>,
    /// The program's index of each input in use.
    inputs: BTreeMap<Var, u32>,
    /// For each input, the correlations that name it.
    correlations_of: Arc<OnceLock<HashMap<u32, Vec<usize>>>>,
    /// The correlations taken up so far, with `false` while one is being evaluated.
    linked: HashMap<usize, bool>,
    has_taylor: bool,
    /// What the Taylor expansions so far need of the symbols.
    expandable: Vec<String>,
}

impl<'p> Engine<'p> {
    /// An engine that has read no statement yet.
    pub fn blank(program: &'p Program) -> Self {
        Self {
            program,
            field: Field::default(),
            ensemble: Ensemble::default(),
            may_estimate: false,
            estimates: Vec::new(),
            shared: Arc::default(),
            values: HashMap::new(),
            laws: HashMap::new(),
            inputs: BTreeMap::new(),
            correlations_of: Arc::default(),
            linked: HashMap::new(),
            has_taylor: false,
            expandable: Vec::new(),
        }
    }

    /// An engine whose domain is what the assumptions, the inputs and the correlations require.
    pub fn new(program: &'p Program) -> Result<Self, Diagnostic> {
        let too_many = |span, limit, what| {
            let message = format!("this is over the limit of {limit} {what} in exact results");
            Err(Diagnostic::new(span, message)
                .help("use fewer; four inputs prove a second-order formula for any number"))
        };
        if let Some(input) = program.inputs.get(MAX_INPUTS) {
            return too_many(input.span, MAX_INPUTS, "inputs");
        }
        if let Some(correlation) = program.correlations.get(MAX_CORRELATIONS) {
            return too_many(correlation.span, MAX_CORRELATIONS, "correlations");
        }
        let mut engine = Self::blank(program);
        engine.field.allow(2 * Field::USUAL_WORK);
        engine.read_assumptions()?;
        let mut alike = HashMap::<_, Law>::new();
        for (index, input) in (0..).zip(&program.inputs) {
            let key = (
                input.declaration,
                &input.arguments,
                input.piecewise.as_ref().map(|_| index),
            );
            let law = match alike.get(&key) {
                Some(law) => law.clone(),
                None => engine
                    .law(index)
                    .map_err(|stop| stop.into_diagnostic(input.span))?,
            };
            engine.keep_defined(program.declarations[input.declaration as usize].span)?;
            alike.insert(key, law.clone());
            engine.laws.insert(index, law);
        }
        engine.require_consistent_correlations()?;
        engine.field.share();
        engine.field.allow(Field::USUAL_WORK);
        engine.shared = Arc::new(Shared {
            values: std::mem::take(&mut engine.values),
            laws: std::mem::take(&mut engine.laws),
        });
        Ok(engine)
    }

    fn read_assumptions(&mut self) -> Result<(), Diagnostic> {
        let mut pending = Vec::new();
        for assumption in &self.program.assumptions {
            let read = |engine: &mut Self| {
                let sides = [
                    engine.constant_at(assumption.left, "an assumption", assumption.span)?,
                    -&engine.constant_at(assumption.right, "an assumption", assumption.span)?,
                ];
                Ok(engine.field.sum(&sides)?)
            };
            let difference =
                read(self).map_err(|stop: Stop| stop.into_diagnostic(assumption.span))?;
            let relation = match assumption.relation {
                momex_syntax::Relation::Greater => Relation::Positive,
                momex_syntax::Relation::GreaterOrEqual => Relation::NonNegative,
                momex_syntax::Relation::NotEqual => Relation::NonZero,
            };
            self.keep_defined(assumption.span)?;
            pending.push((
                Constraint {
                    value: difference,
                    relation,
                },
                assumption.span,
            ));
        }
        // Plain ones first, as they may settle the signs of the others' factors.
        pending.sort_by_key(|entry| entry.0.value.size());
        pending
            .iter()
            .try_for_each(|(constraint, span)| self.narrow(constraint, *span))
    }

    /// Narrows the domain to where what has been evaluated is real and finite.
    fn keep_defined(&mut self, span: Span) -> Result<(), Diagnostic> {
        self.take_requirements(false)
            .iter()
            .try_for_each(|requirement| self.narrow(requirement, span))
    }

    fn narrow(&mut self, constraint: &Constraint, span: Span) -> Result<(), Diagnostic> {
        match self.field.assume(&constraint.value, constraint.relation) {
            Ok(true) => Ok(()),
            Ok(false) => Err(Diagnostic::new(
                span,
                "no values meet this together with the other assumptions",
            )
            .help("correct or remove one of them")),
            Err(fault) => Err(Stop::from(fault).into_diagnostic(span)),
        }
    }

    /// What the values so far need in order to be real and finite. Needs of the inputs count only if
    /// the values themselves are `random`: within a quantity, they were dealt with there.
    pub fn take_requirements(&mut self, random: bool) -> Vec<Constraint> {
        let mut requirements = self.field.take_requirements();
        if !random || self.has_taylor {
            requirements.retain(|requirement| !self.is_random(&requirement.value));
        }
        requirements
    }

    pub fn is_random(&self, value: &Value) -> bool {
        !self.ensemble.inputs_of(&self.field, value).is_empty()
    }

    /// The value of a node that, being `what`, must not depend on an input.
    pub fn constant(&mut self, node: NodeId, what: &str) -> Outcome<Value> {
        self.constant_at(node, what, self.program.span(node))
    }

    /// A node that is a name has the place of its declaration, so `span` says where it is used.
    fn constant_at(&mut self, node: NodeId, what: &str, span: Span) -> Outcome<Value> {
        let value = self.evaluate(node)?;
        let Some(&input) = self.ensemble.inputs_of(&self.field, &value).first() else {
            return Ok(value);
        };
        let name = self.field.name(input);
        let help = format!("use a number or a symbol, or a quantity such as `mean({name})`");
        Err(Stop::bad(
            span,
            format!("{what} cannot depend on the input `{name}`"),
            help,
        ))
    }

    /// A value as users see it.
    pub fn exact(&mut self, value: &Value) -> Outcome<Exact> {
        Ok(Exact::new(&mut self.field, value)?)
    }

    /// Where the moments so far exist, if that is only part of the domain.
    pub fn condition(&mut self) -> Option<String> {
        let mut conditions = self.ensemble.conditions(&mut self.field).ok()?;
        conditions.extend_from_slice(&self.expandable);
        (!conditions.is_empty()).then(|| conditions.join(" and "))
    }

    /// Where a symbol is first used, and the nearest name to it that is defined.
    pub fn stray_symbol(&self, symbol: Var, otherwise: Span) -> (String, Span, Option<&'p str>) {
        let (program, name) = (self.program, self.field.name(symbol));
        let span = program
            .symbols
            .iter()
            .find(|known| known.name == name)
            .map_or(otherwise, |known| known.span);
        let defined = program.inputs.iter().map(|input| &*input.name).chain(
            program
                .definitions
                .iter()
                .map(|definition| &*definition.name),
        );
        let near = nearest(&name, defined.take(MAX_COMPARED_NAMES));
        (name, span, near)
    }
}
