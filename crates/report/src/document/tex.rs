//! The TeX in HEPData's labels. It is a user's text, so only what is plainly mathematics is typeset.

use crate::escape;
use math_core::{LatexToMathML, MathCoreConfig, MathDisplay};
use std::sync::LazyLock;

/// Commands of LaTeX and amsmath that only set a symbol, or choose a font or a space.
const COMMANDS: &str = "alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa lambda mu nu xi pi \
    rho sigma tau upsilon phi varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega \
    ell hbar partial infty prime dagger ast star circ perp parallel pm mp times cdot oplus otimes div \
    le leq ge geq ne neq ll gg sim simeq approx equiv propto in to rightarrow leftarrow leftrightarrow Rightarrow \
    langle rangle vert mid lvert rvert left right sum int sqrt frac dfrac tfrac bar overline hat widehat tilde \
    widetilde vec dot sin cos tan cosh sinh tanh ln log exp min max ldots dots cdots quad qquad \
    mathrm mathit mathbf mathcal mathsf mathtt rm it bf";
/// Commands whose argument is words.
const TEXT_COMMANDS: [&str; 5] = ["text", "textrm", "textit", "textbf", "mbox"];
const LONGEST: usize = 500;

pub enum LabelPiece<'a> {
    Words(&'a str),
    Math { latex: String, mathml: String },
}

/// The label's words and formulas. If any formula is not safe and sound, it is all words.
pub fn pieces(label: &str) -> Vec<LabelPiece<'_>> {
    let piece = |(place, text): (usize, _)| {
        if place % 2 == 0 {
            return Some(LabelPiece::Words(text));
        }
        // HEPData's headers break their lines, which inline mathematics cannot.
        let latex = Some(text.replace(r"\\", r"\ ")).filter(|latex| is_safe(latex))?;
        Some(LabelPiece::Math {
            mathml: mathml(&latex, MathDisplay::Inline)?,
            latex,
        })
    };
    let is_closed = label.len() <= LONGEST && label.matches('$').count().is_multiple_of(2);
    let pieces = is_closed.then(|| label.split('$').enumerate().map(piece).collect());
    pieces
        .flatten()
        .unwrap_or_else(|| vec![LabelPiece::Words(label)])
}

/// Of LaTeX that is our own, or known to be safe.
pub(super) fn mathml(latex: &str, display: MathDisplay) -> Option<String> {
    static CONVERTER: LazyLock<Option<LatexToMathML>> =
        LazyLock::new(|| LatexToMathML::new(MathCoreConfig::default()).ok());
    let converted = CONVERTER.as_ref()?.convert_with_local_state(latex, display);
    Some(converted.ok()?.mathml)
}

fn is_safe(latex: &str) -> bool {
    let is_plain = |text: &str| {
        text.chars()
            .all(|c| c.is_ascii_alphanumeric() || " +-=<>()[]{}|/.,:;!*'~^_".contains(c))
    };
    let is_command = |piece: &str| {
        let rest = piece.trim_start_matches(|c: char| c.is_ascii_alphabetic());
        match &piece[..piece.len() - rest.len()] {
            "" => rest
                .strip_prefix([',', ';', ':', '!', ' ', '%', '{', '}', '_', '|'])
                .is_some_and(is_plain),
            name if TEXT_COMMANDS.contains(&name) => {
                let words = rest.strip_prefix('{').and_then(|rest| rest.split_once('}'));
                is_plain(rest)
                    && words.is_some_and(|(words, _)| !words.contains(['{', '^', '_', '<', '>']))
            }
            // An accent takes a letter or a group, and TeX stops at a space in their place.
            name => {
                is_plain(rest)
                    && !(["bar", "hat", "tilde", "vec", "dot"].contains(&name)
                        && rest.starts_with('~'))
                    && COMMANDS.split(' ').any(|known| known == name)
            }
        }
    };
    let mut pieces = latex.split('\\');
    // `^^5c` is TeX's way to write a backslash without one.
    !latex.trim().is_empty()
        && !latex.contains("^^")
        && pieces.next().is_some_and(is_plain)
        && pieces.all(is_command)
}

pub fn latex(label: &str) -> String {
    let write = |piece| match piece {
        LabelPiece::Words(words) => escape::latex(words),
        LabelPiece::Math { latex, .. } => format!("${latex}$"),
    };
    pieces(label).into_iter().map(write).collect()
}

pub fn html(label: &str) -> String {
    let write = |piece| match piece {
        LabelPiece::Words(words) => escape::xml(words),
        LabelPiece::Math { mathml, .. } => mathml,
    };
    pieces(label).into_iter().map(write).collect()
}

/// A bar would end a table's cell, so it is written as a command.
pub fn markdown(label: &str) -> String {
    let write = |piece| match piece {
        LabelPiece::Words(words) => escape::markdown(words),
        LabelPiece::Math { latex, .. } => format!(
            "$`{}`$",
            latex.replace(r"\|", r"\Vert ").replace('|', r"\vert ")
        ),
    };
    pieces(label).into_iter().map(write).collect()
}

#[test]
fn only_mathematics_is_typeset() {
    assert_eq!(
        latex(r"d$\sigma/\mathrm{d}p_{T}$ 5%"),
        r"d$\sigma/\mathrm{d}p_{T}$ 5\%"
    );
    assert!(html(r"$\sigma < 1$").contains("<mi>σ</mi><mo>&lt;</mo>"));
    for label in [
        r"$\input{x}$",
        r"$a}$",
        r"$a^b^c$",
        "$a%b$",
        "$^^5cinput$",
        "$a",
        "$$",
        r"$\text{<b>}$",
        r"$\left(a$",
        r"$a\$",
    ] {
        assert_eq!(
            (latex(label), html(label)),
            (escape::latex(label), escape::xml(label))
        );
    }
}
