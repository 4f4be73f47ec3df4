//! YAML events into a tree, within the limits on nesting and aliases.

use super::tree::{NodeKind, Places, Tree};
use crate::limits;
use momex_syntax::Diagnostic;
use regex_lite::Regex;
use rustc_hash::FxHashMap;
use saphyr_parser::{Event, Parser, ScalarStyle};
use std::borrow::Cow;

pub fn parse(text: &str) -> Result<Tree<'_>, Diagnostic> {
    read(text, text).or_else(|fault| {
        // PyYAML, which HEPData uses, takes the dash of `{value: -}` for text, though YAML does not.
        let dash = Regex::new(r"(?m)\b(value|symerror|plus|minus|label|units): +-( *([,}]|$))")
            .expect("it is valid");
        match dash.replace_all(text, "$1: '-'$2") {
            Cow::Owned(mended) => read(text, &mended),
            Cow::Borrowed(_) => Err(fault),
        }
    })
}

/// `yaml` has each of its tokens on the line where `text` has it.
fn read<'a>(text: &'a str, yaml: &str) -> Result<Tree<'a>, Diagnostic> {
    let mut tree = Tree::new(text, Places::Lines);
    // An anchor's node and its size with aliases written out, once the node is complete.
    let mut anchors = FxHashMap::<usize, (usize, usize)>::default();
    let (mut open, mut aliased) = (Vec::new(), 0);
    for event in Parser::new_from_str(yaml) {
        let (event, span) = event.map_err(|fault| {
            if fault.info().contains("recursion limit") {
                return tree.too_deep(fault.marker().line());
            }
            let message = format!("this is neither valid YAML nor JSON: {}", fault.info());
            let help = "check the indentation, brackets and quotes here and just above";
            tree.fault(fault.marker().line(), message).help(help)
        })?;
        let line = span.start.line();
        let (nodes, bytes) = tree.size();
        if nodes > limits::INTRICATE_YAML_NODES {
            let message = format!(
                "the table is over the limit of {} keys and values for YAML with anchors, tags or multi-line text",
                limits::INTRICATE_YAML_NODES
            );
            return Err(tree
                .fault(line, message)
                .help("write it as JSON, or split it into several tables"));
        }
        let written_out = nodes + bytes / 16 + aliased;
        match event {
            Event::Scalar(text, style, anchor, _) => {
                match style {
                    ScalarStyle::Plain => tree.unquoted(&text, line)?,
                    _ => tree.scalar(NodeKind::Quoted, &text, line)?,
                }
                if anchor != 0 {
                    anchors.insert(anchor, (nodes, 1 + text.len() / 16));
                }
            }
            Event::SequenceStart(anchor, _) | Event::MappingStart(anchor, _) => {
                let is_list = matches!(event, Event::SequenceStart(..));
                tree.open(
                    if is_list {
                        NodeKind::List
                    } else {
                        NodeKind::Map
                    },
                    line,
                )?;
                open.push((anchor, nodes, written_out));
            }
            Event::SequenceEnd | Event::MappingEnd => {
                tree.close();
                if let Some((anchor @ 1.., node, before)) = open.pop() {
                    anchors.insert(anchor, (node, written_out - before));
                }
            }
            Event::Alias(anchor) => {
                let Some(&(node, size)) = anchors.get(&anchor) else {
                    let fault = tree.fault(line, "this alias stands inside what it names");
                    return Err(fault.help("write its content out"));
                };
                aliased += size;
                if aliased > limits::YAML_ALIASED {
                    let message = format!(
                        "the aliases repeat more than the limit of {} values",
                        limits::YAML_ALIASED
                    );
                    return Err(tree
                        .fault(line, message)
                        .help("write the table out without aliases"));
                }
                tree.alias(node, line)?;
            }
            _ => {}
        }
    }
    Ok(tree)
}
