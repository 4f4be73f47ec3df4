//! What moments must do under shift, scale, reflection and sums, whatever the distribution.

use super::assert_all_pass;
use crate::support::seeded;
use proptest::prelude::*;

/// Each is placed at `{c}` and stretched by `{s}`; `{a}` is a shape.
const PLACED: [&str; 9] = [
    "normal(mean={c}, sd={s})",
    "uniform(lower={c} - {s}*{a}, upper={c} + {s})",
    "triangular(lower={c} - {s}*{a}, mode={c}, upper={c} + {s})",
    "trapezoidal(lower={c}, top_lower={c} + {s}, top_upper={c} + 2*{s}, upper={c} + {s}*(2 + {a}))",
    "curvilinear_trapezoid(centre={c}, half_width={s}*(1 + {a}), inexactness={s})",
    "arcsine(lower={c}, upper={c} + {s}*{a})",
    "student_t(dof=8 + {a}, location={c}, scale={s})",
    "laplace(location={c}, scale={s}*{a})",
    "split_normal(mode={c}, minus={s}*{a}, plus={s})",
];

fn fraction(tops: std::ops::Range<i32>) -> impl Strategy<Value = String> {
    (tops, 1..12).prop_map(|(top, bottom)| format!("({top}/{bottom})"))
}

proptest! {
    #![proptest_config(seeded(1, 60))]

    #[test]
    fn moments_follow_shift_and_scale(form in prop::sample::select(&PLACED[..]), c in fraction(-50..50), s in fraction(1..50), a in fraction(1..20), n in 2..8) {
        let placed = |c: &str, s: &str| form.replace("{c}", c).replace("{s}", s).replace("{a}", &a);
        assert_all_pass(&format!(
            "Z ~ {}; X ~ {}
             check mean(X) == {c} + {s}*mean(Z)
             check central(X, {n}) == {s}^{n}*central(Z, {n})
             check raw(X, {n}) == mean(({c} + {s}*Z)^{n})
             check standardised({c} - X, {n}) == (-1)^{n}*standardised(Z, {n})
             check cumulant(X + Z, {n}) == ({s}^{n} + 1)*cumulant(Z, {n})",
            placed("0", "1"),
            placed(&c, &s)
        ));
    }

    #[test]
    fn swapping_the_sides_reflects(name in prop::sample::select(&["triangular", "split_normal"][..]), m in fraction(1..50), n in 1..9) {
        assert_all_pass(&format!(
            "X ~ {name}(mode=c, minus={m}, plus=p); R ~ {name}(mode=-c, minus=p, plus={m})
             check raw(R, {n}) == (-1)^{n}*raw(X, {n})"
        ));
    }

    /// Beyond six inputs, moments come from the contractions instead of from multiplying out.
    #[test]
    fn many_inputs_agree_with_their_sum_taken_as_one(count in 7..12, k in fraction(1..20), a in fraction(-9..9), n in 2..5) {
        assert_all_pass(&format!(
            "index i in 1..{count}; X[i] ~ gamma(shape={k}, scale=1); S ~ gamma(shape={count}*{k}, scale=1)
             check central(sum(i: X[i])^2 + {a}*sum(i: X[i]), {n}) == central(S^2 + {a}*S, {n})"
        ));
    }
}
