//! What differs between the languages.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    Rust,
    Python,
    C,
    Julia,
}

use super::special;
use Language::*;

/// A language, and the family whose file is being written.
pub(super) struct Dialect {
    pub language: Language,
    pub family: String,
}

impl Dialect {
    /// What to call a function, unless there is no code for it.
    pub fn function(&self, name: &str) -> Option<String> {
        let own = || special::is_defined(name).then(|| self.own_name(name));
        self.language.standard_name(name).or_else(own)
    }

    /// That of a function which the file defines for its own use.
    pub fn own_name(&self, name: &str) -> String {
        match self.language {
            C => format!("{}_{name}{}", self.family, special::SUFFIX),
            _ => format!("{name}{}", special::SUFFIX),
        }
    }
}

impl Language {
    fn choose<T>(self, rust: T, python: T, c: T, julia: T) -> T {
        match self {
            Rust => rust,
            Python => python,
            C => c,
            Julia => julia,
        }
    }

    pub(super) fn nan(self) -> &'static str {
        self.choose("f64::NAN", "math.nan", "NAN", "NaN")
    }

    /// Always with a point or an exponent, so that no division is one of integers.
    pub(super) fn number(self, number: f64) -> String {
        match number.is_finite() {
            true => format!("{number:?}"),
            false => self
                .choose("f64::INFINITY", "math.inf", "INFINITY", "Inf")
                .to_owned(),
        }
    }

    pub(super) fn pi(self) -> &'static str {
        // M_PI is not in standard C.
        self.choose(
            "std::f64::consts::PI",
            "math.pi",
            "3.141592653589793",
            "Float64(pi)",
        )
    }

    /// Words that are taken in this language, beyond those that are kept free in all.
    pub(super) fn reserved(self) -> &'static str {
        let julia = "baremodule begin catch elseif end export function isa local module pi quote using Float64 Inf NaN";
        self.choose("", "", "", julia)
    }

    pub(super) fn comment(self) -> &'static str {
        self.choose("//", "#", "//", "#")
    }

    /// The standard library's name for a function, if it has the function.
    fn standard_name(self, function: &str) -> Option<String> {
        const COMMON: &str = "abs fabs sqrt exp expm1 log log1p log2 pow sin cos tan asin acos atan atan2 \
            sinh asinh hypot floor copysign fmin fmax";
        let name = match (self, function) {
            (Python | C, "erf" | "erfc" | "lgamma") | (Python, "gamma") => function,
            (C, "gamma") => "tgamma",
            _ if !COMMON.split(' ').any(|common| common == function) => return None,
            (Python, "fmin" | "fmax") => return Some(function[1..].to_owned()),
            (Rust | Julia, "fmin" | "fmax" | "fabs") => &function[1..],
            (Julia, "pow") => "(^)",
            (Julia, "atan2") => "atan",
            (Rust, "log") => "ln",
            (Rust, "log1p") => "ln_1p",
            (Rust, "expm1") => "exp_m1",
            (Rust, "pow") => "powf",
            (Python | C, "abs") => "fabs",
            _ => function,
        };
        Some(format!("{}{name}", self.choose("f64::", "math.", "", "")))
    }

    /// The first line of an `if` or a `while`.
    pub(super) fn opening(self, word: &str, condition: &str) -> String {
        match self {
            Rust => format!("{word} {condition} {{"),
            Python => format!("{word} {condition}:"),
            C => format!("{word} ({condition}) {{"),
            Julia => format!("{word} {condition}"),
        }
    }

    /// The line that ends a block.
    pub(super) fn closing(self) -> Option<&'static str> {
        self.choose(Some("}"), None, Some("}"), Some("end"))
    }

    pub(super) fn parameter(self, name: &str) -> String {
        match self {
            Rust => format!("{name}: f64"),
            Python => format!("{name}: float"),
            C => format!("double {name}"),
            Julia => format!("{name}::Float64"),
        }
    }

    /// `bare` is the base as it is, and `bracketed` has brackets if an operator needs them.
    pub(super) fn power(self, bare: &str, bracketed: &str, above: u32, below: u32) -> String {
        let exponent = match below {
            1 => above.to_string(),
            2 | 4 => self.number(f64::from(above) / f64::from(below)),
            _ => format!("({above}.0 / {below}.0)"),
        };
        let method = if below == 1 { "powi" } else { "powf" };
        match self {
            // A method needs a receiver of known type, which a bare number is not.
            Rust if bare.starts_with(char::is_alphabetic) => format!(
                "{bracketed}.{method}({})",
                exponent.trim_matches(['(', ')'])
            ),
            Rust => format!(
                "f64::{method}({bare}, {})",
                exponent.trim_matches(['(', ')'])
            ),
            Python => format!("{bracketed}**{exponent}"),
            C => format!("pow({bare}, {exponent})"),
            Julia => format!("{bracketed}^{exponent}"),
        }
    }

    pub(super) fn declare(self, name: &str, value: &str, mutable: bool) -> String {
        let keyword = match mutable {
            true => self.choose("let mut ", "", "double ", ""),
            false => self.choose("let ", "", "const double ", ""),
        };
        self.statement(format!("{keyword}{name} = {value}"))
    }

    pub(super) fn statement(self, text: String) -> String {
        text + self.choose(";", "", ";", "")
    }

    pub(super) fn return_nan_if(self, condition: &str) -> Vec<String> {
        let exit = self.statement(format!("    return {}", self.nan()));
        let end = self.closing().map(str::to_owned);
        [self.opening("if", condition), exit]
            .into_iter()
            .chain(end)
            .collect()
    }

    /// `parameters` tells of each whether it is used. C has no modules, so there `family` is a prefix.
    pub(super) fn function(
        self,
        family: &str,
        name: &str,
        parameters: &[(String, bool)],
        lines: &[String],
        result: &str,
    ) -> String {
        let declare = |(name, used): &(String, bool)| match self {
            Rust if !used => self.parameter(&format!("_{name}")),
            _ => self.parameter(name),
        };
        let list = parameters
            .iter()
            .map(declare)
            .collect::<Vec<_>>()
            .join(", ");
        let unused = parameters.iter().filter(|(_, used)| !used && self == C);
        let lines = unused
            .map(|(name, _)| format!("(void){name};"))
            .chain(lines.iter().cloned());
        let body: String = lines.map(|line| format!("    {line}\n")).collect();
        match self {
            Rust => {
                let is_odd = list.contains(char::is_uppercase) || list.contains("__");
                let allowance = if is_odd {
                    "#[allow(non_snake_case)]\n"
                } else {
                    ""
                };
                format!("{allowance}pub fn {name}({list}) -> f64 {{\n{body}    {result}\n}}\n")
            }
            Python => format!("def {name}({list}) -> float:\n{body}    return {result}\n"),
            Julia => format!("function {name}({list})\n{body}    return {result}\nend\n"),
            C => {
                let list = if list.is_empty() { "void" } else { &list };
                format!("double {family}_{name}({list}) {{\n{body}    return {result};\n}}\n")
            }
        }
    }

    pub(super) fn file(self, remarks: &[String], functions: &[String]) -> String {
        let comment = self.comment();
        let mut header: String = remarks
            .iter()
            .map(|remark| format!("{comment} {remark}\n"))
            .collect();
        if self == C || functions.iter().any(|function| function.contains("math.")) {
            header += self.choose("", "\nimport math\n", "\n#include <math.h>\n", "");
        }
        [&[header], functions]
            .concat()
            .join(self.choose("\n", "\n\n", "\n", "\n"))
    }
}
