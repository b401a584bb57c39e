use crate::*;
use pf::arrow::ErrorKind::*;
use pf::arrow::arrow_array::*;
use pf::arrow::{Decimal, uuid::Uuid};
use pf_tests::panic_message;

fn decimals(digits: Vec<i128>, scale: i8) -> Decimal128Array {
    Decimal128Array::from(digits).with_precision_and_scale(38, scale).unwrap()
}

#[test]
fn a_number_reads_into_any_type_that_holds_it() {
    let small = || Int64Array::from(vec![1, 2]);
    assert_eq!(read::<i32>(small()).unwrap(), [1, 2]);
    assert_eq!(read::<u8>(small()).unwrap(), [1, 2]);
    assert_eq!(read::<usize>(small()).unwrap(), [1, 2]);
    assert_eq!(read::<i128>(small()).unwrap(), [1, 2]);
    assert_eq!(read::<f64>(Int64Array::from(vec![1, i64::MIN])).unwrap(), [1.0, -(2_f64.powi(63))]);
    assert_eq!(read::<Decimal<2>>(small()).unwrap(), [Decimal(100), Decimal(200)]);
    assert_eq!(read::<Option<i64>>(Float64Array::from(vec![Some(3.0), None])).unwrap(), [Some(3), None]);
    assert_eq!(read::<Decimal<2>>(Float64Array::from(vec![-0.25])).unwrap(), [Decimal(-25)]);
    assert_eq!(read::<f32>(Float64Array::from(vec![0.5, f64::INFINITY])).unwrap(), [0.5, f32::INFINITY]);
    assert_eq!(read::<i64>(decimals(vec![600], 2)).unwrap(), [6]);
    assert_eq!(read::<i64>(decimals(vec![6], -2)).unwrap(), [600]);
    assert_eq!(read::<Decimal<1>>(decimals(vec![150], 2)).unwrap(), [Decimal(15)]);
    assert_eq!(read::<f32>(decimals(vec![125], 3)).unwrap(), [0.125]);
}

#[test]
fn a_decimal_reads_as_the_nearest_float() {
    let mut random = fastrand::Rng::with_seed(1);
    for scale in [0, 2, 17, 25] {
        let digits: Vec<i128> = (0..200).map(|n| random.i128(..) >> (8 + n % 110)).collect();
        let expected: Vec<f64> = digits.iter().map(|n| format!("{n}e-{scale}").parse().unwrap()).collect();
        assert_eq!(read::<f64>(decimals(digits, scale)).unwrap(), expected);
    }
}

#[test]
fn the_first_number_that_does_not_fit_is_an_error() {
    let row = "column `v`, row 1";
    assert_error(read::<i32>(Int64Array::from(vec![1, 1 << 40])), InvalidValue, &[row, "1099511627776", "`i64`"]);
    assert_error(read::<u64>(Int64Array::from(vec![1, -1])), InvalidValue, &[row, "-1"]);
    assert_error(read::<f64>(Int64Array::from(vec![1, i64::MAX])), InvalidValue, &[row]);
    assert_error(read::<f32>(Int32Array::from(vec![1, (1 << 24) + 1])), InvalidValue, &[row]);
    for float in [1.5, f64::NAN, f64::INFINITY, 2_f64.powi(63)] {
        assert_error(read::<i64>(Float64Array::from(vec![1.0, float])), InvalidValue, &[row]);
    }
    assert_error(read::<f32>(Float64Array::from(vec![1.0, 0.1])), InvalidValue, &[row, "0.1"]);
    assert_error(read::<Decimal<1>>(decimals(vec![10, -5], 2)), InvalidValue, &[row, "-0.05"]);
    assert_error(read::<i32>(StringArray::from(vec!["1"])), WrongType, &["`String`"]);
}

#[test]
fn what_a_null_hides_does_not_count() {
    let hiding = Int64Array::new(vec![-1, 7].into(), Some(vec![false, true].into()));
    assert_eq!(read::<Option<u8>>(hiding).unwrap(), [None, Some(7)]);
    assert_eq!(read::<Option<String>>(Float64Array::new_null(2)).unwrap(), [None, None]);
    assert_error(read::<String>(Float64Array::new_null(2)), WrongType, &[]);
}

#[test]
fn decimals_never_wrap() {
    let (most, one) = (Decimal::<2>(i128::MAX), Decimal(1));
    assert!(panic_message(|| most + one).contains("overflow"));
    assert!(panic_message(|| -most - one - one).contains("overflow"));
    assert!(panic_message(|| [most, one].into_iter().sum::<Decimal<2>>()).contains("overflow"));
    assert_eq!([most, one, -most].into_iter().sum::<Decimal<2>>(), one);
}

#[test]
fn more_field_types_come_back_from_a_file() {
    #[derive(Record, Clone, Debug, PartialEq)]
    struct Row {
        id: Option<Uuid>,
        boxed: Box<str>,
        shared: Option<Arc<str>>,
        wide: i128,
    }
    let (_folder, path) = scratch("x.parquet");
    let id = Uuid::from_u128(0x000102030405060708090a0b0c0d0e0f);
    let rows = [
        Row { id: Some(id), boxed: "é".into(), shared: None, wide: 1 << 100 },
        Row { id: None, boxed: "".into(), shared: Some("x".into()), wide: i128::MIN },
    ];
    for len in 0..=2 {
        pf::parquet::write(&path, &rows[..len]).unwrap();
        assert_eq!(pf::parquet::scan::<Row>(&path).unwrap().to_vec().unwrap(), rows[..len]);
    }
    let text = "00010203-0405-0607-0809-0a0b0c0d0e0f";
    assert_eq!(read::<Uuid>(StringArray::from(vec![text])).unwrap(), [id]);
    assert_error(read::<Uuid>(StringArray::from(vec!["sixteen letters!"])), InvalidValue, &["sixteen"]);
    pf::parquet::write(&path, just([id])).unwrap();
    assert_eq!(pf::parquet::scan::<Just<String>>(&path).unwrap().to_table().unwrap(), just([text.to_string()]));
}

#[test]
fn borrowed_columns_are_written() {
    let (_folder, path) = scratch("x.parquet");
    let owned = just([Some("Oslo".to_string()), None]);
    pf::parquet::write(&path, owned.map_table(pf!({ $v, all: $v.unwrap_or("?"), bytes: $v.map(str::as_bytes) })))
        .unwrap();
    assert_eq!(pf::parquet::scan::<Just<Option<String>>>(&path).unwrap().to_table().unwrap(), owned);
}
