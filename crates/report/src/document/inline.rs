//! A line of a document: words, code, mathematics and numbers.

use super::tex;
use crate::escape;
use momex_number::format::{plus_minus, siunitx};
use std::ops::Add;

#[derive(Clone, Debug)]
pub enum Inline {
    Words(String),
    Strong(String),
    /// A user's words, with TeX between dollar signs.
    Label(String),
    Code(String),
    /// LaTeX of our own making.
    Math(String),
    /// A number that is already rounded.
    Number(String),
    Measured {
        mean: f64,
        sd: f64,
    },
    /// `value +plus −minus`, already rounded.
    Asymmetric {
        value: String,
        plus: String,
        minus: String,
    },
}

/// Text converts to a line of plain words, and lines add up.
#[derive(Clone, Debug, Default)]
pub struct Line(pub(super) Vec<Inline>);

impl From<Inline> for Line {
    fn from(inline: Inline) -> Self {
        Self(vec![inline])
    }
}

impl From<String> for Line {
    fn from(words: String) -> Self {
        Inline::Words(words).into()
    }
}

impl<T: AsRef<str> + ?Sized> From<&T> for Line {
    fn from(words: &T) -> Self {
        words.as_ref().to_owned().into()
    }
}

impl<T: Into<Line>> Add<T> for Line {
    type Output = Self;
    fn add(mut self, other: T) -> Self {
        self.0.extend(other.into().0);
        self
    }
}

impl Line {
    /// A message, with what stands in backquotes as code. If a user's own backquote leaves a span
    /// open or empty, it is all words.
    pub fn message(text: &str) -> Self {
        if text.matches('`').count() % 2 == 1 || text.contains("``") {
            return text.into();
        }
        let kinds = [Inline::Words, Inline::Code].into_iter().cycle();
        Self(
            text.split('`')
                .zip(kinds)
                .map(|(part, kind)| kind(part.into()))
                .collect(),
        )
    }

    pub(super) fn text(&self) -> String {
        let write = |inline: &Inline| match inline {
            Inline::Code(code) => format!("`{code}`"),
            Inline::Label(label) => momex_tables::without_tex(label).into_owned(),
            Inline::Asymmetric { value, plus, minus } => format!("{value} +{plus} −{minus}"),
            Inline::Measured { mean, sd } => plus_minus(*mean, *sd),
            Inline::Words(text)
            | Inline::Strong(text)
            | Inline::Math(text)
            | Inline::Number(text) => text.clone(),
        };
        escape::line_start(&self.0.iter().map(write).collect::<String>()).into_owned()
    }

    pub(super) fn markdown(&self) -> String {
        self.0.iter().map(Inline::markdown).collect()
    }

    /// In a table, a bar ends the cell even within code.
    pub(super) fn markdown_cell(&self) -> String {
        let write = |inline: &Inline| match inline {
            Inline::Code(_) | Inline::Math(_) => inline.markdown().replace('|', "\\|"),
            _ => inline.markdown(),
        };
        self.0.iter().map(write).collect()
    }

    pub(super) fn latex(&self) -> String {
        let write = |inline: &Inline| match inline {
            Inline::Words(words) => escape::latex(words),
            Inline::Strong(words) => format!("\\textbf{{{}}}", escape::latex(words)),
            Inline::Code(code) => {
                let code = escape::latex(code).replace("{*}", r"{*}\allowbreak{}");
                format!("\\texttt{{{code}}}")
            }
            Inline::Math(latex) => format!("${latex}$"),
            Inline::Label(label) => tex::latex(label),
            Inline::Asymmetric { value, plus, minus } => {
                format!(r"$\num{{{value}}}^{{+\num{{{plus}}}}}_{{-\num{{{minus}}}}}$")
            }
            Inline::Number(number) => format!("\\num{{{number}}}"),
            Inline::Measured { mean, sd } => siunitx(*mean, *sd),
        };
        self.0.iter().map(write).collect()
    }

    pub(super) fn html(&self) -> String {
        let write = |inline: &Inline| match inline {
            Inline::Words(text) | Inline::Number(text) => escape::xml(text),
            Inline::Label(label) => tex::html(label),
            Inline::Asymmetric { .. } => Self::from(inline.clone()).text(),
            Inline::Strong(words) => format!("<strong>{}</strong>", escape::xml(words)),
            Inline::Code(code) => format!("<code>{}</code>", escape::xml(code)),
            Inline::Math(latex) => tex::mathml(latex, math_core::MathDisplay::Inline)
                .unwrap_or_else(|| format!("<code>{}</code>", escape::xml(latex))),
            Inline::Measured { mean, sd } => plus_minus(*mean, *sd),
        };
        self.0.iter().map(write).collect()
    }
}

impl Inline {
    fn markdown(&self) -> String {
        match self {
            Self::Words(text) | Self::Number(text) => escape::markdown(text),
            Self::Strong(words) => format!("**{}**", escape::markdown(words)),
            Self::Label(label) => tex::markdown(label),
            Self::Asymmetric { .. } => Line::from(self.clone()).text(),
            Self::Code(code) => escape::markdown_code(code),
            Self::Math(latex) => format!("$`{latex}`$"),
            Self::Measured { mean, sd } => plus_minus(*mean, *sd),
        }
    }
}

#[test]
fn a_message_keeps_its_code() {
    assert_eq!(
        Line::message("a_b: `--c_d`").latex(),
        r"a\_b: \texttt{-{}-c\_d}"
    );
    assert_eq!(Line::message("<a> `<b>`").markdown(), "&lt;a&gt; `<b>`");
    assert_eq!(Line::message("``<b>`").markdown(), r"\`\`&lt;b&gt;\`");
}
