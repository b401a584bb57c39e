//! Totals never wrap. `.ci/run` runs this again with overflow checks off.

use pf::prelude::*;
use pf_tests::panic_message;

#[test]
fn a_total_that_does_not_fit_panics() {
    let large = table! { n: vec![2_000_000_000_i32; 2] }.unwrap();
    assert!(panic_message(|| large.sumby(pf!($n))).contains("the total overflows `i32`"));
    assert!(panic_message(|| large.sumby(pf!(Some($n)))).contains("overflows `Option<i32>`"));
    assert!(panic_message(|| [1_i8; 300].sumby(|n| *n)).contains("overflows `i8`"));
    assert!(panic_message(|| vec![1_u16; 70_000].par().sumby(|n| *n)).contains("overflows `u16`"));
    assert!(panic_message(|| [u128::MAX, 1].sumby(|n| *n)).contains("overflows `u128`"));
}

#[test]
fn a_total_that_fits_is_given_though_a_partial_sum_does_not() {
    macro_rules! check {
        ($($integer:ident)*) => {$(
            let values = [vec![$integer::MAX; 70_000], vec![-$integer::MAX; 70_000], vec![-7]].concat();
            assert_eq!((values.sumby(|n| *n), values.par().sumby(|n| *n)), (-7, -7));
        )*};
    }
    check!(i8 i32 i64 i128);
    assert_eq!([i64::MAX, 5, -6].sumby(|n| Some(*n)), Some(i64::MAX - 1));
    assert_eq!([Some(u8::MAX), Some(1), None].sumby(|n| *n), None);
}

#[test]
fn totals_equal_those_of_a_wider_type() {
    let mut random = fastrand::Rng::with_seed(11);
    for len in [1, 2, 3, 40, 66_000] {
        let bits: Vec<i64> = (0..len).map(|_| random.i64(..)).collect();
        macro_rules! check {
            ($($integer:ident)*) => {$(
                let values: Vec<$integer> = bits.iter().map(|n| *n as $integer / len as $integer).collect();
                assert_eq!(values.sumby(|n| *n) as i128, values.iter().map(|n| *n as i128).sum());
            )*};
        }
        check!(i32 u32 i64 u64);
    }
}

#[test]
fn an_empty_float_sum_is_positive_zero() {
    assert_eq!([0.0_f64; 0].sumby(|x| *x).to_bits(), 0);
    assert_eq!([1.0_f32].filterby(|x| *x > 1.0).sumby(|x| *x).to_bits(), 0);
}

#[cfg(feature = "files")]
#[test]
fn a_scan_gives_an_error() {
    use pf::arrow::Decimal;
    #[derive(Record)]
    struct Row {
        n: i32,
    }
    let folder = tempfile::tempdir().unwrap();
    for (name, n) in [("a", 2_000_000_000), ("b", 2_000_000_000), ("c", -2_000_000_000)] {
        pf::parquet::write(folder.path().join(format!("{name}.parquet")), &[Row { n }]).unwrap();
    }
    let scan = pf::parquet::scan::<Row>(&folder).unwrap().par();
    assert_eq!(scan.sumby(pf!($n)).unwrap(), 2_000_000_000);
    assert!(scan.sumby(pf!($n.abs())).unwrap_err().to_string().contains("the total overflows `i32`"));
    let money = pf!(Row => Decimal::<2>(i128::MAX * i128::from($n.signum())));
    assert_eq!(scan.sumby(money).unwrap(), Decimal(i128::MAX));
    assert_eq!(scan.to_table().unwrap().sumby(money), Decimal(i128::MAX));
    assert!(scan.clone().take(2).sumby(money).unwrap_err().to_string().contains("overflows `Decimal<2>`"));
    assert_eq!(scan.take(0).sumby(pf!(f64::from($n))).unwrap().to_bits(), 0);
}

#[test]
fn a_summary_adds_exactly_past_64_bits() {
    use pf::agg::{mean, sum};
    let signed = [vec![i64::MAX; 70_000], vec![i64::MIN; 70_000]].concat();
    let xs = table! { signed: signed, large: vec![u64::MAX; 140_000] }.unwrap();
    assert_eq!(xs.par().aggregate(pf!((sum($signed), mean($large)))), (-70_000, Some(u64::MAX as f64)));
    assert_eq!(xs.skip(70_000).take(4).aggregate(pf!(mean($signed))), Some(i64::MIN as f64));
    assert!(panic_message(|| xs.take(2).aggregate(pf!(sum($signed)))).contains("overflows `i64`"));
    assert!(panic_message(|| xs.take(2).aggregate(pf!(sum($large)))).contains("overflows `u64`"));
}
