use crate::{assert_refused, program, shown, spelled};
use momex_syntax::{Relation, Test, read_distribution};

#[test]
fn definitions_come_in_any_order() {
    assert_eq!(
        shown("show Z; Z = Y*Y; Y = X + c; X ~ normal(sd=c); c = 2"),
        "((X + 2) * (X + 2))"
    );
    let program = program("Z = Y; Y = 1; W = 2; check W == 2");
    let used: Vec<_> = program
        .definitions
        .iter()
        .map(|d| (&*d.name, d.used))
        .collect();
    assert_eq!(used, [("Z", false), ("Y", true), ("W", false)]);
    assert_refused("A = B + 1; B = C; C = A", "A → B → C → A");
    assert_refused("X ~ normal(mean=X)", "circular");
    assert_refused("A = 1; A = 1", "declared twice");
}

#[test]
fn lines_go_on_in_brackets_and_after_operators() {
    assert_eq!(
        shown("show (a # one\n\n + b) *\r\n c\nshow d"),
        "((a + b) * c); d"
    );
    assert_eq!(shown("index = 1.5; show = index; show show"), "3/2");
}

#[test]
fn assumptions_and_correlations_are_listed() {
    let program = program("assume 0 < a <= 1, b != a");
    let list = program.assumptions.iter();
    let list: Vec<_> = list
        .map(|a| (spelled(&program, a.left), a.relation))
        .collect();
    let expected = [
        ("a", Relation::Greater),
        ("1", Relation::GreaterOrEqual),
        ("b", Relation::NotEqual),
    ];
    assert_eq!(
        list,
        expected.map(|(left, relation)| (left.to_owned(), relation))
    );
    let inputs = "X ~ normal; Y ~ normal";
    assert_refused(
        &format!("{inputs}; corr(X, Y) = 0; corr(Y, X) = 0"),
        "declared twice",
    );
    assert_refused(&format!("{inputs}; corr(X, X) = 1"), "itself");
    assert_refused(&format!("{inputs}; corr(X, Z) = 1"), "not an input");
}

#[test]
fn written_digits_set_the_tolerance() {
    for (right, expected) in [
        ("0.036", "1/1000"),
        ("-0.30", "1/100"),
        ("1200", "1"),
        ("1.5e3", "100"),
    ] {
        let claim = program(&format!("check a ~= {right}")).claims.remove(0);
        assert!(
            matches!(claim.body.unwrap().test, Test::RoundsTo { unit } if unit.to_string() == expected)
        );
    }
    for sign in ["+-", " ± ", " +/- "] {
        let program = program(&format!("check “a # b” a ≈ 1/3{sign}0.01"));
        assert_eq!(program.claims[0].label.as_deref(), Some("a # b"));
        let test = &program.claims[0].body.as_ref().unwrap().test;
        assert!(
            matches!(*test, Test::Within { tolerance } if spelled(&program, tolerance) == "1/100")
        );
    }
}

#[test]
fn a_bad_claim_spoils_no_other() {
    for bad in [
        "check mean(X == 1",
        "check a == (1 +",
        "check a ==",
        "check",
        "check a = 1",
        "check \"open a == 1",
        "check a == 1 $",
        "check a == 1\n + 2",
        "check a == 1e999999999",
        "check a exists iff",
        "check a == 1 +- 0.1",
        "check Y[1] == 1",
        "refute f(a) == 1",
    ] {
        for rest in ["Y = 2\ncheck Y == 2", "check Y == 2\nY = 2"] {
            let program = program(&format!("{bad}\n{rest}"));
            assert!(program.claims[0].body.is_err(), "{bad}");
            let good = program.claims[1].body.as_ref().unwrap();
            assert_eq!(spelled(&program, good.left), "2", "{bad}");
        }
    }
}

#[test]
fn a_lone_distribution_is_one_input() {
    let program = read_distribution("normal(mean=X, 2); assume X > 0").unwrap();
    let names: Vec<_> = program.declarations[0]
        .parameters
        .iter()
        .map(|p| &*p.0)
        .collect();
    assert_eq!(names, ["mean", ""]);
    assert_eq!(
        (
            program.inputs.len(),
            program.symbols.len(),
            program.assumptions.len()
        ),
        (1, 1, 1)
    );
    assert_eq!(
        read_distribution(" triangular ").unwrap().declarations[0].distribution,
        "triangular"
    );
    for bad in ["", "3", "normal; Y ~ normal", "normal(", "normal + 1"] {
        assert!(read_distribution(bad).is_err(), "{bad}");
    }
}
