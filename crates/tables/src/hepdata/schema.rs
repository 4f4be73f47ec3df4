//! The shapes that HEPData's schema asks of a table's parts.

use super::tree::{NodeKind, Subtree};
use crate::remarks::listed;
use momex_syntax::{Diagnostic, nearest, quoted};

/// The values of a map's keys. Any other key is refused.
pub fn fields<'a, const N: usize>(
    map: Subtree<'a>,
    what: &str,
    keys: [&str; N],
) -> Result<[Option<Subtree<'a>>; N], Diagnostic> {
    let help = || format!("{what} has the keys {}", listed(&keys.map(quoted)));
    let mut found = [None; N];
    // YAML's `<<` merges other maps, whose keys yield to those already found.
    let (mut next, mut merged, mut first) = (Some(map), std::collections::VecDeque::new(), true);
    while let Some(map) = next {
        if map.kind() != NodeKind::Map {
            return Err(map
                .fault(format!("{what} must be a mapping of keys to values"))
                .help(help()));
        }
        for (key, value) in map.entries() {
            let name = key.text().unwrap_or("");
            match keys.iter().position(|known| *known == name) {
                Some(place) if found[place].is_none() => found[place] = Some(value),
                Some(_) if first => {
                    let message = format!("the key {} is given twice", quoted(name));
                    return Err(key
                        .fault(message)
                        .help("keep one; perhaps a `-` is missing before it"));
                }
                Some(_) => {}
                None if name == "<<" && value.kind() == NodeKind::List => {
                    merged.extend(value.children())
                }
                None if name == "<<" => merged.push_back(value),
                None => {
                    let help = nearest(name, keys)
                        .map_or_else(help, |known| format!("did you mean `{known}`?"));
                    return Err(key
                        .fault(format!("unknown key {} in {what}", quoted(name)))
                        .help(help));
                }
            }
        }
        (next, first) = (merged.pop_front(), false);
    }
    Ok(found)
}

pub fn required<'a>(
    value: Option<Subtree<'a>>,
    map: Subtree,
    key: &str,
) -> Result<Subtree<'a>, Diagnostic> {
    value.ok_or_else(|| {
        let present: Vec<String> = map
            .entries()
            .filter_map(|(key, _)| key.text().map(quoted))
            .collect();
        let beside = if present.is_empty() {
            "here".into()
        } else {
            format!("beside {}", listed(&present))
        };
        map.fault(format!("the key `{key}` is missing"))
            .help(format!("add it {beside}"))
    })
}

/// A list's items. A null is an empty list.
pub fn list<'a>(
    value: Subtree<'a>,
    key: &str,
) -> Result<impl Iterator<Item = Subtree<'a>> + use<'a>, Diagnostic> {
    match value.kind() {
        NodeKind::List | NodeKind::Null => Ok(value.children()),
        _ => Err(value
            .fault(format!("`{key}` must be a list"))
            .help("start each item with `- `")),
    }
}

pub fn scalar<'a>(value: Subtree<'a>, key: &str) -> Result<&'a str, Diagnostic> {
    let refusal = || {
        value
            .fault(format!("`{key}` must be a number or a text"))
            .help("put a text with brackets in quotes")
    };
    value.text().ok_or_else(refusal)
}

pub fn optional_scalar(value: Option<Subtree>, key: &str) -> Result<Option<String>, Diagnostic> {
    let value = value.filter(|value| value.kind() != NodeKind::Null);
    value
        .map(|value| Ok(scalar(value, key)?.to_owned()))
        .transpose()
}
