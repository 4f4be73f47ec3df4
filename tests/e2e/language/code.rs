//! Generated code is compiled and run. The true values come from the exact engine at the same
//! numbers, which shares no floating-point step with that code.

use crate::support::{momex, run};
use std::process::Command;

/// Each distribution, and values for its symbols. Where they cancel, doubles hold them exactly.
const CASES: &[(&str, &[(&str, &str)])] = &[
    (
        "triangular(lower=a, mode=c, upper=b)",
        &[
            ("a", "1000000000000.25"),
            ("c", "1000000000001.75"),
            ("b", "1000000000002.25"),
        ],
    ),
    (
        "uniform(lower=lo, upper=hi)",
        &[("lo", "-1000000003.5"), ("hi", "-1000000001.125")],
    ),
    (
        "trapezoidal(lower=x0, top_lower=x1, top_upper=x2, upper=x3)",
        &[
            ("x0", "999999997.0"),
            ("x1", "999999999.0"),
            ("x2", "1000000002.0"),
            ("x3", "1000000003.0"),
        ],
    ),
    (
        "curvilinear_trapezoid(centre=int, half_width=fn, inexactness=def)",
        &[("int", "2.5"), ("fn", "3.0"), ("def", "0.375")],
    ),
    (
        "arcsine(lower=Self, upper=NAN)",
        &[("Self", "1000000000.5"), ("NAN", "1000000003.0")],
    ),
    ("normal(mean=μ, sd=σ)", &[("μ", "-2.5"), ("σ", "0.375")]),
    (
        "student_t(dof=nu, location=math, scale=pow)",
        &[("nu", "4.5"), ("math", "1.5"), ("pow", "3.0")],
    ),
    ("exponential(rate=lambda)", &[("lambda", "3.0")]),
    (
        "gamma(shape=S[1], scale=S[2]/30000000000000000001)",
        &[("S[1]", "2.5"), ("S[2]", "7.0")],
    ),
    (
        "beta(alpha=é, beta=sum1)",
        &[("é", "0.25"), ("sum1", "7.5")],
    ),
    (
        "lognormal(log_mean=mu, log_sd=sigma)",
        &[("mu", "1.5"), ("sigma", "0.00000095367431640625")],
    ),
    (
        "split_normal(mode=mean, minus=Δx₋, plus=Δx₊)",
        &[("mean", "1.0"), ("Δx₋", "1.5"), ("Δx₊", "0.25")],
    ),
    (
        "piecewise(x: [-1, 0] => 1 + x, [0, h] => 1 - x/h)",
        &[("h", "2.5")],
    ),
    ("laplace(location=1/3, scale=2)", &[]),
    // Polynomials of high degree in these lengths would underflow, or overflow.
    (
        "trapezoidal(lower=lower, top_lower=top_lower, top_upper=top_upper, upper=upper)",
        &[
            ("lower", "0.0"),
            ("top_lower", "1e-21"),
            ("top_upper", "3e-21"),
            ("upper", "7e-21"),
        ],
    ),
    (
        "split_normal(mode=0, minus=m, plus=p)",
        &[("m", "1e35"), ("p", "3e35")],
    ),
    (
        "normal(mean=log1p(a), sd=expm1(b))",
        &[("a", "1e-20"), ("b", "0.5")],
    ),
];

/// Each function's name and true value, which is NaN if it does not exist.
fn truths(distribution: &str, values: &[(&str, &str)]) -> Vec<(String, f64)> {
    let definitions: String = values
        .iter()
        .map(|(name, value)| format!("; {name} = {value}"))
        .collect();
    let table = momex(&[
        "moments",
        &format!("{distribution}{definitions}"),
        "--format",
        "json",
    ])
    .exits(0)
    .json();
    let rows = &table["moments"];
    let named = [
        ("mean", &table["mean"]),
        ("sd", &table["sd"]),
        ("variance", &rows[0]["central"]),
        ("skewness", &rows[1]["standardised"]),
        ("kurtosis", &rows[2]["standardised"]),
    ];
    let mut all = named.map(|(name, entry)| (name.to_owned(), entry)).to_vec();
    for row in rows.as_array().unwrap() {
        all.extend(
            ["central", "standardised", "raw", "cumulant"]
                .map(|kind| (format!("{kind}_{}", row["order"]), &row[kind])),
        );
    }
    all.into_iter()
        .map(|(name, entry)| (name, entry["value"].as_f64().unwrap_or(f64::NAN)))
        .collect()
}

/// `module` is given a case's number, family, code and calls; `execute` all of its results, joined.
fn compare(
    format: &str,
    module: fn(usize, &str, &str, &[String]) -> [String; 2],
    execute: impl Fn(&str, &str) -> String,
) {
    let (mut definitions, mut statements, mut expected) =
        (String::new(), String::new(), Vec::new());
    for (number, (distribution, values)) in CASES.iter().enumerate() {
        let code = momex(&["moments", distribution, "--format", format])
            .exits(0)
            .stdout;
        let arguments = values
            .iter()
            .map(|pair| pair.1)
            .collect::<Vec<_>>()
            .join(", ");
        let truths = truths(distribution, values);
        let calls: Vec<_> = truths
            .iter()
            .map(|(name, _)| format!("{name}({arguments})"))
            .collect();
        let [definition, printing] = module(
            number,
            distribution.split('(').next().unwrap(),
            &code,
            &calls,
        );
        definitions += &definition;
        statements += &printing;
        expected.extend(
            truths
                .into_iter()
                .map(|(name, truth)| (distribution, name, truth)),
        );
    }
    let output = execute(&definitions, &statements);
    assert_eq!(output.lines().count(), expected.len());
    let is_wrong = |(line, (_, _, truth)): &(&str, (_, _, f64))| {
        let got: f64 = line.parse().unwrap();
        got.is_nan() != truth.is_nan() || (got - truth).abs() > 1e-11 * truth.abs()
    };
    let wrong: Vec<_> = output.lines().zip(expected).filter(is_wrong).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

fn is_installed(tool: &str) -> bool {
    let found = Command::new(tool).arg("--version").output().is_ok();
    assert!(
        found || std::env::var_os("CI").is_none(),
        "CI must have {tool}"
    );
    if !found {
        // The test harness would swallow `eprintln!`.
        std::io::Write::write_all(
            &mut std::io::stderr(),
            format!("SKIPPED: {tool} is not installed\n").as_bytes(),
        )
        .ok();
    }
    found
}

/// Compiles a program from standard input, and runs it.
fn compiled(compiler: &str, arguments: &[&str], program: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let binary = folder.path().join("program");
    run(
        Command::new(compiler)
            .args(arguments)
            .arg("-o")
            .arg(&binary),
        program.as_bytes(),
    )
    .exits(0);
    run(&mut Command::new(binary), b"").exits(0).stdout
}

#[test]
fn rust_gives_the_exact_values() {
    compare(
        "rust",
        |number, _, code, calls| {
            let prints = calls
                .iter()
                .map(|call| format!("println!(\"{{:e}}\", case{number}::{call});\n"));
            [format!("mod case{number} {{\n{code}}}\n"), prints.collect()]
        },
        |modules, prints| {
            compiled(
                "rustc",
                &["-", "--edition=2024", "-Dwarnings"],
                &format!("{modules}fn main() {{\n{prints}}}"),
            )
        },
    );
}

#[test]
fn python_gives_the_exact_values() {
    if !is_installed("python3") {
        return;
    }
    compare(
        "python",
        |_, _, code, calls| {
            let prints: String = calls
                .iter()
                .map(|call| format!("print({call})\n"))
                .collect();
            [format!("{code}\n{prints}"), String::new()]
        },
        |program, _| {
            run(Command::new("python3").arg("-"), program.as_bytes())
                .exits(0)
                .stdout
        },
    );
}

#[test]
#[ignore = "it needs Julia"]
fn julia_gives_the_exact_values() {
    compare(
        "julia",
        |number, _, code, calls| {
            let prints: String = calls
                .iter()
                .map(|call| format!("println({call})\n"))
                .collect();
            [
                format!("module Case{number}\n{code}\n{prints}end\n"),
                String::new(),
            ]
        },
        |program, _| {
            run(
                Command::new("julia").args(["--compile=min", "-"]),
                program.as_bytes(),
            )
            .exits(0)
            .stdout
        },
    );
}

#[test]
fn c_gives_the_exact_values() {
    if !is_installed("cc") {
        return;
    }
    let arguments = [
        "-std=c99",
        "-Wall",
        "-Wextra",
        "-pedantic",
        "-Werror",
        "-xc",
        "-",
        "-lm",
    ];
    compare(
        "c",
        |number, family, code, calls| {
            [
                code.replace(&format!("{family}_"), &format!("case{number}_")),
                calls
                    .iter()
                    .map(|call| format!("printf(\"%.17g\\n\", case{number}_{call});\n"))
                    .collect(),
            ]
        },
        |functions, prints| {
            compiled(
                "cc",
                &arguments,
                &format!("{functions}#include <stdio.h>\nint main(void) {{\n{prints}}}\n"),
            )
        },
    );
}
