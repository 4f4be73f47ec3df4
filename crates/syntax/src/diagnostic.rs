//! What is wrong with a text, and where.

/// A range of bytes in the source text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub(crate) fn new(start: usize, end: usize) -> Self {
        Self {
            start: start as u32,
            end: end as u32,
        }
    }

    pub(crate) fn whole(text: &str) -> Result<Self, Diagnostic> {
        match u32::try_from(text.len()) {
            Ok(end) => Ok(Self { start: 0, end }),
            Err(_) => Err(Diagnostic::new(
                Self::default(),
                "the text is over the limit of 4 GB",
            )),
        }
    }

    /// From the start of this span to the end of `last`.
    pub(crate) fn to(self, last: Self) -> Self {
        Self {
            start: self.start,
            end: last.end,
        }
    }

    /// The part of `text` that it covers.
    pub fn of(self, text: &str) -> &str {
        &text[self.start as usize..self.end as usize]
    }
}

/// The user's words in backquotes, cut short if they would swamp a message.
pub fn quoted(words: &str) -> String {
    match words.char_indices().nth(60) {
        Some((cut, _)) => format!("`{}…`", &words[..cut]),
        None => format!("`{words}`"),
    }
}

/// Fails with a cause and its fix.
#[cold]
pub(crate) fn fault<T>(
    span: Span,
    message: impl Into<String>,
    help: impl Into<String>,
) -> crate::Fallible<T> {
    Err(Diagnostic::new(span, message).help(help).into())
}

/// A fault in the user's text: its place, its cause and its fix.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub message: String,
    pub span: Span,
    /// Other places that have a part in the fault, each with its label.
    pub related: Vec<(Span, String)>,
    pub help: Option<String>,
}

impl Diagnostic {
    pub fn new(span: Span, message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            span,
            related: Vec::new(),
            help: None,
        }
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    pub fn related(mut self, span: Span, label: impl Into<String>) -> Self {
        self.related.push((span, label.into()));
        self
    }
}
