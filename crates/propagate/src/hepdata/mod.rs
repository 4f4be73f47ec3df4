//! HEPData tables, in YAML or JSON.

mod json;
#[doc(hidden)]
pub mod layout;
mod points;
mod schema;
mod sharing;
mod simple_yaml;
mod sources;
mod tree;
mod yaml;

use super::Options;
use super::variations::Variations;
use super::wording::{Remarks, quoted};
use layout::Layout;
use momex_syntax::{Error, Refusal, Source};
use tree::{Shape, Tree, Value};

pub fn read(
    source: &Source,
    options: &Options,
    remarks: &mut Remarks,
) -> Result<(Variations, Layout), Error> {
    let unpasted = unpasted(source);
    let source = unpasted.as_ref().unwrap_or(source);
    let at = |fault| Error::at(source, fault);
    let tree = match json::parse(source.text()).map_err(at)? {
        Some(tree) => tree,
        None => match simple_yaml::parse(source.text()).map_err(at)? {
            Some(tree) => tree,
            None => yaml::parse(source.text()).map_err(at)?,
        },
    };
    let table = points::read(first_table(source, &tree, remarks)?, options.down).map_err(at)?;
    if table.measured.is_empty() {
        let message = "the table has no numeric value, so there is nothing to propagate";
        let help =
            "each point needs its central value; a table that only breaks down errors has none";
        return Err(Error::in_file(source.name(), message).with_help(help));
    }
    sources::match_up(table, options, remarks).map_err(|message| {
        Error::in_file(source.name(), message).with_help("use a pattern such as '^(stat|lumi)$'")
    })
}

/// The text without what copying from a web page adds, if it has any: no-break spaces, which YAML
/// takes for letters, and a code fence. Its lines keep their numbers.
fn unpasted(source: &Source) -> Option<Source> {
    const NO_BREAK: [char; 2] = ['\u{a0}', '\u{202f}'];
    let text = source.text();
    let is_fence = |line: &str| line.starts_with("```");
    if !is_fence(text.trim_start()) && (text.is_ascii() || !text.contains(NO_BREAK)) {
        return None;
    }
    let lines = text
        .split_inclusive('\n')
        .map(|line| if is_fence(line) { "\n" } else { line });
    Some(Source::new(
        source.name(),
        lines.collect::<String>().replace(NO_BREAK, " "),
    ))
}

fn first_table<'a>(
    source: &Source,
    tree: &'a Tree,
    remarks: &mut Remarks,
) -> Result<Value<'a>, Error> {
    let documents: Vec<Value> = tree
        .documents()
        .filter(|d| d.shape() != Shape::Null)
        .collect();
    let mut tables = documents
        .iter()
        .filter(|d| d.get("dependent_variables").is_some());
    if let Some(&first) = tables.next() {
        if let others @ 1.. = tables.count() {
            let warning = format!(
                "the file holds {} tables, and only the first was read",
                others + 1
            );
            remarks.warnings.push(warning);
        }
        return Ok(first);
    }
    let text_of = |document: &Value<'a>, key| document.get(key).and_then(Value::text);
    let files: Vec<String> = (documents.iter())
        .filter_map(|document| {
            let name = text_of(document, "name").map(|name| format!(" ({})", quoted(name)));
            Some(quoted(text_of(document, "data_file")?) + &name.unwrap_or_default())
        })
        .collect();
    let (message, help) = match documents.first() {
        _ if !files.is_empty() => {
            let more = if files.len() > 30 {
                format!(" and {} more", files.len() - 30)
            } else {
                String::new()
            };
            (
                "this is a HEPData submission, which lists tables but holds no data",
                format!(
                    "give one of its data files instead: {}{more}",
                    files[..files.len().min(30)].join(", ")
                ),
            )
        }
        Some(first) if first.get("headers").is_some() && first.get("values").is_some() => (
            "this is the JSON that HEPData's web page displays, not a data table",
            "download the table as YAML instead".into(),
        ),
        Some(&first) if first.shape() == Shape::Map => return Ok(first),
        _ => (
            "this is not a HEPData table",
            "a table has the keys `independent_variables` and `dependent_variables`".into(),
        ),
    };
    Err(Error::in_file(source.name(), message).with_help(help))
}
