//! The files of apache/parquet-testing, in the folder that `PARQUET_TEST_DATA` names.

use pf::arrow::arrow_array::{Array, cast::AsArray, types::*};
use pf::arrow::arrow_schema::DataType;
use pf::arrow::{ArrowRecord, Decimal, RecordBatch, TimestampMicros, TimestampNanos, half::f16};
use pf::parquet::{ErrorKind, Scan, scan};
use pf::prelude::*;
use std::path::PathBuf;

fn path(name: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("PARQUET_TEST_DATA").unwrap()).join(name)
}

fn open<R: ArrowRecord>(name: &str) -> Scan<'static, R> {
    scan(path(name)).unwrap()
}

/// Mirrors `spell` in tests/oracle/corpus.py.
fn spell(array: &dyn Array, row: usize) -> String {
    let hex = |bytes: &[u8]| bytes.iter().map(|byte| format!("{byte:02x}")).collect::<String>();
    let float = |value: f64| if value.is_nan() { "nan".into() } else { hex(&value.to_be_bytes()) };
    macro_rules! value {
        ($arrow:ty) => {
            array.as_primitive::<$arrow>().value(row)
        };
    }
    match array.data_type() {
        _ if array.is_null(row) => "null".into(),
        DataType::Boolean => array.as_boolean().value(row).to_string(),
        DataType::Int8 => value!(Int8Type).to_string(),
        DataType::Int16 => value!(Int16Type).to_string(),
        DataType::Int32 => value!(Int32Type).to_string(),
        DataType::Int64 => value!(Int64Type).to_string(),
        DataType::UInt64 => value!(UInt64Type).to_string(),
        DataType::Timestamp(..) => value!(TimestampMicrosecondType).to_string(),
        DataType::Float16 => float(value!(Float16Type).into()),
        DataType::Float32 => float(value!(Float32Type).into()),
        DataType::Float64 => float(value!(Float64Type)),
        DataType::Decimal128(..) => array.as_primitive::<Decimal128Type>().value_as_string(row),
        DataType::Utf8 => hex(array.as_string::<i32>().value(row).as_bytes()),
        DataType::Binary => hex(array.as_binary::<i32>().value(row)),
        DataType::List(_) => {
            let items = array.as_list::<i32>().value(row);
            format!("[{}]", (0..items.len()).map(|item| spell(&items, item)).collect::<Vec<_>>().join(","))
        }
        other => panic!("no spelling for {other}"),
    }
}

fn digest(batch: &RecordBatch) -> u64 {
    let values = batch.columns().iter().flat_map(|column| (0..column.len()).map(move |row| spell(column, row) + ";"));
    values
        .collect::<String>()
        .bytes()
        .fold(0xcbf29ce484222325, |state, byte| (state ^ u64::from(byte)).wrapping_mul(0x100000001b3))
}

macro_rules! public_test {
    ($(fn $name:ident() $body:block)*) => {$(
        #[test]
        #[cfg_attr(not(has_test_data), ignore = "set PARQUET_TEST_DATA")]
        fn $name() $body
    )*};
}

macro_rules! file {
    ($name:ident, $file:literal, $rows:literal, $digest:literal, $($field:ident $column:literal: $ty:ty,)*) => {
        public_test! {
            fn $name() {
                #[derive(Record)]
                struct Row { $(#[pf(rename = $column)] $field: $ty,)* }
                let batch = open::<Row>($file).to_table().unwrap().into_record_batch();
                assert_eq!((batch.num_rows(), digest(&batch)), ($rows, $digest));
            }
        }
    };
}
include!("corpus.rs");

/// Compares every column with the CSV's by position, through the one of these records that fits.
fn assert_matches_csv(stem: &str) {
    use pf::parquet::parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;
    #[derive(Record)]
    struct Number {
        v: Option<i64>,
    }
    #[derive(Record)]
    struct Text {
        v: Option<String>,
    }
    let expected: Vec<_> =
        csv::Reader::from_path(path(&format!("{stem}_expect.csv"))).unwrap().into_records().collect();
    let file = std::fs::File::open(path(&format!("{stem}.parquet"))).unwrap();
    let batch = ParquetRecordBatchReaderBuilder::try_new(file).unwrap().build().unwrap().next().unwrap().unwrap();
    assert_eq!(batch.num_rows(), expected.len());
    for (at, column) in batch.columns().iter().enumerate() {
        let alone = crate::batch_of([("v", column.clone())]);
        let found = match pf::arrow::Batch::<Number>::try_new(alone.clone()) {
            Ok(numbers) => numbers.map(pf!($v.map_or(String::new(), |n| n.to_string()))),
            Err(_) => pf::arrow::Batch::<Text>::try_new(alone).unwrap().map(pf!($v.unwrap_or("").to_string())),
        };
        assert!(found.iter().eq(expected.iter().map(|row| &row.as_ref().unwrap()[at])), "{stem}, column {at}");
    }
}

public_test! {
    fn delta_files_match_their_csv() {
        for stem in ["binary_packed", "byte_array", "encoding_optional_column", "encoding_required_column"] {
            assert_matches_csv(&format!("delta_{stem}"));
        }
    }

    fn no_column_touched_keeps_the_rows() {
        #[derive(Record)]
        struct Nothing;
        let file = open::<Nothing>("alltypes_plain.parquet");
        assert_eq!((file.countby(pf!(true)).unwrap(), file.to_table().unwrap().len()), (8, 8));
    }

    fn int96_does_not_wrap() {
        #[derive(Record, Debug)]
        struct Row<T> { a: Option<T> }
        let micros = open::<Row<TimestampMicros>>("int96_from_spark.parquet").to_vec().unwrap();
        let expected = [Some(1704141296123456), Some(1704070800000000), Some(253402225200000000), Some(1735599600000000), None, Some(9089380393200000000)];
        assert!(micros.iter().map(|row| row.a.map(|time| time.0)).eq(expected));
        let error = open::<Row<TimestampNanos>>("int96_from_spark.parquet").to_vec().unwrap_err();
        assert_eq!((error.kind(), error.row()), (ErrorKind::InvalidValue, Some(2)));
    }

    fn one_leaf_of_216_is_decoded() {
        #[derive(Record, Clone)]
        struct Stats { min: i64, max: i64 }
        #[derive(Record)]
        struct Row { #[pf(nested)] roll_num: Stats, #[pf(nested, rename = "PC_CUR")] current: Stats }
        let file = open::<Row>("nested_structs.rust.parquet");
        let explained = file.clone().propsel(pf!($current.max)).explain();
        let mut bytes = 0;
        assert_eq!(file.on_progress(|progress| bytes = progress.bytes_read).map(pf!($current.max)).unwrap(), [742]);
        assert_eq!(explained.columns, [("PC_CUR.max".to_string(), explained.bytes)]);
        // Each of the two page headers is read with some room to spare.
        assert!((explained.bytes..explained.bytes + 300).contains(&bytes));
    }

    fn a_map_is_an_error_only_when_named() {
        #[derive(Record, Debug)]
        struct Named { a: Option<Vec<String>> }
        let error = scan::<Named>(path("nested_maps.snappy.parquet")).unwrap_err();
        assert!(error.column() == Some("a") && error.to_string().contains("not supported"), "{error}");
    }

    fn nullable_structs_beside_a_map() {
        #[derive(Record, Clone, Debug, PartialEq)]
        struct Inner { #[pf(rename = "A")] a: Option<i32>, b: Option<Vec<Option<i32>>> }
        #[derive(Record)]
        struct Row { nested_struct: Option<Inner> }
        let found = open::<Row>("nullable.impala.parquet").map(pf!($nested_struct.clone())).unwrap();
        let inner = |a, b| Some(Inner { a, b });
        let empty = || inner(None, None);
        let last = inner(Some(7), Some(vec![Some(2), Some(3), None]));
        assert_eq!(found, [inner(Some(1), Some(vec![Some(1)])), inner(None, Some(vec![None])), empty(), empty(), empty(), None, last]);
    }
}
