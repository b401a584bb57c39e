//! Files from other writers that were once misread or refused. They lie in `reported`, beside the
//! folder that `PARQUET_TEST_DATA` names.

use crate::{assert_says, scratch};
use pf::arrow::chrono::{DateTime, NaiveDate, NaiveDateTime, Utc};
use pf::arrow::{Decimal, TimestampMicros};
use pf::parquet::parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;
use pf::parquet::{Error, scan};
use pf::prelude::*;
use std::path::PathBuf;

fn path(name: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("PARQUET_TEST_DATA").unwrap()).join("../reported").join(name)
}

/// One column of a file.
macro_rules! column {
    ($file:literal, $name:literal: $ty:ty) => {{
        #[derive(Record)]
        struct Row {
            #[pf(rename = $name)]
            value: $ty,
        }
        scan::<Row>(path($file))
            .and_then(|file| file.to_vec())
            .map(|rows| rows.into_iter().map(|row| row.value).collect::<Vec<_>>())
    }};
}

macro_rules! reported {
    ($(fn $name:ident() $body:block)*) => {$(
        #[test]
        #[cfg_attr(not(has_test_data), ignore = "set PARQUET_TEST_DATA")]
        fn $name() -> Result<(), Error> {
            $body
            Ok(())
        }
    )*};
}

fn texts<const N: usize>(values: [Option<&str>; N]) -> [Option<String>; N] {
    values.map(|value| value.map(Into::into))
}

reported! {
    fn folders() {
        assert_says(column!("delta", "id": i64), &["Delta Lake"]);
        assert_eq!(column!("hive", "id": i64)?, [1, 2, 4, 3]);
        assert_eq!(column!("hive", "year": i32)?, [2023, 2024, 2024, 2024]);
        assert_eq!(column!("hive", "city": Option<String>)?, texts([Some("Oslo"), Some("São Paulo"), None, Some("a/b")]));
        assert_eq!(column!("underscore", "_day": i32)?, [1, 2]);
        assert_eq!(column!("added_column", "note": Option<String>)?, texts([None, Some("new")]));
        assert_eq!(column!("pandas_parts", "note": Option<String>)?, texts([Some("a"), Some("b"), None, None]));
        assert_eq!(column!("strays", "id": i64)?, [1]);
    }

    fn numbers_that_differ_between_the_files_of_a_folder() {
        assert_eq!(column!("pandas_parts", "n": Option<i64>)?, [Some(1), Some(2), Some(3), None]);
        assert_eq!(column!("pandas_parts", "n": Option<f64>)?, [Some(1.0), Some(2.0), Some(3.0), None]);
    }

    fn a_value_reads_into_any_type_that_holds_it() {
        assert_eq!(column!("int64.parquet", "small": i32)?, [1, 2]);
        assert_eq!(column!("int64.parquet", "small": u8)?, [1, 2]);
        assert_eq!(column!("int64.parquet", "small": usize)?, [1, 2]);
        assert_eq!(column!("int64.parquet", "small": f64)?, [1.0, 2.0]);
        assert_says(column!("int64.parquet", "large": i32), &["row 1", "1099511627776"]);
        assert_says(column!("int64.parquet", "negative": u64), &["row 1", "-1"]);
        assert_eq!(column!("duckdb_sums.parquet", "total": i64)?, [6]);
        assert_eq!(column!("duckdb_sums.parquet", "price": f64)?, [12.34]);
        assert_eq!(column!("duckdb_sums.parquet", "day": NaiveDate)?, [NaiveDate::from_ymd_opt(2024, 3, 1).unwrap()]);
    }

    fn an_enum_sorts_in_its_own_order() {
        #[derive(pf::arrow::Value, Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        #[pf(rename_all = "lowercase")]
        enum Level { Low, Mid, High }
        #[derive(pf::arrow::Value, Clone, Copy)]
        #[pf(rename_all = "lowercase")]
        enum Fewer { Low, High }
        let levels = column!("enum.parquet", "level": Level)?;
        assert_eq!(levels, [Level::High, Level::Low, Level::Mid]);
        assert_eq!(pf::values(&levels).sortby(|level| *level).indices(), [1, 2, 0]);
        assert_says(column!("enum.parquet", "level": Fewer), &["row 2", "mid", "low", "high"]);
    }

    fn a_column_keeps_its_zone() {
        #[derive(Record)]
        struct Row { time: TimestampMicros }
        let (_folder, copy) = scratch("x.parquet");
        pf::parquet::write(&copy, scan::<Row>(path("zoned.parquet"))?)?;
        let reader = ParquetRecordBatchReaderBuilder::try_new(std::fs::File::open(&copy).unwrap()).unwrap();
        assert!(reader.schema().field(0).data_type().to_string().contains("Europe/Oslo"));
        assert_eq!(scan::<Row>(&copy)?.map(pf!($time))?, [TimestampMicros(1_709_294_400_000_000)]);
    }

    fn a_corrupt_page_fails_its_checksum() {
        assert_says(column!("datapage_v1-corrupt-checksum.parquet", "a": i32), &["column `a`", "checksum"]);
    }

    fn values_keep_their_meaning() {
        assert_eq!(column!("uuid.parquet", "id": String)?, ["00010203-0405-0607-0809-0a0b0c0d0e0f"]);
        assert_eq!(column!("uuid.parquet", "id": Vec<u8>)?, [Vec::from_iter(0..16)]);
        let day = NaiveDate::from_ymd_opt(2024, 3, 1).unwrap();
        assert_eq!(column!("fastparquet_nat.parquet", "time": Option<NaiveDateTime>)?, [Some(day.into()), None]);
    }

    fn the_int96_of_spark_is_utc() {
        #[derive(Record)]
        struct Row { a: Option<DateTime<Utc>> }
        let file = scan::<Row>(path("../parquet-testing/int96_from_spark.parquet"))?;
        let micros = file.clone().take(5).map(pf!($a.map(|time| time.timestamp_micros())))?;
        assert_eq!(micros[..2], [Some(1704141296123456), Some(1704070800000000)]);
        // The last is in the year 290,000, which is beyond chrono.
        assert_says(file.to_vec(), &["row 5"]);
    }

    fn an_arrow_schema_is_only_a_hint() {
        assert_eq!(column!("int128.parquet", "id": i64)?, [1]);
        assert_eq!(column!("bool_categories.parquet", "flag": bool)?, [true, false, true]);
        assert_eq!(column!("decimal_categories.parquet", "price": Decimal<2>)?, [Decimal(150), Decimal(225)]);
        let tags = column!("many_categories.parquet", "tag": String)?;
        assert_eq!((tags.len(), &*tags[0], &*tags[129]), (130, "a0", "b64"));
    }

    fn the_habits_of_other_writers() {
        assert_eq!(column!("brotli.parquet", "id": i64)?, [1, 2]);
        assert_eq!(column!("fastparquet_empty.parquet", "id": i64)?, [0_i64; 0]);
        assert_eq!(column!("dict-page-offset-zero.parquet", "l_partkey": i32)?, [1552; 39]);
        assert_eq!(column!("duckdb_v2.parquet", "n": i32)?, [2_000_000_000, -1_999_999_999]);
    }
}
