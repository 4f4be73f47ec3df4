//! Test vectors.

use crate::Format;
use crate::document::Table;
use momex_number::format::in_full;
use momex_prove::vectors::{QUANTITIES, Vector, Vectors};

/// The parameters, then the moments, with `missing` for one that does not exist.
fn cells(vector: &Vector, missing: &str) -> Vec<String> {
    let moments = vector
        .moments
        .map(|moment| moment.map_or(missing.to_owned(), |value| format!("{value:?}")));
    vector
        .parameters
        .iter()
        .copied()
        .map(in_full)
        .chain(moments)
        .collect()
}

/// A parameter may be called `mean` or `sd` too, and columns must have different names.
fn header(vectors: &Vectors) -> Vec<String> {
    let parameter = |name: &&str| {
        format!(
            "{}{name}",
            if QUANTITIES.contains(name) {
                "parameter_"
            } else {
                ""
            }
        )
    };
    vectors
        .parameters
        .iter()
        .map(parameter)
        .chain(QUANTITIES.map(str::to_owned))
        .collect()
}

pub fn csv(vectors: &Vectors) -> String {
    let rows = vectors.vectors.iter().map(|vector| cells(vector, ""));
    [header(vectors)]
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

/// Written out here, as serde_json would shorten the parameters. No text in it is the user's.
fn json(all: &Vectors) -> String {
    let Vectors {
        distribution,
        parameters,
        seed,
        vectors,
    } = all;
    let members = |names: &[&str], values: &[String]| {
        let pairs = names
            .iter()
            .zip(values)
            .map(|(name, value)| format!("\"{name}\": {value}"));
        pairs.collect::<Vec<_>>().join(", ")
    };
    let line = |vector| {
        let cells = cells(vector, "null");
        let (values, moments) = cells.split_at(parameters.len());
        format!(
            "    {{\"parameters\": {{{}}}, {}}}",
            members(parameters, values),
            members(&QUANTITIES, moments)
        )
    };
    let lines = vectors.iter().map(line).collect::<Vec<_>>().join(",\n");
    let has_null = vectors.iter().any(|vector| vector.moments.contains(&None));
    let warnings = if has_null {
        "\"a moment that is null does not exist at those parameters\""
    } else {
        ""
    };
    format!(
        "{{\n  \"schema\": 1,\n  \"distribution\": \"{distribution}\",\n  \"seed\": {seed},\n  \
         \"warnings\": [{warnings}],\n  \"vectors\": [\n{lines}\n  ]\n}}\n"
    )
}
