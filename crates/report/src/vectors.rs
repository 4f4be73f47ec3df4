//! Test vectors.

use crate::document::Table;
use crate::{Format, escape};
use momex_number::format::in_full;
use momex_prove::vectors::{Quantity, Truth, Vector, Vectors};
use momex_tables::records::PARAMETER_PREFIX;
use serde_json::json;

/// The parameters, then the quantities, with `none` for one that does not exist.
fn cells(vector: &Vector, none: &str) -> impl Iterator<Item = String> {
    let parameters = vector.parameters.iter().copied().map(in_full);
    parameters.chain(vector.values.iter().map(move |truth| match truth {
        Truth::Value(value) => format!("{value:?}"),
        Truth::DoesNotExist => none.to_owned(),
        Truth::Unknown => String::new(),
    }))
}

fn quantities(vectors: &Vectors) -> impl Iterator<Item = String> {
    vectors
        .quantities
        .iter()
        .map(|quantity| quantity.as_str().to_owned())
}

/// A parameter may be called `mean` or `sd` too, and columns must have different names.
fn header(vectors: &Vectors) -> Vec<String> {
    let parameter = |name: &String| match Quantity::named(name) {
        Some(_) => format!("{PARAMETER_PREFIX}{name}"),
        None => name.clone(),
    };
    vectors
        .parameters
        .iter()
        .map(parameter)
        .chain(quantities(vectors))
        .collect()
}

/// A warning for each quantity that is left out of some vectors.
pub fn gaps(all: &Vectors) -> Vec<String> {
    let gap = |(place, name): (usize, String)| {
        let count = all
            .vectors
            .iter()
            .filter(|vector| vector.values[place] == Truth::Unknown)
            .count();
        (count > 0).then(|| format!("`{name}` is left out of {count} of {} vectors, where no single double was shown to be nearest", all.vectors.len()))
    };
    quantities(all).enumerate().filter_map(gap).collect()
}

pub fn csv(vectors: &Vectors) -> String {
    let rows = vectors
        .vectors
        .iter()
        .map(|vector| cells(vector, "").collect());
    let header: Vec<_> = header(vectors)
        .iter()
        .map(|name| escape::csv(name))
        .collect();
    [header]
        .into_iter()
        .chain(rows)
        .map(|row| row.join(",") + "\n")
        .collect()
}

pub fn render(vectors: &Vectors, format: Format) -> String {
    if format == Format::Json {
        return json(vectors);
    }
    let mut table = Table::new(header(vectors));
    vectors
        .vectors
        .iter()
        .for_each(|vector| table.row(cells(vector, "none")));
    table.render(format)
}

/// Written out here, as serde_json would shorten the parameters.
fn json(all: &Vectors) -> String {
    let names = all.parameters.iter().cloned().chain(quantities(all));
    let names: Vec<_> = names.map(|name| json!(name)).collect();
    let line = |vector| {
        let known = names
            .iter()
            .zip(cells(vector, "null"))
            .filter(|pair| !pair.1.is_empty());
        let mut members = known.map(|(name, value)| format!("{name}: {value}"));
        let parameters: Vec<_> = members.by_ref().take(all.parameters.len()).collect();
        let values: String = members.map(|member| format!(", {member}")).collect();
        format!(
            "    {{\"parameters\": {{{}}}{values}}}",
            parameters.join(", ")
        )
    };
    let lines = all.vectors.iter().map(line).collect::<Vec<_>>().join(",\n");
    let has_null = all
        .vectors
        .iter()
        .any(|vector| vector.values.contains(&Truth::DoesNotExist));
    let null =
        has_null.then(|| "a moment that is null does not exist at those parameters".to_owned());
    let warnings = json!(Vec::from_iter(null.into_iter().chain(gaps(all))));
    format!(
        "{{\n  \"schema\": 1,\n  \"distribution\": {},\n  \"seed\": {},\n  \
         \"warnings\": {warnings},\n  \"vectors\": [\n{lines}\n  ]\n}}\n",
        json!(all.distribution),
        all.seed
    )
}
