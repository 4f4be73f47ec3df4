//! JSON into a tree. The YAML parser would hold all its tokens in memory and refuse surrogate
//! pairs; `serde_json` keeps neither a number's digits nor its place, and refuses Python's `NaN`.

use super::tree::{Places, Shape, Tree};
use momex_syntax::Diagnostic;

/// The tree, or nothing if the text is not JSON. Only a limit gives an error.
pub fn parse(text: &str) -> Result<Option<Tree<'_>>, Diagnostic> {
    let mut scanner = Scanner {
        text,
        at: 0,
        tree: Tree::new(text, Places::Bytes),
    };
    if !matches!(scanner.peek(), Some(b'{' | b'[')) {
        return Ok(None);
    }
    match scanner.value() {
        Ok(()) => Ok(scanner.peek().is_none().then_some(scanner.tree)),
        Err(Stop::NotJson) => Ok(None),
        Err(Stop::Limit(fault)) => Err(fault),
    }
}

enum Stop {
    NotJson,
    Limit(Diagnostic),
}

struct Scanner<'a> {
    text: &'a str,
    at: usize,
    tree: Tree<'a>,
}

impl Scanner<'_> {
    fn peek(&mut self) -> Option<u8> {
        let rest = self.text[self.at..].trim_start();
        self.at = self.text.len() - rest.len();
        rest.bytes().next()
    }

    fn take(&mut self, byte: u8) -> bool {
        let found = self.peek() == Some(byte);
        self.at += usize::from(found);
        found
    }

    fn value(&mut self) -> Result<(), Stop> {
        let first = self.peek();
        let (place, rest) = (self.at, &self.text[self.at..]);
        match first {
            Some(b'{') => self.container(Shape::Map, b'}'),
            Some(b'[') => self.container(Shape::List, b']'),
            Some(b'"') => {
                let (text, length) = string(&rest[1..]).ok_or(Stop::NotJson)?;
                self.at += 1 + length;
                self.tree.scalar(Some(&text), place).map_err(Stop::Limit)
            }
            _ => {
                let in_word = |byte: &u8| byte.is_ascii_alphanumeric() || b"+-.".contains(byte);
                let word = &rest[..rest.bytes().take_while(in_word).count()];
                if word.is_empty() {
                    return Err(Stop::NotJson);
                }
                self.at += word.len();
                self.tree
                    .scalar((word != "null").then_some(word), place)
                    .map_err(Stop::Limit)
            }
        }
    }

    /// The tree's limit on nesting bounds this recursion.
    fn container(&mut self, shape: Shape, closer: u8) -> Result<(), Stop> {
        self.tree.open(shape, self.at).map_err(Stop::Limit)?;
        self.at += 1;
        while !self.take(closer) {
            if shape == Shape::Map {
                self.value()?;
                if !self.take(b':') {
                    return Err(Stop::NotJson);
                }
            }
            self.value()?;
            if !self.take(b',') && self.peek() != Some(closer) {
                return Err(Stop::NotJson);
            }
        }
        self.tree.close();
        Ok(())
    }
}

/// A string whose opening quote is already passed, and its length with the closing one.
fn string(text: &str) -> Option<(std::borrow::Cow<'_, str>, usize)> {
    let first = text.find(['"', '\\', '\n'])?;
    if text.as_bytes()[first] == b'"' {
        return Some((text[..first].into(), first + 1));
    }
    let (mut units, mut characters) = (Vec::new(), text.char_indices());
    loop {
        let character = match characters.next()? {
            (end, '"') => return Some((String::from_utf16_lossy(&units).into(), end + 1)),
            (_, '\n') => return None,
            (_, '\\') => match characters.next()? {
                (at, 'u') => {
                    units.push(u16::from_str_radix(text.get(at + 1..at + 5)?, 16).ok()?);
                    characters.nth(3);
                    continue;
                }
                (_, 'b') => '\u{8}',
                (_, 'f') => '\u{c}',
                (_, 'n') => '\n',
                (_, 'r') => '\r',
                (_, 't') => '\t',
                (_, same @ ('"' | '\\' | '/')) => same,
                _ => return None,
            },
            (_, character) => character,
        };
        units.extend_from_slice(character.encode_utf16(&mut [0; 2]));
    }
}
