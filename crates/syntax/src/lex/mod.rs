//! Text to tokens, a statement at a time.

mod number;
mod scanner;
mod statements;

pub(crate) use number::Decimal;
pub use number::superscript_digits;
pub(crate) use statements::{Statements, keyword, names_distribution};

use crate::Span;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub kind: Kind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Name,
    /// A name with a prefix: `np.sqrt`, `std::pow`.
    Path,
    Number,
    /// `²`, `⁻¹`
    Superscript,
    Label,
    Plus,
    Minus,
    Times,
    Divide,
    Caret,
    Root,
    PlusMinus,
    Open,
    Close,
    OpenSquare,
    CloseSquare,
    Comma,
    Colon,
    Range,
    Arrow,
    Tilde,
    Assign,
    Identical,
    About,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    NotEqual,
    /// The statements of a named distribution, with their braces.
    Block,
    /// An operator that begins a line, where it should have ended the line before.
    LateOperator,
    /// Characters that are no token.
    Stray,
    Newline,
    Semicolon,
    End,
}

impl Kind {
    pub fn starts_operand(self) -> bool {
        use Kind::*;
        matches!(self, Name | Path | Number | Open | Root)
    }

    pub fn ends_operand(self) -> bool {
        use Kind::*;
        matches!(
            self,
            Name | Path | Number | Superscript | Close | CloseSquare
        )
    }

    fn is_arithmetic(self) -> bool {
        use Kind::*;
        matches!(
            self,
            Plus | Minus | Times | Divide | Caret | PlusMinus | Identical | About
        )
    }

    /// Whether a line that ends in this goes on.
    fn continues_line(self) -> bool {
        use Kind::*;
        self.is_arithmetic()
            || matches!(self, Comma | Tilde | Assign | NotEqual)
            || matches!(self, Less | LessOrEqual | Greater | GreaterOrEqual)
    }

    /// How it changes the depth of brackets.
    pub fn depth(self) -> i32 {
        match self {
            Kind::Open | Kind::OpenSquare => 1,
            Kind::Close | Kind::CloseSquare => -1,
            _ => 0,
        }
    }
}
