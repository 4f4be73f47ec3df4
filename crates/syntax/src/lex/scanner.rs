//! Finds one token after another, in their typographic spellings too.

use super::number::{is_superscript, number_length};
use super::{Kind, Token};
use crate::Span;

#[derive(Clone)]
pub(super) struct Scanner<'a> {
    /// Cut off where scanning ends.
    text: &'a str,
    at: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str, span: Span) -> Self {
        Self {
            text: &text[..span.end as usize],
            at: span.start as usize,
        }
    }

    pub fn next(&mut self) -> Token {
        self.skip_blanks();
        let (kind, length) = token(&self.text[self.at..]);
        let span = Span::new(self.at, self.at + length);
        self.at += length;
        Token { kind, span }
    }

    fn skip_blanks(&mut self) {
        loop {
            let rest = &self.text[self.at..];
            self.at += match rest.chars().next() {
                Some('#') => run(rest, |c| !is_line_break(c)),
                Some('\\') => match line_continuation(rest) {
                    Some(length) => length,
                    None => return,
                },
                Some(c) if is_blank(c) => c.len_utf8(),
                _ => return,
            };
        }
    }
}

/// Python's backslash at the end of a line.
fn line_continuation(text: &str) -> Option<usize> {
    let rest = text[1..].trim_start_matches([' ', '\t', '\r']);
    rest.starts_with('\n').then(|| text.len() - rest.len() + 1)
}

fn is_line_break(c: char) -> bool {
    matches!(c, '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

fn is_blank(c: char) -> bool {
    let invisible = matches!(c, '\u{200b}' | '\u{200e}' | '\u{2060}' | '\u{feff}');
    invisible || c.is_whitespace() && !is_line_break(c)
}

fn starts_name(c: char) -> bool {
    c == '_' || c == '∆' || unicode_ident::is_xid_start(c) && !is_superscript(c)
}

fn continues_name(c: char) -> bool {
    if c.is_ascii() {
        return c.is_ascii_alphanumeric() || c == '_';
    }
    // Unicode counts the middle dot as a part of names; here it multiplies.
    matches!(c, '₀'..='₋' | '∆')
        || c != '·' && unicode_ident::is_xid_continue(c) && !is_superscript(c)
}

/// The length of the stretch that `text` begins with.
fn run(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|c| !belongs(c)).unwrap_or(text.len())
}

fn token(text: &str) -> (Kind, usize) {
    let Some(first) = text.chars().next() else {
        return (Kind::End, 0);
    };
    if let [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] = text.as_bytes() {
        return (Kind::Number, number_length(text));
    }
    if starts_name(first) {
        return name(text);
    }
    if let Some(found) = long_operator(text.as_bytes()) {
        return found;
    }
    let kind = match first {
        '+' => Kind::Plus,
        '-' | '−' | '–' | '‐' | '‑' => Kind::Minus,
        '*' | '×' | '·' | '⋅' | '∗' | '∙' => Kind::Times,
        '/' | '÷' | '∕' | '⁄' => Kind::Divide,
        '^' => Kind::Caret,
        '√' => Kind::Root,
        '±' => Kind::PlusMinus,
        '(' => Kind::Open,
        ')' => Kind::Close,
        '[' => Kind::OpenSquare,
        ']' => Kind::CloseSquare,
        ',' => Kind::Comma,
        ':' => Kind::Colon,
        ';' => Kind::Semicolon,
        '…' => Kind::Range,
        '⇒' => Kind::Arrow,
        '~' | '∼' => Kind::Tilde,
        '=' => Kind::Assign,
        '≡' => Kind::Identical,
        '≈' | '≃' => Kind::About,
        '<' => Kind::Less,
        '≤' => Kind::LessOrEqual,
        '>' => Kind::Greater,
        '≥' => Kind::GreaterOrEqual,
        '≠' => Kind::NotEqual,
        '"' | '\'' | '“' | '”' | '„' | '‘' => return label(text, first),
        c if is_superscript(c) => return (Kind::Superscript, run(text, is_superscript)),
        c if is_line_break(c) => Kind::Newline,
        _ => Kind::Stray,
    };
    (kind, first.len_utf8())
}

fn long_operator(bytes: &[u8]) -> Option<(Kind, usize)> {
    let kind = match bytes {
        [b'+', b'/', b'-', ..] => return Some((Kind::PlusMinus, 3)),
        [b'+', b'-', ..] => Kind::PlusMinus,
        [b'*', b'*', ..] | [b'.', b'^', ..] => Kind::Caret,
        [b'.', b'*', ..] => Kind::Times,
        [b'.', b'/', ..] => Kind::Divide,
        [b'.', b'.', ..] => Kind::Range,
        [b'=', b'=', ..] => Kind::Identical,
        [b'=', b'>', ..] => Kind::Arrow,
        [b'~', b'=', ..] => Kind::About,
        [b'<', b'=', ..] => Kind::LessOrEqual,
        [b'>', b'=', ..] => Kind::GreaterOrEqual,
        [b'!', b'=', ..] => Kind::NotEqual,
        [b'/', b'/' | b'*', ..] => Kind::Stray,
        _ => return None,
    };
    Some((kind, 2))
}

fn name(text: &str) -> (Kind, usize) {
    let (mut kind, mut length) = (Kind::Name, run(text, continues_name));
    loop {
        let rest = &text[length..];
        match rest.strip_prefix('.').or_else(|| rest.strip_prefix("::")) {
            Some(tail) if tail.starts_with(starts_name) => {
                kind = Kind::Path;
                length = text.len() - tail.len() + run(tail, continues_name);
            }
            _ => return (kind, length),
        }
    }
}

fn label(text: &str, opening: char) -> (Kind, usize) {
    let closing: &[char] = match opening {
        '"' => &['"'],
        '\'' => &['\''],
        '‘' => &['’'],
        _ => &['”', '“', '"'],
    };
    let mut escaped = false;
    for (at, c) in text.char_indices().skip(1) {
        if is_line_break(c) {
            return (Kind::Stray, at);
        }
        if !escaped && closing.contains(&c) {
            return (Kind::Label, at + c.len_utf8());
        }
        escaped = !escaped && c == '\\';
    }
    (Kind::Stray, text.len())
}
