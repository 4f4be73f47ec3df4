//! `--out`, and streams that fail.
#![cfg(target_os = "linux")]

use crate::support::{command, momex, run};
use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::Path;
use std::process::{Command, Stdio};

fn names(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).unwrap();
    entries
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect()
}

/// A folder with one file, `old`.
fn folder() -> (tempfile::TempDir, String) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("old").to_str().unwrap().to_owned();
    fs::write(&path, "check 1 == 1").unwrap();
    (folder, path)
}

/// Runs a shell script in which `$0` is momex and `$1` is `path`.
fn shell(script: &str, path: &str) -> crate::support::Run {
    run(
        Command::new("sh").args(["-c", script, env!("CARGO_BIN_EXE_momex"), path]),
        b"",
    )
}

#[test]
fn a_file_is_replaced_through_its_link_and_keeps_its_permissions() {
    let (folder, path) = folder();
    let link = folder.path().join("link");
    symlink("old", &link).unwrap();
    fs::set_permissions(&path, fs::Permissions::from_mode(0o640)).unwrap();
    let run = momex(&["moments", "normal", "--out", link.to_str().unwrap()]).exits(0);
    assert_eq!(run.stdout, "");
    assert_eq!(
        fs::read_to_string(&path).unwrap(),
        momex(&["moments", "normal"]).stdout
    );
    assert_eq!(
        fs::metadata(&path).unwrap().permissions().mode() & 0o777,
        0o640
    );
    assert!(link.is_symlink() && names(folder.path()).len() == 2);
}

#[test]
fn a_failed_run_leaves_the_old_file_whole() {
    let (folder, path) = folder();
    momex(&["moments", "nonsense", "--out", &path]).exits(2);
    momex(&["check", &path, "--out", &path]).refused("would replace the input");
    momex(&["moments", "normal", "--out", &format!("{path}/below")]).refused("cannot write");
    shell(r#"ulimit -f 1; "$0" vectors normal --out "$1""#, &path).refused("cannot write");
    assert_eq!(fs::read_to_string(&path).unwrap(), "check 1 == 1");
    assert_eq!(names(folder.path()), ["old"]);
}

#[test]
fn an_interrupt_leaves_the_old_file_whole() {
    let (folder, path) = folder();
    // The covariance of so many outputs takes far longer to write than the signal does to arrive.
    let model = "index i in 1..4000; X ~ normal(mean=0, sd=1); Y[i] = i*X";
    let mut child = command()
        .args([
            "propagate",
            "-e",
            model,
            "--trials=0",
            "--format=hepdata",
            "--out",
            &path,
        ])
        .spawn()
        .unwrap();
    while names(folder.path()).len() == 1 {
        assert_eq!(child.try_wait().unwrap(), None);
        std::thread::sleep(std::time::Duration::from_millis(2));
    }
    shell(r#"kill -INT "$1""#, &child.id().to_string()).exits(0);
    assert_eq!(child.wait().unwrap().code(), None);
    assert_eq!(fs::read_to_string(&path).unwrap(), "check 1 == 1");
    assert_eq!(names(folder.path()), ["old"]);
}

#[test]
fn streams_are_written_where_they_are() {
    let (_folder, path) = folder();
    shell(r#""$0" moments normal --out /dev/stdout >> "$1""#, &path).exits(0);
    assert!(
        fs::read_to_string(&path)
            .unwrap()
            .starts_with("check 1 == 1normal(")
    );
    shell(r#""$0" moments normal > /dev/full"#, "").refused("cannot write standard output");
}

#[test]
fn a_closed_pipe_is_quiet_and_keeps_the_status() {
    for (claim, status) in [("check 1 == 1", 0), ("check 1 == 2", 1)] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = command()
            .args(["check", "-e", claim])
            .stdout(writer)
            .stderr(Stdio::piped())
            .output()
            .unwrap();
        assert_eq!(
            (output.status.code(), &*output.stderr),
            (Some(status), &[][..])
        );
    }
}
