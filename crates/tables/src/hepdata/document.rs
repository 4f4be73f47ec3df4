//! Finds the table in a file of YAML or JSON.

use super::table::Table;
use super::tree::{NodeKind, Places, Subtree, Tree};
use super::{json, points, simple_yaml, yaml};
use crate::remarks::Remarks;
use momex_syntax::{Error, Refusal, Source, quoted};

/// The table, and what its places count.
pub fn read(source: &Source, remarks: &mut Remarks) -> Result<(Table, Places), Error> {
    let at = |fault| Error::at(source, fault);
    let tree = match json::parse(source.text()).map_err(at)? {
        Some(tree) => tree,
        None => match simple_yaml::parse(source.text()).map_err(at)? {
            Some(tree) => tree,
            None => yaml::parse(source.text()).map_err(at)?,
        },
    };
    let table = points::read(first_table(source, &tree, remarks)?).map_err(at)?;
    Ok((table, tree.places))
}

/// The text without what copying from a web page adds, if it has any: no-break spaces, which YAML
/// takes for letters, and a code fence. Its lines keep their numbers.
pub fn unpasted(source: &Source) -> Option<Source> {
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
) -> Result<Subtree<'a>, Error> {
    let documents: Vec<Subtree> = tree
        .documents()
        .filter(|d| d.kind() != NodeKind::Null)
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
    let text_of = |document: &Subtree<'a>, key| document.get(key).and_then(Subtree::text);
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
        Some(&first) if first.kind() == NodeKind::Map => return Ok(first),
        _ => (
            "this is not a HEPData table",
            "a table has the keys `independent_variables` and `dependent_variables`".into(),
        ),
    };
    Err(Error::in_file(source.name(), message).with_help(help))
}
