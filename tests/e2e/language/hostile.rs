//! Labels and file names stay text in every format of `check`.

use crate::support::{command, run};

const LABEL: &str = "::error::=cmd() a|b 50%_x <script>]]>&\\input{x} ##[error] \x1b[2J\x01 $`";
const FILE: &str = "::a,b&c%.mx";

fn output(format: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join(FILE),
        format!("check \"{LABEL}\" x == 2*x"),
    )
    .unwrap();
    run(
        command()
            .current_dir(folder.path())
            .args(["check", FILE, "--format", format]),
        b"",
    )
    .exits(1)
    .stdout
}

#[test]
#[cfg(unix)]
fn they_stay_text() {
    for (format, absent, present) in [
        ("text", &["\n::", "##["][..], "\"::a,b&c%.mx\""),
        (
            "markdown",
            &["<script", "a|b", " $`"],
            "a\\|b 50%\\_x &lt;script&gt;",
        ),
        ("latex", &["\\input", "50%", "c%", "&c ", " $"], "50\\%\\_x"),
        (
            "junit",
            &["<script", "]]>", "&c"],
            "&lt;script&gt;]]&gt;&amp;",
        ),
        (
            "github",
            &["\n::", "50%_", "##["],
            "::error file=%3A%3Aa%2Cb&c%25.mx,line=1,",
        ),
    ] {
        let text = output(format);
        assert!(
            text.contains(present) && !text.contains(['\x1b', '\x01']),
            "{text}"
        );
        assert!(!absent.iter().any(|markup| text.contains(markup)), "{text}");
    }
    let document: serde_json::Value = serde_json::from_str(&output("json")).unwrap();
    assert_eq!(document["claims"][0]["label"], LABEL);
}
