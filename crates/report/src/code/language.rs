//! What differs between the languages.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    Rust,
    Python,
    C,
}

use Language::*;

impl Language {
    fn choose<T>(self, rust: T, python: T, c: T) -> T {
        match self {
            Rust => rust,
            Python => python,
            C => c,
        }
    }

    pub(super) fn nan(self) -> &'static str {
        self.choose("f64::NAN", "math.nan", "NAN")
    }

    /// Always with a point or an exponent, so that no division is one of integers.
    pub(super) fn number(self, number: f64) -> String {
        match number.is_finite() {
            true => format!("{number:?}"),
            false => self
                .choose("f64::INFINITY", "math.inf", "INFINITY")
                .to_owned(),
        }
    }

    pub(super) fn pi(self) -> &'static str {
        // M_PI is not in standard C.
        self.choose("std::f64::consts::PI", "math.pi", "3.141592653589793")
    }

    pub(super) fn call(self, function: &str, arguments: &str) -> String {
        let name = match (self, function) {
            (Rust, "log") => "ln",
            (Rust, "expm1") => "exp_m1",
            (Python | C, "abs") => "fabs",
            _ => function,
        };
        format!("{}{name}({arguments})", self.choose("f64::", "math.", ""))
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
        }
    }

    pub(super) fn declare(self, name: &str, value: &str, mutable: bool) -> String {
        let keyword = match mutable {
            true => self.choose("let mut ", "", "double "),
            false => self.choose("let ", "", "const double "),
        };
        self.statement(format!("{keyword}{name} = {value}"))
    }

    pub(super) fn statement(self, text: String) -> String {
        text + self.choose(";", "", ";")
    }

    pub(super) fn return_nan_if(self, condition: &str) -> Vec<String> {
        let exit = self.statement(format!("    return {}", self.nan()));
        match self {
            Rust => vec![format!("if {condition} {{"), exit, "}".into()],
            Python => vec![format!("if {condition}:"), exit],
            C => vec![format!("if ({condition}) {{"), exit, "}".into()],
        }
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
            Rust => format!("{}{name}: f64", if *used { "" } else { "_" }),
            Python => format!("{name}: float"),
            C => format!("double {name}"),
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
            C => {
                let list = if list.is_empty() { "void" } else { &list };
                format!("double {family}_{name}({list}) {{\n{body}    return {result};\n}}\n")
            }
        }
    }

    pub(super) fn file(self, remarks: &[String], functions: &[String]) -> String {
        let comment = self.choose("//", "#", "//");
        let mut header: String = remarks
            .iter()
            .map(|remark| format!("{comment} {remark}\n"))
            .collect();
        if self == C || functions.iter().any(|function| function.contains("math.")) {
            header += self.choose("", "\nimport math\n", "\n#include <math.h>\n");
        }
        [&[header], functions]
            .concat()
            .join(self.choose("\n", "\n\n", "\n"))
    }
}
