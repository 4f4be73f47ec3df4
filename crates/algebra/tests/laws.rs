//! The laws of a field, and values at a point against plain rational arithmetic.

use momex_algebra::{BigRational, Field, Value, Var, ratio};
use num_traits::Pow;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// Terms, each a coefficient in sixths and the powers of three symbols.
type Terms = Vec<(i64, [i64; 3])>;

fn polynomials() -> impl Strategy<Value = Terms> {
    prop::collection::vec((-30..30i64, [0..4i64, 0..3, 0..3]), 1..5)
}

const SYMBOLS: [Var; 3] = [0, 1, 2];

fn field_of_three_symbols() -> Field {
    let mut field = Field::default();
    assert_eq!(["x", "y", "z"].map(|name| field.symbol(name)), SYMBOLS);
    field
}

fn build(field: &mut Field, terms: &Terms) -> Value {
    let mut total = Value::from(0);
    for (coefficient, powers) in terms {
        let mut term = Value::from(ratio(*coefficient, 6));
        for (symbol, &power) in SYMBOLS.into_iter().zip(powers) {
            let factor = field.pow(&Value::variable(symbol), power).unwrap();
            term = field.mul(&term, &factor).unwrap();
        }
        total = field.add(&total, &term).unwrap();
    }
    total
}

fn at(terms: &Terms, point: &[BigRational; 3]) -> BigRational {
    let term = |(coefficient, powers): &(i64, [i64; 3])| {
        point
            .iter()
            .zip(powers)
            .map(|(value, &power)| Pow::pow(value, power))
            .product::<BigRational>()
            * ratio(*coefficient, 6)
    };
    terms.iter().map(term).sum()
}

/// `top / (1 + bottom²)`, which is never undefined.
fn fraction(field: &mut Field, [top, bottom]: &[Terms; 2]) -> Value {
    let (top, bottom) = (build(field, top), build(field, bottom));
    let square = field.mul(&bottom, &bottom).unwrap();
    let divisor = field.add(&square, &1.into()).unwrap();
    field.div(&top, &divisor).unwrap()
}

fn fractions() -> impl Strategy<Value = [Terms; 2]> {
    [polynomials(), polynomials()]
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 100, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn the_ring_laws_hold(parts in [fractions(), fractions(), fractions()]) {
        let f = &mut field_of_three_symbols();
        let [a, b, c] = parts.map(|part| fraction(f, &part));
        let (a_plus_b, b_plus_c, ab, bc, ac) = (f.add(&a, &b)?, f.add(&b, &c)?, f.mul(&a, &b)?, f.mul(&b, &c)?, f.mul(&a, &c)?);
        let laws = [
            (f.add(&b, &a)?, a_plus_b.clone()),
            (f.mul(&b, &a)?, ab.clone()),
            (f.add(&a_plus_b, &c)?, f.add(&a, &b_plus_c)?),
            (f.mul(&ab, &c)?, f.mul(&a, &bc)?),
            (f.mul(&a, &b_plus_c)?, f.add(&ab, &ac)?),
            (f.add(&a, &-&a)?, 0.into()),
            (f.mul(&a, &1.into())?, a.clone()),
        ];
        for (number, (left, right)) in laws.iter().enumerate() {
            prop_assert!(f.sub(left, right)?.is_zero(), "law {}", number);
        }
    }

    #[test]
    fn arithmetic_agrees_with_the_values_at_a_point(parts in [fractions(), fractions()], point in [-9..9i64, -9..9, -9..9]) {
        let f = &mut field_of_three_symbols();
        let point = point.map(|top| ratio(top, 4));
        let [x, y] = parts.each_ref().map(|[top, bottom]| at(top, &point) / (Pow::pow(at(bottom, &point), 2) + ratio(1, 1)));
        let [a, b] = parts.map(|part| fraction(f, &part));
        let values: Vec<_> = SYMBOLS.into_iter().zip(point.map(Value::from)).collect();
        for (value, expected) in [(f.add(&a, &b)?, &x + &y), (f.mul(&a, &b)?, &x * &y), (f.pow(&a, 3)?, &x * &x * &x)] {
            let factored = f.factored(&value);
            prop_assert_eq!(f.substitute(&factored, &values)?, Value::from(expected));
        }
    }

    /// Each product is multiplied out by adding and taking away 1, so only a GCD can find the factor.
    #[test]
    fn a_common_factor_cancels(parts in [polynomials(), polynomials(), polynomials()]) {
        let f = &mut field_of_three_symbols();
        let [a, b, common] = parts.map(|part| build(f, &part));
        prop_assume!(!b.is_zero() && !common.is_zero());
        let mut expanded = |part: &Value| {
            let product = f.mul(part, &common)?;
            let more = f.add(&product, &1.into())?;
            f.sub(&more, &1.into())
        };
        let (top, bottom) = (expanded(&a)?, expanded(&b)?);
        let (long, short) = (f.div(&top, &bottom)?, f.div(&a, &b)?);
        prop_assert!(f.sub(&long, &short)?.is_zero());
        let (long, short) = (f.tidied(&long), f.tidied(&short));
        prop_assert_eq!(f.symbols(&long), f.symbols(&short));
        prop_assert!(long.size() <= 2 * short.size() + 2, "{} for {}", f.formula(&long)?, f.formula(&short)?);
    }

    #[test]
    fn functions_are_enclosed_where_the_standard_library_puts_them(top in -4000..4000i64) {
        let f = &mut field_of_three_symbols();
        let (x, float) = (Value::from(ratio(top, 64)), top as f64 / 64.0);
        let size = Value::from(ratio(top.abs() + 1, 64));
        let cases = [
            (f.exp(&x)?, float.exp()),
            (f.sin(&x)?, float.sin()),
            (f.cos(&x)?, float.cos()),
            (f.atan(&x)?, float.atan()),
            (f.log(&size)?, (float.abs() + 1.0 / 64.0).ln()),
            (f.sqrt(&size)?, (float.abs() + 1.0 / 64.0).sqrt()),
        ];
        for (value, expected) in cases {
            let found = f.to_f64(&value).unwrap();
            prop_assert!((found - expected).abs() <= 4.0 * f64::EPSILON * expected.abs(), "{} for {}", found, expected);
        }
    }
}

#[test]
fn a_power_of_two_terms_is_their_repeated_product() {
    let mut field = field_of_three_symbols();
    let base = build(&mut field, &vec![(-14, [2, 0, 1]), (9, [0, 1, 1])]);
    let mut product = Value::from(1);
    for power in 1..=40 {
        product = field.mul(&product, &base).unwrap();
        assert_eq!(field.pow(&base, power).unwrap(), product);
    }
}
