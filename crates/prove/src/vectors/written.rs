//! A distribution whose parameters are left open, as the user wrote it.

use crate::engine::Form;
use momex_syntax::{Diagnostic, Error, Node, Program, Refusal, Source, read_distribution};

const NAME: &str = "<distribution>";

pub(super) struct Written {
    pub source: Source,
    /// Each parameter of its one declaration has a value.
    pub program: Program,
    /// If it was written with the names of parameters alone: those of them that were listed.
    pub listed: Option<Vec<String>>,
}

impl Written {
    /// Of the forms that fit, the first is taken whose parameters are all `preferred`, or else the first.
    pub fn read(text: &str, preferred: impl Fn(&str) -> bool) -> Result<Self, Error> {
        let first = Self::parse(text)?;
        let (program, text) = (&first.program, first.source.text());
        let (declaration, input) = (&program.declarations[0], &program.inputs[0]);
        let bare = |place: usize| match program.node(input.arguments[place]) {
            Node::Symbol(index) if declaration.parameters[place].0.is_empty() => {
                Some(&*program.symbols[index as usize].name)
            }
            _ => None,
        };
        let listed: Vec<&str> = (0..declaration.parameters.len()).filter_map(bare).collect();
        if input.body.is_some()
            || input.parabola.is_some()
            || listed.len() < declaration.parameters.len()
        {
            let mut completed = text.to_owned();
            for (place, (_, span)) in declaration.parameters.iter().enumerate().rev() {
                if let Some(name) = bare(place) {
                    completed.insert_str(span.start as usize, &format!("{name}="));
                }
            }
            return Self::parse(&completed);
        }
        let located = |fault| Error::at(&first.source, fault);
        let forms = Form::all(
            &declaration.distribution,
            declaration.name_span,
            &program.families,
            &[],
        )
        .map_err(located)?;
        let spelt = |name: &&str| match *name {
            "center" if !forms.iter().any(|form| form.required.contains(name)) => {
                "centre".to_owned()
            }
            other => other.to_owned(),
        };
        let listed: Vec<String> = listed.iter().map(spelt).collect();
        if let Some(place) =
            (1..listed.len()).find(|&place| listed[..place].contains(&listed[place]))
        {
            let fault = Diagnostic::new(
                declaration.parameters[place].1,
                format!("`{}` is given twice", listed[place]),
            );
            return Err(located(fault.help("name each parameter once")));
        }
        let mut fitting = forms
            .iter()
            .filter(|form| listed.iter().all(|name| form.required.contains(&&**name)));
        let chosen = fitting
            .clone()
            .find(|form| form.required.iter().all(|name| preferred(name)));
        let Some(form) = chosen.or_else(|| fitting.next()) else {
            let name = forms[0].binding.name;
            let choices: Vec<_> = forms
                .iter()
                .map(|form| format!("`{name}({})`", form.required.join(", ")))
                .collect();
            let fault =
                Diagnostic::new(declaration.span, format!("this is not a form of `{name}`"));
            return Err(located(
                fault.help(format!("write {}", choices.join(" or "))),
            ));
        };
        let arguments: Vec<_> = form
            .required
            .iter()
            .map(|name| format!("{name}={name}"))
            .collect();
        let (before, after) = (
            &text[..declaration.span.start as usize],
            &text[declaration.span.end as usize..],
        );
        let completed = format!(
            "{before}{}({}){after}",
            form.binding.name,
            arguments.join(", ")
        );
        Ok(Self {
            listed: Some(listed),
            ..Self::parse(&completed)?
        })
    }

    fn parse(text: &str) -> Result<Self, Error> {
        let source = Source::new(NAME, text);
        let mut program =
            read_distribution(source.text()).map_err(|fault| Error::at(&source, fault))?;
        crate::read_imports(&mut program, &source)?;
        Ok(Self {
            source,
            program,
            listed: None,
        })
    }
}
