//! `momex derive`, and the pages that it reproduces. Values are textbook ones.

use crate::support::{momex, pages, snapshot};

const SHOWS: &str = "X ~ uniform(lower=0, upper=a); T ~ student_t(dof=nu, location=0, scale=1); C ~ student_t(dof=1, location=0, scale=1)
show variance(X^2); show \"spread\" sd(T); show mean(C); G ~ gamma(shape=2.5, scale=1); show median(G)";

#[test]
fn each_result_says_how_it_was_got() {
    let document = momex(&["derive", "-e", SHOWS, "--format", "json"])
        .exits(0)
        .json();
    let results = &document["results"];
    assert_eq!(
        (&results[0]["exact"], &results[0]["method"]),
        (&"4*a^4/45".into(), &"exact".into())
    );
    assert_eq!(results[1]["condition"], "nu > 2");
    assert!(
        results[2]["value"].is_null()
            && results[2]["reason"]
                .as_str()
                .unwrap()
                .contains("does not exist")
    );
    assert!(
        results[3]["exact"].is_null()
            && (results[3]["value"].as_f64().unwrap() - 2.175_730_095_547_764).abs() < 1e-14
    );
}

#[test]
fn the_working_is_unchanged() {
    let text = "X ~ gamma(shape=k, scale=1); show skewness(X)";
    let outputs = ["text", "markdown"].map(|format| {
        momex(&["derive", "--steps", "-e", text, "--format", format])
            .exits(0)
            .stdout
    });
    snapshot("derive-steps", &outputs.join("\n"));
}

#[test]
fn the_working_keeps_clear_of_the_users_letters() {
    let text = "X ~ gamma(shape=n, scale=z); show variance(X)";
    let working = momex(&["derive", "--steps", "-e", text]).exits(0).stdout;
    assert!(
        working.contains("f(w) = w^(n - 1)")
            && working.contains("raw(Z, r + 1) = (n + r)*raw(Z, r)"),
        "{working}"
    );
}

#[test]
fn each_page_has_commands_that_reproduce_it() {
    let mut commands = 0;
    for path in [pages("derivations"), pages("derivations/rules")].concat() {
        let page = std::fs::read_to_string(path).unwrap();
        let line = page.lines().find(|line| line.starts_with("Run `momex"));
        for command in line
            .iter()
            .flat_map(|line| line.split('`').skip(1).step_by(2))
        {
            momex(&command.split(' ').skip(1).collect::<Vec<_>>()).exits(0);
            commands += 1;
        }
    }
    assert!(commands >= 120);
}

/// Moments of one expression share their working, and must share nothing else.
#[test]
fn a_show_gives_what_it_would_alone() {
    let inputs = "T ~ student_t(dof=nu, location=m, scale=1); W ~ weibull(shape=k, scale=s); U ~ uniform(lower=0, upper=1)";
    let results = |shows: &[String]| {
        let text = format!("{inputs}; show {}", shows.join("; show "));
        momex(&["derive", "-e", &text, "-f", "json"])
            .exits(0)
            .json()["results"]
            .take()
    };
    for subject in ["T", "W", "c*U", "1/(1 + U^5 + U)", "U^(-1/3)"] {
        let shows = [
            "mean(#)",
            "raw(#, 4)",
            "variance(#)",
            "central(#, 3)",
            "sd(#)",
            "raw(#, 0)",
            "mean(#)",
        ]
        .map(|show| show.replace('#', subject));
        let together = results(&shows);
        for (place, show) in shows.into_iter().enumerate() {
            assert_eq!(together[place], results(&[show])[0]);
        }
    }
}
