//! Text that pdfLaTeX sets with its standard fonts and no package.

use super::terminal;

/// From α to ω. Omicron has no command.
const SMALL_GREEK: &str = r"\alpha \beta \gamma \delta \varepsilon \zeta \eta \theta \iota \kappa \lambda \mu \nu \xi o \pi \rho \varsigma \sigma \tau \upsilon \varphi \chi \psi \omega";
/// From Α to Ω, with a filler where Unicode has a gap.
const CAPITAL_GREEK: &str = r"A B \Gamma \Delta E Z H \Theta I K \Lambda M N \Xi O \Pi P ? \Sigma T \Upsilon \Phi X \Psi \Omega";
const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿᵏʳ";
const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉₊₋ₙ";
/// Latin letters that the standard font encoding lacks.
const MISSING_LATIN: &str = "ÐðÞþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲųſ";

/// Running text or a table cell. A character that LaTeX cannot set is given by its code point.
pub fn latex(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in terminal(text).chars() {
        match c {
            '&' | '%' | '$' | '#' | '_' | '{' | '}' => out.extend(['\\', c]),
            '\\' => out.push_str(r"\textbackslash{}"),
            '^' => out.push_str(r"\textasciicircum{}"),
            '~' => out.push_str(r"\textasciitilde{}"),
            '<' => out.push_str(r"\textless{}"),
            '>' => out.push_str(r"\textgreater{}"),
            '|' => out.push_str(r"\textbar{}"),
            // A preceding `\\` or `\item` would take these as its own.
            '[' | ']' | '*' => out.extend(['{', c, '}']),
            // Two hyphens would join into a dash.
            '-' if out.ends_with('-') => out.push_str("{}-"),
            '\u{a0}' | '\u{202f}' => out.push('~'),
            '\u{304}' => out.push_str(r"\llap{\raisebox{.5ex}{\={}}}"),
            ' '..='~' | '§' | '°' | '–' | '—' | '‘' | '’' | '“' | '”' | '…' | '‰' => {
                out.push(c)
            }
            'À'..='ž' if c.is_alphabetic() && !MISSING_LATIN.contains(c) => out.push(c),
            c => match math(c) {
                Some(math) => out.push_str(&format!(r"\ensuremath{{{math}}}")),
                None => out.push_str(&format!("(U+{:04X})", c as u32)),
            },
        }
    }
    out
}

fn math(c: char) -> Option<String> {
    for (scripts, mark) in [(SUPERSCRIPTS, '^'), (SUBSCRIPTS, '_')] {
        let mut pairs = scripts.chars().zip("0123456789+-nkr".chars());
        if let Some((_, plain)) = pairs.find(|&(script, _)| script == c) {
            return Some(format!("{{}}{mark}{{{plain}}}"));
        }
    }
    let command = match c {
        'α'..='ω' => SMALL_GREEK.split(' ').nth(c as usize - 'α' as usize)?,
        'Α'..='Ω' => CAPITAL_GREEK.split(' ').nth(c as usize - 'Α' as usize)?,
        'µ' => r"\mu",
        '\u{2126}' => r"\Omega",
        'ϕ' => r"\phi",
        'ϵ' => r"\epsilon",
        'ℓ' => r"\ell",
        '−' => "-",
        '±' => r"\pm",
        '×' => r"\times",
        '÷' => r"\div",
        '·' | '⋅' => r"\cdot",
        '≈' => r"\approx",
        '≠' => r"\neq",
        '≤' => r"\leq",
        '≥' => r"\geq",
        '√' => r"\surd",
        '∞' => r"\infty",
        '∂' => r"\partial",
        '→' => r"\to",
        '′' => r"{}^\prime",
        _ => return None,
    };
    Some(command.to_owned())
}

#[test]
fn commands_stay_text() {
    assert_eq!(latex(r"50%_x \a{b}"), r"50\%\_x \textbackslash{}a\{b\}");
    let greek = r"\ensuremath{\omega}\ensuremath{\Omega}\ensuremath{{}^{2}}";
    assert_eq!(latex("ωΩ²"), greek);
    assert_eq!(latex("é中"), "é(U+4E2D)");
}
