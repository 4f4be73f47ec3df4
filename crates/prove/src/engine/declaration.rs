//! From a distribution as it was written to its law.

use super::{Engine, Outcome, Stop};
use momex_algebra::Value;
use momex_derive::catalogue::{self, Arguments, FAMILIES, Family, Stretch};
use momex_derive::{Failure, Law};
use momex_syntax::{Declaration, Diagnostic, Input, Node, Span, nearest};

/// A declaration's family, and the catalogue's name for each of its parameters.
#[derive(Clone, Debug)]
pub(crate) struct Binding {
    pub family: &'static Family,
    pub parameters: Vec<&'static str>,
}

/// What other libraries call things, for suggestions only: a name is never guessed.
const ELSEWHERE: [(&str, &str); 22] = [
    ("mu", "mean"),
    ("μ", "mean"),
    ("loc", "mean"),
    ("loc", "location"),
    ("sigma", "sd"),
    ("σ", "sd"),
    ("std", "sd"),
    ("scale", "sd"),
    ("mu", "log_mean"),
    ("sigma", "log_sd"),
    ("min", "lower"),
    ("max", "upper"),
    ("lambda", "rate"),
    ("df", "dof"),
    ("nu", "dof"),
    ("width", "half_width"),
    ("peak", "mode"),
    ("t", "student_t"),
    ("chi2", "chi_squared"),
    ("triangle", "triangular"),
    ("trapezoid", "trapezoidal"),
    ("gauss", "normal"),
];

fn suggestion(name: &str, candidates: &[&'static str]) -> String {
    let synonym = ELSEWHERE
        .iter()
        .find(|entry| entry.0 == name && candidates.contains(&entry.1))
        .map(|entry| entry.1);
    synonym
        .or_else(|| nearest(name, candidates.iter().copied()))
        .map_or_else(String::new, |near| format!("did you mean `{near}`? "))
}

impl Binding {
    pub fn family(declaration: &Declaration) -> Result<&'static Family, Diagnostic> {
        catalogue::find(&declaration.distribution).ok_or_else(|| {
            let names = FAMILIES.map(|family| family.name);
            let help = format!(
                "{}The distributions are {}",
                suggestion(&declaration.distribution, &names),
                names.join(", ")
            );
            Diagnostic::new(
                declaration.name_span,
                format!("unknown distribution `{}`", declaration.distribution),
            )
            .help(help)
        })
    }

    pub fn new(declaration: &Declaration) -> Result<Self, Diagnostic> {
        let family = Self::family(declaration)?;
        let fault = |span: Span, message: String, advice: &str| {
            Diagnostic::new(span, message).help(format!("{advice}{}", usage(family)))
        };
        let known: Vec<_> = family.parameters().collect();
        let mut parameters = Vec::new();
        for (written, span) in &declaration.parameters {
            let name = if written == "center" {
                "centre"
            } else {
                written
            };
            match known.iter().find(|&&parameter| parameter == name) {
                _ if name.is_empty() => {
                    return Err(fault(*span, "a parameter must be named".to_owned(), ""));
                }
                None => {
                    return Err(fault(
                        *span,
                        format!("`{}` has no parameter `{name}`", family.name),
                        &suggestion(name, &known),
                    ));
                }
                Some(parameter) if parameters.contains(parameter) => {
                    return Err(fault(*span, format!("`{name}` is given twice"), ""));
                }
                Some(parameter) => parameters.push(*parameter),
            }
        }
        let given: Vec<_> = parameters
            .iter()
            .filter(|name| !family.optional.contains(name))
            .collect();
        let fitting = family
            .parametrisations
            .iter()
            .filter(|names| given.iter().all(|name| names.contains(name)));
        let Some(names) = fitting.min_by_key(|names| names.len()) else {
            let listed = quoted(given.into_iter().copied());
            return Err(fault(
                declaration.span,
                format!("`{}` cannot take {listed} together", family.name),
                "",
            ));
        };
        if names.len() > given.len() {
            let missing = quoted(
                names
                    .iter()
                    .copied()
                    .filter(|name| !parameters.contains(name)),
            );
            return Err(fault(
                declaration.span,
                format!("`{}` is missing {missing}", family.name),
                "",
            ));
        }
        Ok(Self { family, parameters })
    }
}

fn quoted<'a>(names: impl Iterator<Item = &'a str>) -> String {
    let mut names: Vec<_> = names.map(|name| format!("`{name}`")).collect();
    let last = names.pop().unwrap_or_default();
    if names.is_empty() {
        last
    } else {
        format!("{} and {last}", names.join(", "))
    }
}

fn usage(family: &Family) -> String {
    let form = |names: &&[&str]| match names {
        [] => "`piecewise(x: [-1, 0] => 1 + x, [0, 1] => 1 - x)`".to_owned(),
        _ => format!("`{}({}=…)`", family.name, names.join("=…, ")),
    };
    let optional = if family.optional.is_empty() {
        String::new()
    } else {
        format!(", with any of {}", quoted(family.optional.iter().copied()))
    };
    format!(
        "Write {}{optional}",
        family
            .parametrisations
            .iter()
            .map(form)
            .collect::<Vec<_>>()
            .join(" or ")
    )
}

impl Engine<'_> {
    pub fn law(&mut self, index: u32) -> Outcome<Law> {
        if let Some(law) = self.shared.laws.get(&index).or(self.laws.get(&index)) {
            return Ok(law.clone());
        }
        let input = &self.program.inputs[index as usize];
        let binding = Binding::new(&self.program.declarations[input.declaration as usize])
            .map_err(|fault| Stop::Bad(Box::new(fault)))?;
        let arguments = self.arguments(input, &binding)?;
        self.law_from(input, &binding, &arguments)
    }

    pub fn arguments(&mut self, input: &Input, binding: &Binding) -> Outcome<Arguments> {
        let mut arguments = Arguments::default();
        let written = &self.program.declarations[input.declaration as usize].parameters;
        for ((&name, &node), (_, span)) in
            binding.parameters.iter().zip(&input.arguments).zip(written)
        {
            arguments
                .named
                .push((name, self.constant_at(node, "a parameter", *span)?));
        }
        if let Some(piecewise) = &input.piecewise {
            let mut stretches = Vec::new();
            for piece in &piecewise.pieces {
                let [lower, upper, density] = [piece.lower, piece.upper, piece.density]
                    .map(|node| self.constant_at(node, "a piece", input.span));
                stretches.push(Stretch {
                    lower: lower?,
                    upper: upper?,
                    density: density?,
                });
            }
            let uses = piecewise
                .pieces
                .iter()
                .flat_map(|piece| self.subgraph(piece.density, true));
            let node = uses
                .into_iter()
                .find(|&node| self.program.node(node) == Node::Symbol(piecewise.variable));
            let written = node.and_then(|node| self.field.symbols(self.known(node)?).pop());
            let variable = written.unwrap_or_else(|| {
                self.field
                    .symbol(&self.program.symbols[piecewise.variable as usize].name)
            });
            // What a density needs of its own variable is no part of the symbols' domain.
            for requirement in self.field.take_requirements() {
                if !self.field.symbols(&requirement.value).contains(&variable) {
                    self.field
                        .assume(&requirement.value, requirement.relation)?;
                }
            }
            arguments.pieces = Some((variable, stretches));
        }
        Ok(arguments)
    }

    pub fn law_from(
        &mut self,
        input: &Input,
        binding: &Binding,
        arguments: &Arguments,
    ) -> Outcome<Law> {
        let span = self.program.declarations[input.declaration as usize].span;
        binding
            .family
            .law(&mut self.field, arguments)
            .map_err(|failure| match failure {
                Failure::Impossible { cause, fix } => {
                    let member = if input.name.contains('[') {
                        format!(" of `{}`", input.name)
                    } else {
                        String::new()
                    };
                    Stop::bad(
                        span,
                        format!("`{}`{member} {cause}", binding.family.name),
                        fix,
                    )
                }
                other => Stop::from(other).at(span),
            })
    }

    /// Makes an input a symbol of the field.
    pub fn input_with(&mut self, index: u32, law: Law) -> Value {
        let symbol = self
            .field
            .symbol(&self.program.inputs[index as usize].variable_name());
        self.ensemble.add(symbol, law);
        self.inputs.insert(symbol, index);
        Value::variable(symbol)
    }
}
