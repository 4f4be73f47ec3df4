//! Users' names as identifiers that are safe in generated code.

use super::Language;
use std::collections::{HashMap, HashSet};

/// The keywords of Rust, Python and C, and what generated code or its headers name.
const RESERVED: &str = "abs abstract acos alignas alignof and as asin asm assert async atan atan2 auto \
    await become bool box break case char class const constexpr continue cos cosh crate def default del do \
    double dyn elif else enum errno except exp expm1 extern f64 fabs false final finally float fn for \
    from gen global goto i386 if impl import in inline int is lambda let linux log log10 long loop \
    macro match math math_errhandling mod move mut nonlocal not nullptr or override pass pow priv pub \
    raise ref register restrict return self short signed sin sinh sizeof sqrt static static_assert struct super \
    switch tan tanh thread_local trait true try type typedef typeof typeof_unqual union unix unsafe unsigned unsized use \
    log1p erf erfc lgamma tgamma \
    virtual void volatile where while with yield Err False None Ok Self Some True";

/// From α to ω.
const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi \
    omicron pi rho sigma sigma tau upsilon phi chi psi omega";

pub(super) struct Identifiers {
    of_name: HashMap<String, String>,
    taken: HashSet<String>,
}

impl Identifiers {
    pub fn new<'a>(names: impl Iterator<Item = &'a String>, language: Language) -> Self {
        let mut identifiers = Self {
            of_name: HashMap::new(),
            taken: RESERVED
                .split(' ')
                .chain(language.reserved().split(' '))
                .map(str::to_owned)
                .collect(),
        };
        for name in names {
            let identifier = identifiers.unused(plain(name));
            identifiers.taken.insert(identifier.clone());
            identifiers.of_name.insert(name.clone(), identifier);
        }
        identifiers
    }

    pub fn of(&self, name: &str) -> String {
        self.of_name
            .get(name)
            .cloned()
            .unwrap_or_else(|| plain(name))
    }

    pub fn unused(&self, mut identifier: String) -> String {
        // C's headers define macros such as NAN and M_E.
        let like_macro = identifier.starts_with("M_")
            || identifier.len() > 2
                && identifier.starts_with(|c: char| c.is_ascii_uppercase())
                && identifier == identifier.to_uppercase();
        if like_macro || identifier.ends_with(super::special::SUFFIX) {
            identifier.push('_');
        }
        while self.taken.contains(&identifier) {
            identifier.push('_');
        }
        identifier
    }
}

/// A name in ASCII letters, digits and underscores, beginning with a letter.
pub(super) fn plain(name: &str) -> String {
    let mut out = String::new();
    for c in name.chars() {
        let small = c.to_lowercase().next().unwrap_or(c);
        match c {
            ']' => {}
            '-' | '₋' => out += "_minus",
            '₊' => out += "_plus",
            '₀'..='₉' => out += &(c as u32 - '₀' as u32).to_string(),
            c if c.is_ascii_alphanumeric() => out.push(c),
            c if c.is_ascii() => out.push('_'),
            _ => match (small as usize)
                .checked_sub('α' as usize)
                .and_then(|at| GREEK.split(' ').nth(at))
            {
                Some(letter) if small == c => out += letter,
                Some(letter) => out += &(letter[..1].to_uppercase() + &letter[1..]),
                None => out += &format!("u{:04x}", c as u32),
            },
        }
    }
    if out.starts_with(|c: char| c.is_ascii_alphabetic()) {
        out
    } else {
        format!("x{out}")
    }
}

#[test]
fn awkward_names_become_distinct_identifiers() {
    let names = ["lambda", "λ", "S[1]", "S_1", "Δx₊", "é", "_", "NAN", "a"].map(String::from);
    let identifiers = Identifiers::new(names.iter(), Language::C);
    let expected = [
        "lambda_",
        "lambda__",
        "S_1_",
        "S_1__",
        "Deltax_plus",
        "u00e9",
        "x_",
        "NAN_",
        "a",
    ];
    assert_eq!(names.map(|name| identifiers.of(&name)), expected);
}
