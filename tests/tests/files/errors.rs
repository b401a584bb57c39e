use crate::{batch_of, scratch, write_batch};
use pf::arrow::arrow_array::*;
use pf::parquet::parquet::file::properties::WriterProperties;
use pf::parquet::{Error, ErrorKind, scan, write, write_with};
use pf::prelude::*;
use pf_tests::*;
use std::{fs, sync::Arc};

#[track_caller]
fn assert_names(error: Error, kind: ErrorKind, words: &[&str]) {
    assert_eq!(error.kind(), kind, "{error}");
    assert!(words.iter().all(|word| error.to_string().contains(word)), "{error}");
}

#[derive(Record, Debug)]
struct Delay {
    month: i32,
    dep_delay: i32,
}

#[test]
fn files_that_are_not_there_or_not_parquet() {
    let (folder, path) = scratch("x.parquet");
    let error = || scan::<Flight>(&path).unwrap_err();
    assert_names(error(), ErrorKind::Io, &["x.parquet", "cannot open"]);
    assert_names(scan::<Flight>(&folder).unwrap_err(), ErrorKind::Io, &["no Parquet file"]);
    for text in ["", "a", "month,dest\n1,IAH\n"] {
        fs::write(&path, text).unwrap();
        assert_names(error(), ErrorKind::Format, &["x.parquet", "not a Parquet file"]);
    }
    write(&path, flights()).unwrap();
    let whole = fs::read(&path).unwrap();
    for len in [4, whole.len() / 2, whole.len() - 1] {
        fs::write(&path, &whole[..len]).unwrap();
        assert_names(error(), ErrorKind::Format, &["x.parquet", "truncated"]);
    }
}

#[test]
fn damage_gives_all_the_rows_or_an_error_with_the_path() {
    let (_folder, path) = scratch("x.parquet");
    write(&path, flights()).unwrap();
    let whole = fs::read(&path).unwrap();
    let mut errors = 0;
    for at in 0..whole.len() {
        let mut damaged = whole.clone();
        damaged[at] ^= 0x15;
        fs::write(&path, damaged).unwrap();
        match scan::<Flight>(&path).and_then(|file| file.to_table()) {
            Ok(table) => assert_eq!(table.len(), 5, "byte {at}"),
            Err(error) => {
                assert_eq!(error.path(), Some(&*path));
                errors += 1;
            }
        }
    }
    assert!(errors > 100);
}

#[test]
fn missing_columns_suggest_the_nearest() {
    let (_folder, path) = scratch("x.parquet");
    write(&path, table! { month: vec![1], DepDelay: vec![1] }.unwrap()).unwrap();
    let words = ["x.parquet", "column `dep_delay`", "did you mean `DepDelay`"];
    assert_names(scan::<Delay>(&path).unwrap_err(), ErrorKind::MissingColumn, &words);
    assert_names(scan::<Point>(&path).unwrap_err(), ErrorKind::MissingColumn, &["`month`, `DepDelay`"]);
}

#[test]
fn a_null_is_reported_with_its_row_in_the_file() {
    let (_folder, path) = scratch("x.parquet");
    let table = table! {
        month: (0..30_000).map(|n| n % 3).collect(),
        dep_delay: (0..30_000).map(|n| (n != 29_002).then_some(n)).collect(),
    };
    write_with(&path, table.unwrap(), WriterProperties::builder().set_max_row_group_row_count(Some(15_000)).build())
        .unwrap();
    let file = scan::<Delay>(&path).unwrap();
    let words = ["x.parquet", "column `dep_delay`, row 29002", "expected `i32`, found a null", "Option<i32>"];
    assert_names(file.to_table().unwrap_err(), ErrorKind::Null, &words);
    assert_names(
        file.clone().par().filterby(pf!($month == 1)).sumby(pf!($dep_delay)).unwrap_err(),
        ErrorKind::Null,
        &words,
    );
    assert_eq!(file.batches().map(|batch| batch.is_ok()).collect::<Vec<_>>(), [true, true, true, false]);
    // The row with the null is never decoded.
    assert_eq!(file.filterby(pf!($month == 0)).to_table().unwrap().len(), 10_000);
}

#[test]
fn invalid_utf8_in_a_text_column() {
    let (_folder, path) = scratch("x.parquet");
    let batch =
        batch_of([("name", Arc::new(StringArray::from(vec!["Ada"]))), ("age", Arc::new(UInt32Array::from(vec![1])))]);
    write_batch(&path, &batch, None);
    let mut bytes = fs::read(&path).unwrap();
    let at = bytes.windows(3).position(|window| window == b"Ada").unwrap();
    bytes[at] = 0xff;
    fs::write(&path, bytes).unwrap();
    let file = scan::<Person>(&path).unwrap();
    assert_names(file.to_table().unwrap_err(), ErrorKind::InvalidValue, &["x.parquet", "`name`", "invalid UTF-8"]);
    assert_eq!(file.sumby(pf!($age)).unwrap(), 1);
}

#[test]
fn a_folder_whose_files_disagree() {
    let (folder, good) = scratch("good.parquet");
    write(good, table! { month: vec![1], dep_delay: vec![1] }.unwrap()).unwrap();
    write(folder.path().join("odd.parquet"), table! { month: vec![true], dep_delay: vec![1] }.unwrap()).unwrap();
    let words = ["odd.parquet", "column `month`", "expected `i32`, found Boolean", "disagree", "good.parquet"];
    assert_names(scan::<Delay>(&folder).unwrap_err(), ErrorKind::WrongType, &words);
}

#[test]
fn a_failed_write_leaves_the_older_file_and_nothing_else() {
    let (folder, path) = scratch("x.parquet");
    write(&path, flights()).unwrap();
    let before = fs::read(&path).unwrap();
    assert_eq!(write(&path, scan::<Delay>(&path).unwrap()).unwrap_err().kind(), ErrorKind::Null);
    assert_names(write(&path, flights().propsel(pf!(()))).unwrap_err(), ErrorKind::MissingColumn, &["needs a column"]);
    let failing = scan::<Flight>(&path).unwrap().filterby(pf!($dep_delay.expect("a delay") > 0));
    assert!(panic_message(|| write(&path, failing)).contains("a delay"));
    assert_eq!(fs::read(&path).unwrap(), before);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    assert_names(write(folder.path().join("no/x.parquet"), flights()).unwrap_err(), ErrorKind::Io, &["no/x.parquet"]);
}

#[test]
fn a_file_that_changes_under_a_stored_scan() {
    let (_folder, path) = scratch("x.parquet");
    let one_row = |month| [Delay { month, dep_delay: 0 }];
    write(&path, &one_row(1)).unwrap();
    let stored = scan::<Delay>(&path).unwrap();
    assert_eq!(stored.map(pf!($month)).unwrap(), [1]);
    write(&path, &one_row(2)).unwrap();
    assert_names(stored.map(pf!($month)).unwrap_err(), ErrorKind::Io, &["x.parquet", "has changed"]);
    assert_eq!(scan::<Delay>(&path).unwrap().map(pf!($month)).unwrap(), [2]);
}
