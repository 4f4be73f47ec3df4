//! Models with known answers: exact values from SymPy, and those published in JCGM 100 and 101.

use super::*;

fn example(name: &str, options: &[&str]) -> Value {
    let result = of_file(&format!("examples/{name}.mx"), options);
    for output in result["outputs"].as_array().unwrap() {
        let parts = output["contributions"].as_array().unwrap();
        let total = |key: &str| {
            parts
                .iter()
                .map(|part| part[key].as_f64().unwrap())
                .sum::<f64>()
        };
        close(
            &output["second_order"]["sd"],
            total("variance").sqrt(),
            1e-12,
        );
        close(
            &output["second_order"]["mean"],
            output["nominal"].as_f64().unwrap() + total("shift"),
            1e-12,
        );
    }
    result
}

#[test]
fn coxs_assembly() {
    let result = example("assembly", &[]);
    let expected = [
        23529.0 / 20.0,
        (19142339.0f64 / 192.0).sqrt(),
        0.7100769038446558,
        6.161161155587903,
    ];
    moments(&result["outputs"][0]["second_order"], &expected, 1e-13);
    assert_eq!(result["outputs"][0]["verdict"], "contradicted");
}

#[test]
fn the_end_gauge() {
    let result = example("end-gauge", &[]);
    let output = &result["outputs"][0];
    moments(&output["first_order"], &[50000838.0, 31.7106096404], 1e-11);
    moments(
        &output["second_order"],
        &[50000838.0, 33.91114952683],
        1e-12,
    );
    close(&output["second_order"]["kurtosis"], 3.109154255705, 1e-12);
    assert_eq!(output["verdict"], "confirmed");
    is_quiet(&result);
}

#[test]
fn resistance_and_reactance() {
    let result = example("impedance", &[]);
    for (place, sd) in [0.069978728, 0.295716827, 0.236602972]
        .into_iter()
        .enumerate()
    {
        close(&result["outputs"][place]["first_order"]["sd"], sd, 1e-8);
        close(&result["outputs"][place]["monte_carlo"]["sd"], sd, 4e-3);
    }
    close(
        &result["outputs"][0]["second_order"]["mean"],
        127.73203549,
        1e-10,
    );
    close(
        &result["outputs"][0]["second_order"]["sd"],
        0.069979036,
        1e-8,
    );
    // These are first order; the second changes the sixth digit.
    for (i, j, correlation) in [(0, 1, -0.591485), (0, 2, -0.490624), (1, 2, 0.992797)] {
        close(&result["correlation"][i][j], correlation, 2e-5);
    }
}

#[test]
fn four_uniforms() {
    let density = &example("four-uniforms", NO_TRIALS)["outputs"][0]["density"];
    assert_eq!(density["method"], "exact");
    close(&density["interval"][0], -3.879406741, 5e-6);
    close(&density["interval"][1], 3.879406741, 5e-6);
}

#[test]
fn mass_calibration() {
    let result = example("mass-calibration", &[]);
    let output = &result["outputs"][0];
    assert_eq!(output["second_order"]["mean"], 1.234);
    close(&output["first_order"]["sd"], 0.0538516480713, 1e-11);
    close(&output["second_order"]["sd"], 0.07496347385033, 1e-12);
    close(&output["monte_carlo"]["sd"], 0.0754, 4e-3);
    assert_eq!(output["contributions"][0]["source"], "rho_a × rho_W");
    assert_eq!(output["density"]["method"], "monte_carlo");
    is_quiet(&result);
}

#[test]
fn comparison_loss() {
    let output = &example("comparison-loss", NO_TRIALS)["outputs"][0];
    moments(
        &output["second_order"],
        &[150.0, 120.5197079319, 2.04078862943, 9.035549130379],
        1e-11,
    );
    close(&output["density"]["shortest"][0], 13.0, 0.05);
    close(&output["density"]["shortest"][1], 398.0, 3e-3);

    let text = include_str!("../../../examples/comparison-loss.mx");
    let centred = of_text(
        &text
            .replace("x = 0.01", "x = 0")
            .replace("r = 0.9", "r = 0"),
        NO_TRIALS,
    );
    let output = &centred["outputs"][0];
    moments(&output["first_order"], &[0.0, 0.0], 0.0);
    moments(&output["second_order"], &[50.0, 50.0, 2.0, 9.0], 1e-14);
    close(
        &output["density"]["shortest"][1],
        -50.0 * 0.05f64.ln(),
        1e-5,
    );
}

#[test]
fn the_gauge_block_has_a_kurtosis_without_its_inputs_eighth_moments() {
    let result = example("gauge-block", &["--coverage", "0.99"]);
    let output = &result["outputs"][0];
    moments(&output["second_order"], &[838.0, 35.81], 2e-4);
    assert!(output["second_order"]["kurtosis"].as_f64().unwrap() > 3.0);
    close(&output["monte_carlo"]["shortest"][0], 745.0, 3e-3);
    close(&output["monte_carlo"]["shortest"][1], 932.0, 3e-3);
    is_quiet(&result);
}

#[test]
fn zero_slopes() {
    let result = example("zero-slopes", NO_TRIALS);
    moments(
        &result["outputs"][0]["second_order"],
        &[100.0, 20000f64.sqrt()],
        1e-15,
    );
    close(
        &result["outputs"][1]["second_order"]["sd"],
        0.3006659275675,
        1e-12,
    );
    assert_eq!(result["covariance"][0][1], 0.0);
}

#[test]
fn small_uncertainties_on_large_and_tiny_values_survive() {
    for (model, mean, sd) in [
        (
            "X ~ normal(mean=429228004229873.2, sd=0.0001); Y = X - 429228004229873",
            0.2,
            1e-4,
        ),
        (
            "X ~ normal(mean=1e12 + 0.5, sd=1e-9); Y = (X - 1e12)^2",
            0.25,
            1e-9,
        ),
        (
            "X ~ normal(mean=1, sd=1); Y = X*(1 + 1e-15) - X",
            1e-15,
            1e-15,
        ),
        (
            "X ~ normal(mean=1 + 1e-13, sd=1e-20); Y = log(X)",
            1e-13,
            1e-20,
        ),
        (
            "h ~ normal(mean=6.6e-34, sd=6.6e-46); Y = h^3",
            2.87496e-100,
            8.62488e-112,
        ),
        ("X ~ normal(mean=1e100, sd=1e88); Y = 1/X", 1e-100, 1e-112),
        ("X ~ normal(mean=1e50, sd=1e40); Y = X^2", 1e100, 2e90),
    ] {
        let output = &of_text(model, &["--trials", "1e5", "--order", "4"])["outputs"][0];
        for method in ["second_order", "higher_order"] {
            moments(&output[method], &[mean, sd], 1e-11);
            close(&output[method]["kurtosis"], 3.0, 1e-9);
        }
        close(
            &output["monte_carlo"]["sd"],
            sd,
            if model.contains("1e-15") { 0.2 } else { 0.02 },
        );
    }
}

/// Expected: SymPy's series, and exact moments of the resulting polynomials.
#[test]
fn every_function_has_its_derivatives() {
    let inputs = "X ~ normal(mean=0.6, sd=0.1); W ~ uniform(lower=1, upper=1.5)";
    for (formula, second, fifth) in [
        (
            "sqrt(X) + exp(X*W)",
            [
                2.913384926778,
                0.3811326725403,
                0.5295994151766,
                3.308915538906,
            ],
            [
                2.914001746226,
                0.3899131429483,
                0.5657323070482,
                3.553738530867,
            ],
        ),
        (
            "log(X)*log10(W)",
            [
                -0.04937109858279,
                0.03150128107661,
                -0.6673354951706,
                3.090889453591,
            ],
            [
                -0.04936922041425,
                0.03237405323413,
                -0.6952484838206,
                3.308239496682,
            ],
        ),
        (
            "sin(X)*cos(W) + tan(X)",
            [
                0.8694797795215,
                0.1901306698714,
                0.368543024549,
                3.144306765753,
            ],
            [
                0.8698389650893,
                0.1928881782544,
                0.3898167466615,
                3.287015059546,
            ],
        ),
        (
            "asin(X) + 3*acos(X/W)",
            [
                3.827797926475,
                0.24534335429,
                -0.6332465894207,
                2.965200554477,
            ],
            [
                3.826093780448,
                0.258635918072,
                -0.7138541554578,
                3.347767583384,
            ],
        ),
        (
            "atan(X*W) + 2*atan2(X, -W)",
            [
                6.020145828072,
                0.1546510950451,
                -0.2936637915568,
                2.141327299033,
            ],
            [
                6.020245031137,
                0.1543431810881,
                -0.2966206885303,
                2.143525769648,
            ],
        ),
        (
            "sinh(X) + cosh(W)*tanh(X)",
            [
                1.657361762086,
                0.2824566950217,
                0.08624708764521,
                3.000348780899,
            ],
            [
                1.657409450139,
                0.284032966794,
                0.08666448623848,
                2.992182060469,
            ],
        ),
        (
            "abs(X - W)^1.5",
            [
                0.5383882698263,
                0.2130549879365,
                0.292400183614,
                2.555213652163,
            ],
            [
                0.5385486743982,
                0.211430871158,
                0.2965745813494,
                2.522654719318,
            ],
        ),
        (
            "X^W + 2^X",
            [
                2.051152086927,
                0.2187841853309,
                0.1359481773289,
                3.032890249988,
            ],
            [
                2.05122046914,
                0.2179188111623,
                0.1413638310122,
                3.009774320337,
            ],
        ),
        (
            "(X - W)^3 + (-X)^-2",
            [
                2.674509259259,
                0.875507533912,
                1.398246342359,
                5.69221990877,
            ],
            [
                2.706659465021,
                1.087203052184,
                2.306827412864,
                14.96593641318,
            ],
        ),
    ] {
        let result = of_text(
            &format!("{inputs}; Y = {formula}"),
            &["--trials", "0", "--order", "5"],
        );
        moments(&result["outputs"][0]["second_order"], &second, 1e-11);
        moments(&result["outputs"][0]["higher_order"], &fifth, 1e-11);
    }
}

#[test]
fn outputs_are_chosen_by_name_and_quantities_are_constants() {
    let model = "index i in 1..2; X ~ normal(mean=3, sd=2); A[i] = i*X; Y = (A[2] - mean(X))/sd(X); check mean(Y) == t";
    let names = |options: &[&str]| {
        let result = of_text(model, &[NO_TRIALS, options].concat());
        let outputs = result["outputs"].as_array().unwrap().iter();
        outputs
            .map(|output| output["name"].as_str().unwrap().to_owned())
            .collect::<Vec<_>>()
    };
    assert_eq!(
        names(&["--output", "Y", "--output", "A", "--output", "X"]),
        ["Y", "A[1]", "A[2]", "X"]
    );
    moments(
        &of_text(model, &["--output", "Y"])["outputs"][0]["second_order"],
        &[1.5, 2.0],
        1e-15,
    );
}

#[test]
fn correlations_of_one_are_allowed() {
    let inputs = "A ~ normal(mean=1, sd=0.1); B ~ normal(mean=1, sd=0.1); corr(A, B) = 1";
    let result = of_text(&format!("{inputs}; D = A - B; P = A*B; Q = A^2"), &[]);
    moments(&result["outputs"][0]["second_order"], &[0.0, 0.0], 0.0);
    moments(
        &result["outputs"][1]["second_order"],
        &[1.01, 0.0402f64.sqrt()],
        1e-14,
    );
    close(&result["correlation"][1][2], 1.0, 1e-14);
}

/// The sum is normal, with variance v = n + 0.3 n (n − 1), so its square is v times a χ² with one degree of freedom.
#[test]
fn a_dense_quadratic_in_correlated_inputs_is_right_on_either_side_of_blocked_products() {
    for n in [10.0, 64.0, 65.0, 300.0] {
        let model = format!(
            "index i, j in 1..{n}; X[i] ~ normal(mean=0, sd=1); corr(X[i], X[j]) = 0.3; Y = sum(i: X[i])^2"
        );
        let v = n + 0.3 * n * (n - 1.0);
        moments(
            &of_text(&model, NO_TRIALS)["outputs"][0]["second_order"],
            &[v, v * 2f64.sqrt(), 8f64.sqrt(), 15.0],
            1e-11,
        );
    }
}

#[test]
fn results_do_not_depend_on_the_threads() {
    let model = "index i, j in 1..300; X[i] ~ gamma(shape=3, scale=1/i); Y = sum(i: X[i])^2; Z[j] = X[j]*X[1]";
    let with = |threads| {
        run(
            &[
                "-",
                "--format",
                "json",
                "--trials",
                "2e4",
                "--threads",
                threads,
            ],
            model,
        )
        .exits(0)
    };
    assert!(with("1").stdout == with("3").stdout);
}
