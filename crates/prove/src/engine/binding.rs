//! Finds the distribution that a declaration names, and the form of it that its parameters fit.

use momex_derive::{Kind, STANDARDISED};
use momex_syntax::{Declaration, Diagnostic, Family, Span, nearest};
use std::sync::Arc;

/// How a law is built from a declaration.
#[derive(Clone, Debug)]
pub(crate) enum Recipe<'p> {
    Pieces(Kind),
    Truncated,
    Mixture,
    Moments,
    Dependent,
    /// Each with the same parameters, and a domain of its own.
    Family(Vec<&'p Family>),
}

#[derive(Clone, Debug)]
pub(crate) struct Binding<'p> {
    /// Never an alias.
    pub name: &'p str,
    /// The same, unless the user named the distribution.
    pub builtin: Option<&'static str>,
    /// In the declaration's order, as the distribution spells them.
    pub parameters: Vec<&'p str>,
    pub recipe: Recipe<'p>,
}

/// One way of giving a distribution's parameters.
#[derive(Clone)]
pub(crate) struct Form<'p> {
    pub required: Vec<&'p str>,
    pub optional: &'static [&'static str],
    pub binding: Binding<'p>,
    /// For one that takes more than parameters.
    example: Option<&'static str>,
}

/// The distributions that the language itself has.
const WORDS: [&str; 7] = [
    "density",
    "mass",
    "piecewise",
    "truncated",
    "mixture",
    "moments",
    "dependent",
];

/// What other libraries call things, for suggestions only: a name is never guessed.
const ELSEWHERE: [(&str, &str); 38] = [
    ("mu", "mean"),
    ("μ", "mean"),
    ("loc", "mean"),
    ("loc", "location"),
    ("mu", "location"),
    ("mean", "location"),
    ("sigma", "sd"),
    ("σ", "sd"),
    ("std", "sd"),
    ("scale", "sd"),
    ("sigma", "scale"),
    ("sd", "scale"),
    ("mu", "log_mean"),
    ("sigma", "log_sd"),
    ("min", "lower"),
    ("max", "upper"),
    ("lambda", "rate"),
    ("df", "dof"),
    ("nu", "dof"),
    ("width", "half_width"),
    ("peak", "mode"),
    ("n", "trials"),
    ("t", "student_t"),
    ("chi2", "chi_squared"),
    ("triangle", "triangular"),
    ("trapezoid", "trapezoidal"),
    ("gauss", "normal"),
    ("norm", "normal"),
    ("expon", "exponential"),
    ("binom", "binomial"),
    ("nbinom", "negative_binomial"),
    ("invgamma", "inverse_gamma"),
    ("invgauss", "inverse_gaussian"),
    ("genextreme", "generalised_extreme_value"),
    ("genpareto", "generalised_pareto"),
    ("truncnorm", "truncated_normal"),
    ("nct", "noncentral_t"),
    ("ncx2", "noncentral_chi_squared"),
];
const MAX_SUGGESTIONS: usize = 4;

/// The candidates that are nearest to a name, as a question; or nothing.
fn suggestion(name: &str, candidates: &[&str]) -> String {
    let lower = name.to_lowercase();
    let synonym = ELSEWHERE
        .iter()
        .find(|entry| entry.0 == name && candidates.contains(&entry.1))
        .map(|entry| entry.1);
    let mut near: Vec<&str> = synonym
        .or_else(|| nearest(name, candidates.iter().copied()))
        .into_iter()
        .collect();
    let is_related = |candidate: &&&str| {
        synonym.is_none()
            && lower.len() > 3
            && (candidate.starts_with(&lower)
                || candidate.len() > 3 && lower.starts_with(**candidate))
    };
    near.extend(
        candidates
            .iter()
            .filter(is_related)
            .filter(|candidate| !near.contains(candidate))
            .collect::<Vec<_>>(),
    );
    near.truncate(MAX_SUGGESTIONS);
    if near.is_empty() {
        String::new()
    } else {
        format!("did you mean {}? ", listed(near.into_iter(), "or"))
    }
}

fn listed<'a>(names: impl Iterator<Item = &'a str>, conjunction: &str) -> String {
    let mut names: Vec<_> = names.map(|name| format!("`{name}`")).collect();
    let last = names.pop().unwrap_or_default();
    if names.is_empty() {
        last
    } else {
        format!("{} {conjunction} {last}", names.join(", "))
    }
}

impl<'p> Form<'p> {
    fn of_word(word: &'static str) -> Self {
        let (recipe, required, optional, example): (_, &[_], &[_], _) = match word {
            "density" => (
                Recipe::Pieces(Kind::Density),
                &[],
                &[],
                Some("density(x: [0, inf] => x*exp(-x))"),
            ),
            "mass" => (
                Recipe::Pieces(Kind::Mass),
                &[],
                &[],
                Some("mass(k: [0, inf] => 1/factorial(k))"),
            ),
            "piecewise" => (
                Recipe::Pieces(Kind::Piecewise),
                &[],
                &[],
                Some("piecewise(x: [-1, 0] => 1 + x, [0, 1] => 1 - x)"),
            ),
            "truncated" => (
                Recipe::Truncated,
                &[],
                &["lower", "upper"],
                Some("truncated(normal(mean=0, sd=1), lower=0)"),
            ),
            "mixture" => (
                Recipe::Mixture,
                &[],
                &[],
                Some("mixture(0.9 => normal(mean=0, sd=1), 0.1 => normal(mean=0, sd=3))"),
            ),
            "moments" => (Recipe::Moments, &["mean", "sd"], &STANDARDISED, None),
            _ => (Recipe::Dependent, &["mean"], &[], None),
        };
        Self {
            required: required.to_vec(),
            optional,
            example,
            binding: Binding {
                name: word,
                builtin: Some(word),
                parameters: Vec::new(),
                recipe,
            },
        }
    }

    /// The user's first. Those that are `in_use` are left out, so that none is defined by itself.
    pub fn all(
        name: &str,
        span: Span,
        own: &'p [Arc<Family>],
        in_use: &[&Family],
    ) -> Result<Vec<Self>, Diagnostic> {
        let entry = (!WORDS.contains(&name))
            .then(|| momex_catalogue::find(name))
            .flatten();
        let families = own
            .iter()
            .filter(|family| family.name == name)
            .map(|family| (family, None));
        let families = families.chain(entry.into_iter().flat_map(|entry| {
            entry
                .forms()
                .iter()
                .map(|family| (family, Some(entry.name)))
        }));
        let (mut forms, mut is_circular) = (Vec::<Self>::new(), false);
        for (family, builtin) in families {
            let required: Vec<&str> = family.parameters.iter().map(String::as_str).collect();
            let is_alike = |form: &&mut Self| {
                form.required.len() == required.len()
                    && required.iter().all(|name| form.required.contains(name))
            };
            match forms
                .iter_mut()
                .find(is_alike)
                .map(|form| &mut form.binding)
            {
                _ if in_use.iter().any(|&used| std::ptr::eq(used, &**family)) => is_circular = true,
                Some(Binding {
                    recipe: Recipe::Family(alike),
                    builtin: origin,
                    ..
                }) => alike.extend((*origin == builtin).then_some(&**family)),
                _ => forms.push(Self {
                    required,
                    optional: &[],
                    example: None,
                    binding: Binding {
                        name: &family.name,
                        builtin,
                        parameters: Vec::new(),
                        recipe: Recipe::Family(vec![family]),
                    },
                }),
            }
        }
        forms.extend(
            WORDS
                .into_iter()
                .find(|&word| word == name)
                .map(Self::of_word),
        );
        if !forms.is_empty() {
            return Ok(forms);
        } else if is_circular {
            return Err(
                Diagnostic::new(span, format!("`{name}` is defined by itself"))
                    .help("give it a density, or build it from other distributions"),
            );
        }
        let names: Vec<&str> = own
            .iter()
            .map(|family| &*family.name)
            .chain(momex_catalogue::entries().iter().map(|entry| entry.name))
            .chain(WORDS)
            .collect();
        let help = format!(
            "{}Name one of the catalogue, such as normal, uniform or triangular, or write your own with `density(x: [0, inf] => …)`",
            suggestion(name, &names)
        );
        Err(Diagnostic::new(span, format!("unknown distribution `{name}`")).help(help))
    }

    fn names(&self) -> impl Iterator<Item = &'p str> {
        self.required
            .iter()
            .copied()
            .chain(self.optional.iter().copied())
    }

    fn usage(&self) -> String {
        let optional = if self.optional.is_empty() {
            String::new()
        } else {
            format!(
                ", with any of {}",
                listed(self.optional.iter().copied(), "and")
            )
        };
        let parameters: Vec<_> = self
            .required
            .iter()
            .map(|name| format!("{name}=…"))
            .collect();
        self.example.map_or_else(
            || {
                format!(
                    "`{}({})`{optional}",
                    self.binding.name,
                    parameters.join(", ")
                )
            },
            |example| format!("`{example}`"),
        )
    }
}

impl<'p> Binding<'p> {
    pub fn new(
        declaration: &Declaration,
        has_body: bool,
        own: &'p [Arc<Family>],
        in_use: &[&Family],
    ) -> Result<Self, Diagnostic> {
        let mut forms = Form::all(
            &declaration.distribution,
            declaration.name_span,
            own,
            in_use,
        )?;
        let name = forms[0].binding.name;
        let fault = |span: Span, message: String, advice: &str| {
            let usages: Vec<_> = forms.iter().map(Form::usage).collect();
            Err(Diagnostic::new(span, message)
                .help(format!("{advice}Write {}", usages.join(" or "))))
        };
        let (known, mut parameters): (Vec<_>, _) =
            (forms.iter().flat_map(Form::names).collect(), Vec::new());
        for (written, span) in &declaration.parameters {
            let spelt = if written == "center" && !known.contains(&"center") {
                "centre"
            } else {
                written
            };
            match known.iter().find(|&&parameter| parameter == spelt) {
                _ if spelt.is_empty() => {
                    return fault(*span, "a parameter must be named".to_owned(), "");
                }
                None => {
                    return fault(
                        *span,
                        format!("`{name}` has no parameter `{spelt}`"),
                        &suggestion(spelt, &known),
                    );
                }
                Some(parameter) if parameters.contains(parameter) => {
                    return fault(*span, format!("`{spelt}` is given twice"), "");
                }
                Some(parameter) => parameters.push(*parameter),
            }
        }
        let missing = |form: &Form<'p>| {
            form.required
                .iter()
                .copied()
                .filter(|name| !parameters.contains(name))
                .collect::<Vec<_>>()
        };
        let fitting = (0..forms.len()).filter(|&place| {
            parameters
                .iter()
                .all(|given| forms[place].names().any(|name| name == *given))
        });
        let Some(place) = fitting.min_by_key(|&place| {
            (
                forms[place].example.is_some() != has_body,
                missing(&forms[place]).len(),
            )
        }) else {
            return fault(
                declaration.span,
                format!(
                    "`{name}` cannot take {} together",
                    listed(parameters.into_iter(), "and")
                ),
                "",
            );
        };
        if !missing(&forms[place]).is_empty() {
            return fault(
                declaration.span,
                format!(
                    "`{name}` is missing {}",
                    listed(missing(&forms[place]).into_iter(), "and")
                ),
                "",
            );
        } else if forms[place].example.is_some() && !has_body {
            let what = if matches!(forms[place].binding.recipe, Recipe::Pieces(_)) {
                "its pieces"
            } else {
                "a distribution"
            };
            return fault(declaration.span, format!("`{name}` needs {what}"), "");
        }
        Ok(Self {
            parameters,
            ..forms.swap_remove(place).binding
        })
    }
}
