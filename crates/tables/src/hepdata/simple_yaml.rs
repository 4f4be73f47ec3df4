//! A quick reader for the YAML that HEPData writes: blocks, brackets and one-line scalars.
//!
//! The full parser takes five times as long, which is most of the work on a large table. Whatever
//! else YAML allows, and every fault of syntax, is left to it.

use super::tree::{NodeKind, Places, Tree};
use momex_syntax::Diagnostic;

/// Far deeper than any table, and within the tree's own limit.
const DEEPEST: usize = 32;
/// YAML itself limits a key to 1,024 characters.
const LONGEST_KEY: usize = 200;

/// The tree, or nothing if the text is not so simple. Only a limit gives an error.
pub fn parse(text: &str) -> Result<Option<Tree<'_>>, Diagnostic> {
    let is_odd = |byte: u8| (byte < b' ' && byte != b'\n' && byte != b'\r') || byte == 0x7f;
    let ends_no_line = |(at, _): (usize, _)| !text[at..].starts_with("\r\n");
    if text.bytes().fold(false, |any, byte| any | is_odd(byte))
        || text.match_indices('\r').any(ends_no_line)
        || text.contains('\u{feff}')
    {
        return Ok(None);
    }
    let mut scanner = Scanner {
        text,
        at: 0,
        line: 1,
        line_start: 0,
        tree: Tree::new(text, Places::Lines),
    };
    scanner.skip();
    if scanner.column() == Some(0) && text[scanner.at..].lines().next() == Some("---") {
        scanner.at += 3;
        scanner.skip();
    }
    match scanner.block(0) {
        Ok(()) => Ok(scanner.column().is_none().then_some(scanner.tree)),
        Err(Stop::NotSimple) => Ok(None),
        Err(Stop::Limit(fault)) => Err(*fault),
    }
}

enum Stop {
    NotSimple,
    Limit(Box<Diagnostic>),
}

impl From<Diagnostic> for Stop {
    fn from(fault: Diagnostic) -> Self {
        Self::Limit(Box::new(fault))
    }
}

fn require(condition: bool) -> Result<(), Stop> {
    condition.then_some(()).ok_or(Stop::NotSimple)
}

struct Scanner<'a> {
    text: &'a str,
    at: usize,
    line: usize,
    line_start: usize,
    tree: Tree<'a>,
}

impl<'a> Scanner<'a> {
    /// The text is taken to end in line breaks.
    fn byte(&self, ahead: usize) -> u8 {
        self.text
            .as_bytes()
            .get(self.at + ahead)
            .copied()
            .unwrap_or(b'\n')
    }

    /// Whether this mark comes next, with a space or the line's end after it.
    fn is_at(&self, mark: u8) -> bool {
        self.byte(0) == mark && self.byte(1) <= b' '
    }

    /// `None` at the end, which is less than any column.
    fn column(&self) -> Option<usize> {
        (self.at < self.text.len()).then(|| self.at - self.line_start)
    }

    /// Passes spaces and comments, and says whether a line ended among them.
    fn skip(&mut self) -> bool {
        let (bytes, line) = (self.text.as_bytes(), self.line);
        loop {
            match bytes.get(self.at) {
                Some(b' ' | b'\r') => self.at += 1,
                Some(b'\n') => {
                    (self.at, self.line, self.line_start) =
                        (self.at + 1, self.line + 1, self.at + 1)
                }
                Some(b'#') if self.at == 0 || bytes[self.at - 1] <= b' ' => {
                    self.at += bytes[self.at..]
                        .iter()
                        .take_while(|&&byte| byte != b'\n')
                        .count();
                }
                next => return next.is_none() || self.line > line,
            }
        }
    }

    /// A list or a map set out by indentation, up to the first word of a later line.
    fn block(&mut self, depth: usize) -> Result<(), Stop> {
        let (column, is_list) = (self.column(), self.is_at(b'-'));
        require(depth < DEEPEST && column.is_some())?;
        self.tree.open(
            if is_list {
                NodeKind::List
            } else {
                NodeKind::Map
            },
            self.line,
        )?;
        while self.column() == column && self.is_at(b'-') == is_list {
            if is_list {
                self.at += 1;
            } else {
                self.key(false)?;
            }
            if self.skip() {
                let is_level_list = !is_list && self.column() == column && self.is_at(b'-');
                require(self.column() > column || is_level_list)?;
                self.block(depth + 1)?;
            } else if is_list && self.starts_block() {
                self.block(depth + 1)?;
            } else {
                self.value(column, depth + 1, false)?;
                require(self.skip())?;
            }
        }
        self.tree.close();
        require(self.column() <= column)
    }

    fn starts_block(&mut self) -> bool {
        let start = self.at;
        let found = self.is_at(b'-') || (self.plain(false).is_ok() && self.is_at(b':'));
        self.at = start;
        found
    }

    /// A key and its colon.
    fn key(&mut self, bracketed: bool) -> Result<(), Stop> {
        let (start, key) = (self.at, self.plain(bracketed)?);
        require(self.at - start < LONGEST_KEY && self.is_at(b':'))?;
        self.at += 1;
        Ok(self.tree.unquoted(key, self.line)?)
    }

    /// A scalar, or brackets whose further lines must be indented beyond `indent`.
    fn value(&mut self, indent: Option<usize>, depth: usize, bracketed: bool) -> Result<(), Stop> {
        let (kind, closer) = match self.byte(0) {
            b'{' => (NodeKind::Map, b'}'),
            b'[' => (NodeKind::List, b']'),
            quote @ (b'\'' | b'"') => {
                let rest = &self.text[self.at + 1..];
                let is_inside =
                    |&byte: &u8| byte != quote && byte >= b' ' && (byte != b'\\' || quote == b'\'');
                let length = rest.bytes().take_while(is_inside).count();
                require(self.byte(1 + length) == quote)?;
                self.at += length + 2;
                return Ok(self
                    .tree
                    .scalar(NodeKind::Quoted, &rest[..length], self.line)?);
            }
            _ => {
                let text = self.plain(bracketed)?;
                return Ok(self.tree.unquoted(text, self.line)?);
            }
        };
        require(depth < DEEPEST)?;
        self.tree.open(kind, self.line)?;
        let gap = |scanner: &mut Self| require(!scanner.skip() || scanner.column() > indent);
        self.at += 1;
        gap(self)?;
        while self.byte(0) != closer {
            if kind == NodeKind::Map {
                self.key(true)?;
                gap(self)?;
            }
            self.value(indent, depth + 1, true)?;
            gap(self)?;
            if self.byte(0) != closer {
                require(self.byte(0) == b',')?;
                self.at += 1;
                gap(self)?;
            }
        }
        self.at += 1;
        self.tree.close();
        Ok(())
    }

    /// A scalar with no quotes, as far as it goes on this line.
    fn plain(&mut self, bracketed: bool) -> Result<&'a str, Stop> {
        let (start, first) = (self.at, self.byte(usize::from(self.byte(0) == b'-')));
        let starts_word = first.is_ascii_alphanumeric()
            || matches!(first, b'+' | b'$' | b'(' | b'_' | b'\\' | b'<' | 0x80..);
        require(starts_word || (first == b'.' && self.byte(1) != b'.'))?;
        let mut end = start;
        loop {
            match self.byte(0) {
                b'\n' | b'\r' => break,
                b' ' if self.byte(1) == b'#' => break,
                b' ' => {}
                b':' if self.byte(1) <= b' ' => break,
                b',' | b'[' | b']' | b'{' | b'}' if bracketed => break,
                b':' | b'-' if bracketed && b",[]{}".contains(&self.byte(1)) => {
                    return Err(Stop::NotSimple);
                }
                _ => end = self.at + 1,
            }
            self.at += 1;
        }
        Ok(&self.text[start..end])
    }
}

#[cfg(test)]
mod tests {
    use super::super::yaml;
    use proptest::prelude::*;

    const TABLE: &str = "# A table.\n---\nindependent_variables:\n- header: {name: $p_T$, units: 'a, b'}\n  values:\n    \
        - {low: -1.5, high: .inf,\n       value: \"x\"} # open\n    - []\ndependent_variables:\n- qualifiers: [a b, null, [é]]\n  \
        values:\n  - errors:\n    - asymerror: {minus: -2%, plus: +3}\r\n      label: sys,a:b [1]\n\n    -\n      - - c#d\n    value: '-'\n";

    /// Whether the quick reader took the text, in which case it must match the full parser.
    fn is_read_alike(text: &str) -> bool {
        let quick = super::parse(text).unwrap();
        let same = |quick| {
            assert_eq!(
                format!("{:?}", Some(quick)),
                format!("{:?}", yaml::parse(text).ok())
            )
        };
        quick.map(same).is_some()
    }

    #[test]
    fn a_usual_table_is_read() {
        assert!(is_read_alike(TABLE));
    }

    proptest! {
        #![proptest_config(crate::seeded(20_000))]
        #[test]
        fn a_changed_table_is_read_alike_or_left_alone(
            edits in prop::collection::vec((0..TABLE.len(), 0..3usize, r#"[-:,\[\]{}#'"\\?&*!|>%.~a \n\r\t]{0,2}|\n {0,8}|: |- "#), 1..4),
        ) {
            let mut text = TABLE.to_owned();
            for (at, removed, added) in edits {
                text.replace_range(text.floor_char_boundary(at)..text.floor_char_boundary(at + removed), &added);
            }
            is_read_alike(&text);
        }
    }
}
