//! A distribution with open parameters: its domain, its points and its true values.

use super::draw::Domain;
use super::truth::{ALL_BITS, ClosedForm, at_numbers, symbols};
use super::written::Written;
use super::{Quantity, Truth, Truths, tailored};
use crate::engine::{Engine, Outcome, Stop};
use momex_algebra::{BigRational, Constraint, Field, Point, Random, Value, Var};
use momex_syntax::{Error, NodeId, Program, Refusal};
use rayon::prelude::*;
use std::sync::OnceLock;

/// The truth against which another library's numbers are judged.
pub struct Reference {
    program: Program,
    name: String,
    statements: String,
    /// The catalogue's family, if its points are [`tailored`].
    tailored: Option<&'static str>,
    names: Vec<String>,
    /// In the order of `names`.
    parameters: Vec<Parameter>,
    /// It knows the parameters' symbols and their domain.
    field: Field,
    /// The user's own, each with its text. The distribution checks the others itself.
    assumptions: Vec<(Constraint, String)>,
    closed_forms: [OnceLock<Option<ClosedForm>>; Quantity::ALL.len()],
    domain: OnceLock<Domain>,
}

struct Parameter {
    node: NodeId,
    symbol: Var,
    /// Its place in the distribution's own order.
    place: usize,
}

impl Reference {
    /// `distribution` is a name such as `gamma`, a form such as `gamma(shape, rate)`, or anything that may
    /// follow a `~`, with symbols for its parameters. They keep the order in which it names them.
    pub fn new(distribution: &str) -> Result<Self, Error> {
        Self::preferring(distribution, |_| true)
    }

    /// Where the text leaves the form open, it is one whose parameters are all `preferred`.
    pub fn preferring(distribution: &str, preferred: impl Fn(&str) -> bool) -> Result<Self, Error> {
        let Written {
            source,
            program,
            listed,
        } = Written::read(distribution, preferred)?;
        let mut engine = Engine::new(&program).map_err(|fault| Error::at(&source, fault))?;
        let declaration = &program.declarations[0];
        let located = |stop: Stop| Error::at(&source, stop.into_diagnostic(declaration.span));
        let binding = engine
            .binding(declaration, program.inputs[0].body.is_some())
            .map_err(located)?;
        let mut found = symbols(&mut engine).map_err(located)?;
        let in_declaration = |name: &str| {
            let words = declaration
                .span
                .of(source.text())
                .split([',', '(', ')', ' ']);
            words
                .into_iter()
                .position(|word| word.split_once('=').is_some_and(|pair| pair.1 == name))
        };
        match listed {
            Some(_) => found.sort_by_key(|&(_, symbol)| in_declaration(&engine.field.name(symbol))),
            None => found.sort_by_key(|&(node, _)| program.span(node).start),
        }
        let named = |(place, (node, symbol))| {
            (
                engine.field.name(symbol),
                Parameter {
                    node,
                    symbol,
                    place,
                },
            )
        };
        let mut found: Vec<_> = found.into_iter().enumerate().map(named).collect();
        if let Some(listed) = listed.as_ref().filter(|listed| listed.len() == found.len()) {
            found.sort_by_key(|entry| listed.iter().position(|name| *name == entry.0));
        }
        let (names, parameters): (Vec<_>, _) = found.into_iter().unzip();
        let mut assumptions = Vec::new();
        for assumption in &program.assumptions {
            let constraint = engine.constraint(assumption).map_err(located)?;
            let text = engine
                .field
                .comparison(&constraint.value, constraint.relation);
            assumptions.push((constraint, text.map_err(|fault| located(fault.into()))?));
        }
        let is_plain = listed.is_some()
            && assumptions.is_empty()
            && program.integers.is_empty()
            && program.definitions.is_empty()
            && !names.iter().any(|name| name == "coverage");
        let tailored = binding
            .builtin
            .filter(|name| is_plain && tailored::FAMILIES.contains(name));
        let (text, input) = (source.text(), program.inputs[0].span);
        let start = input.start.min(declaration.span.start) as usize;
        let statements = format!(
            "{}X ~ {}",
            &text[..start],
            &text[declaration.span.start as usize..]
        );
        let (name, mut field) = (binding.name.to_owned(), engine.field);
        field.share();
        Ok(Self {
            name,
            statements,
            tailored,
            names,
            parameters,
            field,
            assumptions,
            closed_forms: Default::default(),
            domain: OnceLock::new(),
            program,
        })
    }

    pub(super) fn in_declared_order(mut self) -> Self {
        let mut all: Vec<_> = self.names.into_iter().zip(self.parameters).collect();
        all.sort_by_key(|entry| entry.1.place);
        (self.names, self.parameters) = all.into_iter().unzip();
        self
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// The text that makes `X` an input with this distribution, with a symbol for each parameter.
    pub fn statements(&self) -> &str {
        &self.statements
    }

    pub fn parameters(&self) -> &[String] {
        &self.names
    }

    /// Values for the parameters, from across the domain. A distribution that has none has one point.
    pub fn points(&self, count: usize, seed: u64) -> Result<Vec<Vec<f64>>, Error> {
        if self.names.is_empty() {
            return Ok(vec![Vec::new()]);
        } else if let Some(family) = self.tailored {
            let mut names = vec![""; self.names.len()];
            self.parameters
                .iter()
                .zip(&self.names)
                .for_each(|(parameter, name)| names[parameter.place] = name);
            let mut random = Random::new(seed);
            let point = |number| {
                let values = tailored::Draw::new(&mut random, number).parameters(family, &names);
                self.parameters
                    .iter()
                    .map(|parameter| values[parameter.place])
                    .collect()
            };
            return Ok((0..count).map(point).collect());
        }
        let first = |number| {
            (0..=super::draw::SUBSTITUTES).find_map(|attempt| self.drawn(seed, number, attempt))
        };
        let points: Option<_> = (0..count).into_par_iter().map(first).collect();
        points.ok_or_else(|| {
            Error::in_file(&self.name, "no parameters were found that give this distribution")
                .with_help("check that the assumptions can all hold, and give each symbol its range, as in `; assume 0 < a < 1`")
        })
    }

    /// The point with this number. Later attempts are tamer.
    pub(super) fn drawn(&self, seed: u64, number: usize, attempt: u64) -> Option<Vec<f64>> {
        let domain = self.domain.get_or_init(|| {
            let symbols: Vec<_> = self
                .parameters
                .iter()
                .map(|parameter| parameter.symbol)
                .collect();
            let boundaries = Quantity::MOMENTS
                .iter()
                .filter_map(|&moment| self.closed_form(moment));
            let boundaries = boundaries.flat_map(|form| form.boundaries(&symbols));
            Domain::new(&self.field, &symbols, boundaries)
        });
        let values = |point: &Point| -> Option<Vec<f64>> {
            let value = |parameter: &Parameter| {
                num_traits::ToPrimitive::to_f64(point.get(&parameter.symbol)?)
            };
            self.parameters.iter().map(value).collect()
        };
        let is_valid = |point: &Point| self.pinned(point).is_ok();
        values(&domain.draw(seed, number, attempt, is_valid)?)
    }

    /// Where a quantity exists, if that is only part of the domain.
    pub fn condition(&self, quantity: Quantity) -> Option<String> {
        self.closed_form(quantity)?.existence.clone()
    }

    fn closed_form(&self, quantity: Quantity) -> Option<&ClosedForm> {
        let derive = || ClosedForm::derive(&self.program, quantity);
        self.closed_forms[quantity as usize]
            .get_or_init(derive)
            .as_ref()
    }

    /// The `wanted` quantities at a point. One outside the domain is an error.
    pub fn at(&self, values: &[f64], wanted: &[Quantity]) -> Result<Truths, Error> {
        let refused = |message: String| {
            Error::in_file(&self.name, message)
                .with_help("keep the parameters within the distribution's domain")
        };
        let exact = |(parameter, &value): (&Parameter, _)| {
            Some((parameter.symbol, BigRational::from_float(value)?))
        };
        let point: Option<Point> = self.parameters.iter().zip(values).map(exact).collect();
        let point = point
            .filter(|_| values.len() == self.names.len())
            .ok_or_else(|| {
                refused(format!(
                    "each of the {} parameters needs a finite value",
                    self.names.len()
                ))
            })?;
        let (mut truths, mut pinned) = (Truths::default(), None);
        for &quantity in wanted {
            let closed = self.closed_form(quantity).and_then(|form| form.at(&point));
            if let Some((truth, lost_bits)) =
                closed.filter(|&found| found != (Truth::Unknown, ALL_BITS))
            {
                truths.set(quantity, truth, lost_bits);
                continue;
            }
            let truth = match pinned.get_or_insert_with(|| self.pinned(&point)) {
                Ok((engine, x)) => at_numbers(engine, x, quantity),
                Err(stop) if stop.is_bad_input() => return Err(refused(stop.reason().to_owned())),
                Err(_) => Truth::Unknown,
            };
            truths.set(quantity, truth, closed.map_or(0, |found| found.1));
        }
        Ok(truths)
    }

    /// The distribution at a point. That may lie on a closed edge, which the symbols' domain leaves out.
    fn pinned(&self, point: &Point) -> Outcome<(Engine<'_>, Value)> {
        let mut field = self.field.clone();
        field.allow(Field::USUAL_WORK / 10);
        let needs = |what: String| {
            Stop::bad(
                Default::default(),
                format!("`{}` needs {what}", self.name),
                "",
            )
        };
        if let Some((_, text)) = self
            .assumptions
            .iter()
            .find(|entry| !entry.0.holds_at(&mut field, point))
        {
            return Err(needs(text.clone()));
        }
        let mut pins = Vec::new();
        for (parameter, name) in self.parameters.iter().zip(&self.names) {
            let value = point
                .get(&parameter.symbol)
                .ok_or_else(|| needs(format!("a value for {name}")))?;
            if field.is_integer(&Value::variable(parameter.symbol)) && !value.is_integer() {
                return Err(needs(format!("{name} to be a whole number")));
            }
            pins.push((parameter.node, value.clone().into()));
        }
        let mut engine = Engine::pinned(&self.program, Field::default(), pins);
        engine.field.allow(Field::USUAL_WORK / 10);
        engine.numerics = super::truth::NUMERICS[0];
        let x = engine.evaluate(self.program.inputs[0].value())?;
        engine
            .ensemble
            .require_distributions(&mut engine.field, &x)?;
        Ok((engine, x))
    }
}
