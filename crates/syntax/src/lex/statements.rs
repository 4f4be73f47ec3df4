//! Decides where each statement ends.

use super::scanner::Scanner;
use super::{Kind, Token};
use crate::diagnostic::fault;
use crate::limits::{MAX_TOKENS, too_large};
use crate::vocabulary::KEYWORDS;
use crate::{Fallible, Span};

/// The keyword that a statement begins with. Keywords are not reserved: `index = 1.5` has none.
pub(crate) fn keyword<'a>(text: &'a str, tokens: &[Token]) -> Option<&'a str> {
    let word = tokens.first()?.span.of(text);
    let declares =
        |next: &Token| matches!(next.kind, Kind::Assign | Kind::Tilde | Kind::OpenSquare);
    (KEYWORDS.contains(&word) && !tokens.get(1).is_some_and(declares)).then_some(word)
}

/// Whether a statement begins `distribution name`, which no other kind can.
pub(crate) fn names_distribution(text: &str, tokens: &[Token]) -> bool {
    matches!(tokens, [first, name, ..] if first.span.of(text) == "distribution" && name.kind == Kind::Name)
}

pub(crate) struct Statements<'a> {
    text: &'a str,
    scanner: Scanner<'a>,
    next: Token,
    count: usize,
}

impl<'a> Statements<'a> {
    pub fn new(text: &'a str, span: Span) -> Self {
        let mut scanner = Scanner::new(text, span);
        let next = scanner.next();
        Self {
            text,
            scanner,
            next,
            count: 0,
        }
    }

    /// Replaces `tokens` with the next statement's and a final `End`, if there is a statement.
    pub fn read(&mut self, tokens: &mut Vec<Token>) -> Fallible<bool> {
        tokens.clear();
        while matches!(self.next.kind, Kind::Newline | Kind::Semicolon) {
            self.next = self.scanner.next();
        }
        let mut depth = 0;
        loop {
            match self.next.kind {
                Kind::End | Kind::Semicolon => break,
                Kind::Newline => match self.goes_on(tokens, depth) {
                    true => continue,
                    false => break,
                },
                _ => {}
            }
            self.count += 1;
            if self.count > MAX_TOKENS {
                return too_large(self.next.span, MAX_TOKENS as u64, "tokens");
            }
            depth += self.next.kind.depth();
            if self.opens_block(tokens) {
                self.take_block()?;
            }
            tokens.push(self.next);
            self.next = self.scanner.next();
        }
        let Some(end) = tokens.last().map(|last| last.span.end) else {
            return Ok(false);
        };
        let span = Span { start: end, end };
        tokens.push(Token {
            kind: Kind::End,
            span,
        });
        Ok(true)
    }

    fn opens_block(&self, tokens: &[Token]) -> bool {
        self.next.kind == Kind::Stray
            && self.next.span.of(self.text) == "{"
            && names_distribution(self.text, tokens)
    }

    /// Makes the token in hand reach to its closing brace.
    fn take_block(&mut self) -> Fallible<()> {
        loop {
            let token = self.scanner.next();
            match (token.kind, token.span.of(self.text)) {
                (Kind::Stray, "}") => {
                    self.next = Token {
                        kind: Kind::Block,
                        span: self.next.span.to(token.span),
                    };
                    return Ok(());
                }
                (Kind::End, _) | (Kind::Stray, "{") => {
                    return fault(
                        self.next.span,
                        "this brace is never closed",
                        "end the distribution with `}`",
                    );
                }
                _ => {}
            }
        }
    }

    /// Moves to the next line that has a token, and says whether it belongs to this statement.
    fn goes_on(&mut self, tokens: &[Token], depth: i32) -> bool {
        while self.next.kind == Kind::Newline {
            self.next = self.scanner.next();
        }
        if self.opens_block(tokens) {
            return true;
        } else if depth > 0 || tokens.last().is_some_and(|last| last.kind.continues_line()) {
            let in_claim = matches!(keyword(self.text, tokens), Some("check" | "refute"));
            return !self.begins_statement(in_claim);
        }
        let late = self.next.kind.is_arithmetic();
        if late {
            self.next.kind = Kind::LateOperator;
        }
        late
    }

    /// Whether the coming line can only be a new statement, which an unclosed bracket must not hide.
    fn begins_statement(&self, in_claim: bool) -> bool {
        let mut ahead = self.scanner.clone();
        let mut token = ahead.next();
        match self.next.span.of(self.text) {
            "check" | "refute" | "show" | "assume" if token.kind == Kind::Minus => return true,
            word if KEYWORDS.contains(&word) && token.kind.starts_operand() => return true,
            _ if self.next.kind == Kind::Name && token.kind == Kind::Label => return true,
            _ => {}
        }
        loop {
            match token.kind {
                Kind::Tilde => return true,
                Kind::Assign if in_claim => return true,
                Kind::Newline | Kind::Semicolon | Kind::End => return false,
                _ => token = ahead.next(),
            }
        }
    }
}
