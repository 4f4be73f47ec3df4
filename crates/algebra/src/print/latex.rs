//! Formulas as LaTeX mathematics.

use super::text::{Binding, push_integer};
use crate::Formula;
use std::borrow::Cow;

/// A line is not ended while it is no wider than this.
const SHORT: usize = 4;
/// The combining macron, as in Δ̄.
const BAR: char = '\u{304}';

const GREEK: [(&str, char); 34] = [
    ("alpha", 'α'),
    ("beta", 'β'),
    ("gamma", 'γ'),
    ("delta", 'δ'),
    ("epsilon", 'ε'),
    ("zeta", 'ζ'),
    ("eta", 'η'),
    ("theta", 'θ'),
    ("iota", 'ι'),
    ("kappa", 'κ'),
    ("lambda", 'λ'),
    ("mu", 'μ'),
    ("nu", 'ν'),
    ("xi", 'ξ'),
    ("pi", 'π'),
    ("rho", 'ρ'),
    ("sigma", 'σ'),
    ("tau", 'τ'),
    ("upsilon", 'υ'),
    ("phi", 'φ'),
    ("chi", 'χ'),
    ("psi", 'ψ'),
    ("omega", 'ω'),
    ("Gamma", 'Γ'),
    ("Delta", 'Δ'),
    ("Theta", 'Θ'),
    ("Lambda", 'Λ'),
    ("Xi", 'Ξ'),
    ("Pi", 'Π'),
    ("Sigma", 'Σ'),
    ("Upsilon", 'Υ'),
    ("Phi", 'Φ'),
    ("Psi", 'Ψ'),
    ("Omega", 'Ω'),
];

impl Formula {
    pub fn latex(&self) -> String {
        self.latex_within(Binding::Sum)
    }

    /// In a place that needs it to bind so tightly, with brackets if it does not.
    fn push_latex(&self, needed: Binding, out: &mut String) {
        match self {
            _ if self.binding() < needed => out.push_str(&self.bracketed()),
            Self::Integer(number) => push_integer(number, out),
            Self::Decimal(_) => match self.to_string().split_once('e') {
                Some((digits, exponent)) => out.extend([digits, " \\times 10^{", exponent, "}"]),
                None => out.push_str(&self.to_string()),
            },
            Self::Pi => out.push_str("\\pi"),
            Self::Name(name) => out.push_str(&latex_name(name)),
            Self::Negative(inner) => {
                out.push('-');
                inner.push_latex(Binding::Product, out);
            }
            Self::Sum(terms) => {
                for (place, (sign, term)) in signed_terms(terms).enumerate() {
                    out.extend([if place == 0 { "" } else { " " }, sign]);
                    term.push_latex(Binding::Product, out);
                }
            }
            Self::Product(factors) => {
                let start = out.len();
                for (place, factor) in factors.iter().enumerate() {
                    let end = out.len();
                    match factor {
                        // A built-up fraction needs no brackets as a factor.
                        Self::Quotient(..) => factor.push_latex(Binding::Product, out),
                        _ => factor.push_latex(Binding::Power, out),
                    }
                    if place > 0 && factor.is_word() && factors[place - 1].is_word() {
                        out.insert_str(end, "\\cdot ");
                    }
                    out.insert_str(end, gap(&out[start..end], &out[end..]));
                }
            }
            Self::Quotient(above, below) => {
                for (opening, part) in [("\\frac{", above), ("{", below)] {
                    out.push_str(opening);
                    part.push_latex(Binding::Sum, out);
                    out.push('}');
                }
            }
            Self::Power(base, 1, 2) => out.extend(["\\sqrt{", &base.latex(), "}"]),
            Self::Power(base, above, below) => {
                base.push_latex_as_base(out);
                push_superscript(*above, *below, out);
            }
            Self::Call("abs", arguments) => {
                out.extend(["\\left|", &arguments[0].latex(), "\\right|"])
            }
            Self::Call("exp", arguments) if arguments[0].width() < 16 => {
                out.extend(["e^{", &arguments[0].latex_inline(), "}"])
            }
            Self::Call("pow", arguments) => {
                arguments[0].push_latex_as_base(out);
                out.extend(["^{", &arguments[1].latex_inline(), "}"]);
            }
            Self::Call("sum", arguments) => {
                out.extend([&summation(&arguments[0]), " "]);
                arguments[1].push_latex(Binding::Product, out);
            }
            Self::Call(name, arguments) => {
                let written =
                    latex_special(name, arguments).or_else(|| latex_quantity(name, arguments));
                out.push_str(&written.unwrap_or_else(|| {
                    let arguments: Vec<_> = arguments.iter().map(Self::latex).collect();
                    latex_word(name) + &enclosed('(', &arguments.join(", "), ')')
                }));
            }
        }
    }

    /// The formula in lines of about `width` characters, each of which is complete LaTeX.
    pub fn latex_lines(&self, width: usize) -> Vec<String> {
        let mut pieces = Vec::new();
        self.break_up(width, &mut pieces);
        let mut lines: Vec<(String, usize)> = Vec::new();
        for (piece, size) in pieces {
            match lines.last_mut() {
                Some((line, used)) if size == 0 || *used + size <= width || *used <= SHORT => {
                    *line = format!("{line} {piece}");
                    *used += size;
                }
                Some(_) if !piece.starts_with(['+', '-']) => {
                    lines.push((format!("\\times {piece}"), size))
                }
                _ => lines.push((piece, size)),
            }
        }
        lines.into_iter().map(|line| line.0).collect()
    }

    /// Into pieces between which a line may break, each with its width.
    fn break_up(&self, width: usize, pieces: &mut Vec<(String, usize)>) {
        let in_brackets = |inner: &Self, closing: &str, pieces: &mut Vec<_>| {
            let first = pieces.len();
            inner.break_up(width, pieces);
            pieces[first] = (format!("\\bigl({}", pieces[first].0), pieces[first].1 + 1);
            pieces.push((format!("\\bigr){closing}"), 0));
        };
        let as_factor = |factor: &Self, pieces: &mut Vec<_>| match factor {
            Self::Sum(_) if factor.width() > width => in_brackets(factor, "", pieces),
            Self::Sum(_) => pieces.push((factor.bracketed(), factor.width() + 2)),
            _ => factor.break_up(width, pieces),
        };
        match self {
            _ if self.width() <= width => pieces.push((self.latex(), self.width())),
            Self::Sum(terms) => {
                for (sign, term) in signed_terms(terms) {
                    let first = pieces.len();
                    as_factor(term, pieces);
                    pieces[first] = (format!("{sign}{}", pieces[first].0), pieces[first].1 + 3);
                }
            }
            Self::Negative(inner) => {
                pieces.push(("-".to_owned(), 1));
                as_factor(inner, pieces);
            }
            Self::Product(factors) => factors.iter().for_each(|factor| as_factor(factor, pieces)),
            Self::Quotient(above, below) if below.width() <= width => {
                pieces.push((format!("\\frac{{1}}{{{}}}", below.latex()), below.width()));
                if matches!(&**above, Self::Integer(_))
                    || matches!(&**above, Self::Product(factors) if matches!(factors[0], Self::Integer(_)))
                {
                    pieces.push(("\\cdot".to_owned(), 0));
                }
                as_factor(above, pieces);
            }
            Self::Quotient(above, below) => {
                as_factor(above, pieces);
                in_brackets(below, "^{-1}", pieces);
            }
            Self::Call("sum", arguments) => {
                let first = pieces.len();
                as_factor(&arguments[1], pieces);
                pieces[first] = (
                    format!("{} {}", summation(&arguments[0]), pieces[first].0),
                    pieces[first].1 + 4,
                );
            }
            Self::Power(base, above, below) => {
                let mut superscript = String::new();
                push_superscript(*above, *below, &mut superscript);
                in_brackets(base, &superscript, pieces)
            }
            _ => pieces.push((self.latex(), self.width())),
        }
    }

    /// Roughly how many characters wide it is when typeset.
    pub fn width(&self) -> usize {
        match self {
            Self::Integer(_) | Self::Decimal(_) => self.to_string().len(),
            Self::Pi => 1,
            Self::Name(name) if GREEK.iter().any(|letter| letter.0 == name) => 1,
            Self::Name(name) => match name.split_once('[') {
                Some((stem, indices)) => Self::name(stem).width() + indices.len() / 2,
                None => name.chars().filter(|&c| c != '_' && c != BAR).count(),
            },
            Self::Negative(inner) => inner.width(),
            Self::Sum(terms) => terms.iter().map(|term| term.width() + 3).sum::<usize>() - 1,
            Self::Product(factors) => {
                factors.iter().map(Self::width).sum::<usize>() + factors.len() / 2
            }
            Self::Quotient(above, below) => above.width().max(below.width()) + 1,
            Self::Power(base, _, below) => base.width() + if *below == 1 { 1 } else { 2 },
            Self::Call("sum", arguments) => 4 + arguments[1].width(),
            Self::Call("euler_gamma", _) => 1,
            Self::Call("pow", arguments) => arguments[0].width() + arguments[1].width() * 3 / 4 + 1,
            Self::Call("gamma" | "digamma" | "zeta", arguments) => {
                3 + arguments.iter().map(Self::width).sum::<usize>()
            }
            Self::Call("mean" | "sd", arguments) => 3 + arguments[0].width(),
            Self::Call(name, arguments) => {
                name.len()
                    + arguments
                        .iter()
                        .map(|argument| argument.width() + 2)
                        .sum::<usize>()
            }
        }
    }

    /// A name that is spelled out, or a power of one. Two side by side would read as a phrase.
    fn is_word(&self) -> bool {
        match self {
            Self::Name(name) => latex_name(name).starts_with("\\mathrm"),
            Self::Power(base, _, 1) => base.is_word(),
            _ => false,
        }
    }

    fn push_latex_as_base(&self, out: &mut String) {
        match self {
            Self::Integer(_) | Self::Pi | Self::Name(_) | Self::Call("sd", _) => {
                self.push_latex(Binding::Whole, out)
            }
            _ => out.push_str(&self.bracketed()),
        }
    }

    /// With a slash for a fraction, which reads better in an exponent.
    fn latex_inline(&self) -> String {
        match self {
            Self::Negative(inner) if inner.binding() >= Binding::Product => {
                format!("-{}", inner.latex_inline())
            }
            Self::Quotient(above, below) => format!(
                "{}/{}",
                above.latex_within(Binding::Product),
                below.latex_within(Binding::Power)
            ),
            _ => self.latex(),
        }
    }

    fn latex_within(&self, needed: Binding) -> String {
        let mut latex = String::new();
        self.push_latex(needed, &mut latex);
        latex
    }

    fn bracketed(&self) -> String {
        enclosed('(', &self.latex(), ')')
    }
}

/// A sum's range is a name that holds it as the language writes it: `l != m`.
fn summation(range: &Formula) -> String {
    let range = range
        .to_string()
        .replace("!=", "\\neq")
        .replace(">=", "\\geq")
        .replace("<=", "\\leq");
    format!("\\sum_{{{range}}}")
}

fn latex_quantity(name: &str, arguments: &[Formula]) -> Option<String> {
    let (operator, operands) = match (name, arguments) {
        ("mean", _) => ("\\mathrm{E}".to_owned(), arguments),
        ("variance", _) => ("\\mathrm{Var}".to_owned(), arguments),
        ("cov", _) => ("\\mathrm{Cov}".to_owned(), arguments),
        ("sd", _) => ("\\sigma".to_owned(), arguments),
        ("skewness" | "kurtosis" | "corr", _) => (latex_word(name), arguments),
        ("central", [_, order]) => (format!("\\mu_{{{}}}", order.latex()), &arguments[..1]),
        ("standardised", [_, order]) => (
            format!("\\tilde{{\\mu}}_{{{}}}", order.latex()),
            &arguments[..1],
        ),
        ("cumulant", [_, order]) => (format!("\\kappa_{{{}}}", order.latex()), &arguments[..1]),
        _ => return None,
    };
    let operands: Vec<_> = operands.iter().map(Formula::latex).collect();
    Some(operator + &enclosed('[', &operands.join(", "), ']'))
}

/// Brackets that stretch are set with wide gaps, so only what is tall gets them.
fn enclosed(open: char, inside: &str, close: char) -> String {
    match ["\\frac", "\\sum", "\\sqrt"]
        .iter()
        .any(|tall| inside.contains(tall))
    {
        true => format!("\\left{open}{inside}\\right{close}"),
        false => format!("{open}{inside}{close}"),
    }
}

fn signed_terms(terms: &[Formula]) -> impl Iterator<Item = (&'static str, &Formula)> {
    terms.iter().enumerate().map(|(place, term)| match term {
        Formula::Negative(inner) => (if place == 0 { "-" } else { "- " }, &**inner),
        _ => (if place == 0 { "" } else { "+ " }, term),
    })
}

/// What stands between the factors so far and the next.
fn gap(left: &str, right: &str) -> &'static str {
    if left.is_empty() {
        ""
    } else if right.starts_with(|c: char| c.is_ascii_digit()) {
        " \\cdot "
    } else if right.starts_with("\\mathrm")
        || right.starts_with("\\text")
        || left.ends_with('}') && left.contains("\\mathrm")
    {
        "\\,"
    } else {
        " "
    }
}

fn push_superscript(above: u32, below: u32, out: &mut String) {
    out.extend(["^{", itoa::Buffer::new().format(above)]);
    if below != 1 {
        out.extend(["/", itoa::Buffer::new().format(below)]);
    }
    out.push('}');
}

/// `S[1]`, `x0` and `sigma_r` get subscripts, and Greek names their letters.
fn latex_name(name: &str) -> Cow<'_, str> {
    if matches!(name.as_bytes(), [letter] if letter.is_ascii_alphabetic()) {
        return name.into();
    }
    let (stem, indices) = name.split_once('[').map_or((name, ""), |(stem, rest)| {
        (stem, rest.trim_end_matches(']'))
    });
    let is_letter = |word: &str| {
        word.trim_end_matches(BAR).chars().count() == 1
            || GREEK.iter().any(|letter| letter.0 == word)
    };
    let split = stem.split_once('_').unwrap_or_else(|| {
        stem.split_at(stem.trim_end_matches(|c: char| c.is_ascii_digit()).len())
    });
    let (letter, suffix) = if is_letter(split.0) && (!split.1.is_empty() || split.0 == stem) {
        split
    } else {
        (stem, "")
    };
    let subscripts: Vec<_> = [
        latex_word(suffix),
        indices.replace(
            |c: char| !c.is_ascii_alphanumeric() && !",-+".contains(c),
            "",
        ),
    ]
    .into_iter()
    .filter(|part| !part.is_empty())
    .collect();
    if subscripts.is_empty() {
        latex_word(letter).into()
    } else {
        format!("{}_{{{}}}", latex_word(letter), subscripts.join(",")).into()
    }
}

fn latex_word(word: &str) -> String {
    if let Some(letter) = word
        .strip_suffix(BAR)
        .filter(|rest| rest.chars().count() == 1)
    {
        return format!("\\bar{{{}}}", latex_word(letter));
    }
    if let Some(letter) = GREEK.iter().find(|letter| word.chars().eq([letter.1])) {
        return format!("\\{}", letter.0);
    }
    if let Some(letter) = GREEK.iter().find(|letter| letter.0 == word) {
        return format!("\\{}", letter.0);
    }
    let written: String = word
        .chars()
        .map(|c| match GREEK.iter().find(|letter| letter.1 == c) {
            Some(letter) => format!("{{\\{}}}", letter.0),
            None if c == '∞' => "\\infty".to_owned(),
            None if c == '…' => "\\cdots".to_owned(),
            None if c == '_' => "\\_".to_owned(),
            None if c.is_ascii_alphanumeric() => c.to_string(),
            None if c.is_alphanumeric() => format!("\\text{{{c}}}"),
            None => String::new(),
        })
        .collect();
    if word.chars().count() < 2 || word.bytes().all(|byte| byte.is_ascii_digit()) {
        written
    } else {
        format!("\\mathrm{{{written}}}")
    }
}

/// The special functions that have a letter of their own.
fn latex_special(name: &str, arguments: &[Formula]) -> Option<String> {
    let (letter, arguments) = match (name, arguments) {
        ("euler_gamma", _) => return Some("\\gamma_{\\mathrm{E}}".to_owned()),
        ("gamma" | "upper_gamma", _) => ("\\Gamma".to_owned(), arguments),
        ("lower_gamma", _) => ("\\gamma".to_owned(), arguments),
        ("digamma", _) => ("\\psi".to_owned(), arguments),
        ("zeta", _) => ("\\zeta".to_owned(), arguments),
        ("polygamma", [order, rest @ ..]) => (format!("\\psi^{{({})}}", order.latex()), rest),
        ("bessel_i", [order, rest @ ..]) => (format!("I_{{{}}}", order.latex_inline()), rest),
        ("bessel_k", [order, rest @ ..]) => (format!("K_{{{}}}", order.latex_inline()), rest),
        _ => return None,
    };
    let arguments: Vec<_> = arguments.iter().map(Formula::latex).collect();
    Some(letter + &enclosed('(', &arguments.join(", "), ')'))
}
