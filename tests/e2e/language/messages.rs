//! Each file in tests/cases/errors/ is one faulty program.

use crate::support::{momex, snapshot};

#[test]
fn each_faulty_program_gets_its_message() {
    let folder = std::fs::read_dir("tests/cases/errors").unwrap();
    let mut names: Vec<_> = folder
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    let message = |name: &String| {
        let path = format!("tests/cases/errors/{name}");
        momex(&["check", &path])
            .refused(&path)
            .refused("help: ")
            .stderr
    };
    snapshot(
        "errors",
        &names.iter().map(message).collect::<Vec<_>>().join("\n"),
    );
}

#[test]
fn every_command_has_an_example() {
    let help = momex(&["--help"]).exits(0).stdout;
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let commands = listed
        .map_while(|line| line.split_whitespace().next())
        .filter(|name| *name != "help");
    let completions = momex(&["completions", "bash"]).exits(0).stdout;
    let checked = commands.inspect(|name| {
        let help = momex(&[name, "--help"]).exits(0).stdout;
        assert!(help.contains(&format!("\n  momex {name}")), "{help}");
        assert!(completions.contains(name));
    });
    assert_eq!(checked.count(), 10);
}

#[test]
fn bad_usage_exits_with_2() {
    momex(&[]).refused("Usage");
    momex(&["check"]).refused("<FILE>");
    momex(&["chekc"]).refused("check");
    momex(&["moments", "normal", "--order", "-1"]).refused("--order");
    momex(&["check", "no-such-file.mx"]).refused("no-such-file.mx");
}

#[test]
fn no_color_is_honoured() {
    let output = |variables: &[(&str, &str)]| {
        let mut command = crate::support::command();
        command.args(["check", "-e", "check 1 == 1; check 2x == 1"]);
        let run = crate::support::run(
            command
                .env_remove("NO_COLOR")
                .envs(variables.iter().copied()),
            b"",
        );
        [run.stdout, run.stderr].map(|text| text.contains('\x1b'))
    };
    assert_eq!(output(&[("CLICOLOR_FORCE", "1")]), [true; 2]);
    assert_eq!(
        output(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]),
        [false; 2]
    );
}
