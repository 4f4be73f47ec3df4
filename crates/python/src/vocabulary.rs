//! The catalogue's families and the language's functions, from which Python makes its own.

use pyo3::prelude::*;
use serde_json::{Value, json};

/// As JSON: each family's names, title and source, and the parameters and domain of each form.
#[pyfunction]
pub fn families() -> String {
    let family = |entry: &momex_catalogue::Entry| {
        let forms = entry.forms().iter().map(|form| {
            let whole = (form.body.integers.iter()).map(|(_, span)| span.of(entry.text));
            json!({
                "parameters": form.parameters,
                "assumptions": form.assumptions,
                "integers": whole.collect::<Value>(),
            })
        });
        json!({
            "name": entry.name,
            "aliases": entry.aliases().collect::<Value>(),
            "title": entry.title(),
            "source": entry.source(),
            "forms": forms.collect::<Value>(),
        })
    };
    let entries = momex_catalogue::entries().iter();
    entries.map(family).collect::<Value>().to_string()
}

/// Each function's spellings, the language's own first, and its arguments, as in `y, x`.
#[pyfunction]
pub fn functions() -> Vec<(Vec<&'static str>, &'static str)> {
    let owned = |(names, arguments): (&[&'static str], _)| (names.to_vec(), arguments);
    momex_syntax::functions().map(owned).collect()
}
