//! JSON into a tree, by `serde_json`. Its raw values keep a number's digits and tell its place.

use super::tree::{NodeKind, Places, Tree};
use momex_syntax::Diagnostic;
use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;
use std::fmt;

/// The tree, or nothing if the text is not JSON. Only a limit gives an error.
pub fn parse(text: &str) -> Result<Option<Tree<'_>>, Diagnostic> {
    if !text.trim_start().starts_with(['{', '[']) {
        return Ok(None);
    }
    match read(text, text)? {
        None if text.contains("NaN") || text.contains("Infinity") => {
            read(text, &with_pythons_numbers_quoted(text))
        }
        tree => Ok(tree),
    }
}

/// `json` has each of its tokens where `text` has it.
fn read<'a>(text: &'a str, json: &str) -> Result<Option<Tree<'a>>, Diagnostic> {
    let mut builder = Builder {
        json,
        tree: Tree::new(text, Places::Bytes),
        place: 0,
        over_limit: None,
    };
    let mut parser = serde_json::Deserializer::from_str(json);
    let parsed = builder.deserialize(&mut parser).and_then(|()| parser.end());
    builder
        .over_limit
        .map_or(Ok(parsed.ok().map(|()| builder.tree)), Err)
}

/// Python writes `NaN` and `Infinity`, which JSON lacks. Each becomes a string of the same length.
fn with_pythons_numbers_quoted(text: &str) -> String {
    let (mut out, mut rest) = (String::with_capacity(text.len()), text);
    while !rest.is_empty() {
        let (outside, string) = rest.split_at(rest.find('"').unwrap_or(rest.len()));
        let mut escaped = false;
        let closes = |c: char| {
            let was_escaped = escaped;
            escaped = c == '\\' && !was_escaped;
            c == '"' && !was_escaped
        };
        let end = string
            .get(1..)
            .and_then(|inside| inside.find(closes))
            .map_or(string.len(), |at| at + 2);
        out += &outside
            .replace("-Infinity", "\"-.inf\"  ")
            .replace("Infinity", "\".inf\"  ")
            .replace("NaN", "\"-\"");
        out += &string[..end];
        rest = &string[end..];
    }
    out
}

struct Builder<'a, 'j> {
    json: &'j str,
    tree: Tree<'a>,
    /// That of the latest key or value.
    place: usize,
    over_limit: Option<Diagnostic>,
}

impl Builder<'_, '_> {
    fn within_limits<E: Error>(&mut self, outcome: Result<(), Diagnostic>) -> Result<(), E> {
        self.over_limit = outcome.err();
        self.over_limit
            .as_ref()
            .map_or(Ok(()), |_| Err(E::custom("over a limit")))
    }

    fn move_to(&mut self, raw: &RawValue) {
        self.place = raw.get().as_ptr().addr() - self.json.as_ptr().addr();
    }

    fn scalar<E: Error>(&mut self, kind: NodeKind, text: &str) -> Result<(), E> {
        let added = self.tree.scalar(kind, text, self.place);
        self.within_limits(added)
    }

    fn open<E: Error>(&mut self, kind: NodeKind) -> Result<(), E> {
        let opened = self.tree.open(kind, self.place);
        self.within_limits(opened)
    }

    /// Adds what should be a number or a text. A list or a map is refused later, whatever it holds.
    fn raw<E: Error>(&mut self, raw: &RawValue) -> Result<(), E> {
        self.move_to(raw);
        match raw.get() {
            "null" => self.scalar(NodeKind::Null, ""),
            text if text.starts_with(['[', '{']) => {
                self.open(NodeKind::List).map(|()| self.tree.close())
            }
            text if !text.starts_with('"') => self.scalar(NodeKind::Plain, text),
            text if !text.contains('\\') => self.scalar(NodeKind::Quoted, &text[1..text.len() - 1]),
            text => self.scalar(
                NodeKind::Quoted,
                &serde_json::from_str::<String>(text).map_err(E::custom)?,
            ),
        }
    }
}

impl<'de> DeserializeSeed<'de> for &mut Builder<'_, '_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<(), D::Error> {
        parser.deserialize_any(self)
    }
}

/// For a scalar where the schema has none, whose digits therefore do not matter.
macro_rules! stray_scalars {
    ($($visit:ident($kind:ty)),*) => {$(
        fn $visit<E: Error>(self, value: $kind) -> Result<(), E> {
            self.scalar(NodeKind::Plain, &value.to_string())
        }
    )*};
}

impl<'de> Visitor<'de> for &mut Builder<'_, '_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("any value")
    }

    stray_scalars!(
        visit_bool(bool),
        visit_i64(i64),
        visit_u64(u64),
        visit_f64(f64),
        visit_str(&str)
    );

    fn visit_unit<E: Error>(self) -> Result<(), E> {
        self.scalar(NodeKind::Null, "")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        self.open(NodeKind::List)?;
        while items.next_element_seed(&mut *self)?.is_some() {}
        self.tree.close();
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<(), A::Error> {
        const SCALARS: [&str; 9] = [
            "value", "symerror", "plus", "minus", "label", "low", "high", "name", "units",
        ];
        let mut next = entries.next_key::<&RawValue>()?;
        next.inspect(|first| self.move_to(first));
        self.open(NodeKind::Map)?;
        while let Some(key) = next {
            self.raw(key)?;
            if SCALARS.contains(&key.get().trim_matches('"')) {
                self.raw(entries.next_value()?)?;
            } else {
                entries.next_value_seed(&mut *self)?;
            }
            next = entries.next_key()?;
        }
        self.tree.close();
        Ok(())
    }
}
