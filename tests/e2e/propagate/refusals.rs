//! Each file in tests/cases/propagate/refused/ gets exit status 2 and the message in the snapshot.

use super::*;
use crate::support::snapshot;

#[test]
fn bad_files_are_told_the_place_the_cause_and_the_fix() {
    let folder = "tests/cases/propagate/refused";
    let files = std::fs::read_dir(format!("{}/{folder}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let mut names: Vec<String> = files
        .map(|file| file.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    let message = |name: &String| {
        let run = run(&[&format!("{folder}/{name}")], "")
            .refused(name)
            .refused("help:");
        assert_eq!(run.stdout, "");
        run.stderr + "\n"
    };
    snapshot(
        "propagate_refusals",
        &names.iter().map(message).collect::<String>(),
    );
}

#[test]
fn bad_options_are_refused() {
    for (option, value, words) in [
        ("--coverage", "95", "between 0 and 1"),
        ("--coverage", "nan", "between 0 and 1"),
        ("--order", "2", "from 3"),
        ("--trials", "1.5", "whole number"),
        ("--trials", "-1", "whole number"),
        ("--trials", "1e30", "limit"),
        ("--threads", "0", "--threads"),
        (
            "--output",
            "sigma [20 to 5]",
            "did you mean `sigma [20 to 50]`",
        ),
        ("--correlated", "(", "not a regular expression"),
    ] {
        run(&["examples/spectrum.yaml", option, value], "").refused(words);
    }
    run(&["examples/two-channels.csv", "--nominal", "1"], "").refused("2 outputs");
    run(&["-"], "").refused("empty");
}
