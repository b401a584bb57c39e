//! Skipping files, row groups and pages.

use crate::damage::{change_groups, footer_of};
use crate::{assert_says, batch_of, python, scratch, write_batch};
use pf::arrow::Decimal;
use pf::arrow::arrow_array::*;
use pf::arrow::chrono::{DateTime, Days, NaiveDate, NaiveDateTime};
use pf::parquet::parquet::file::properties::{EnabledStatistics, WriterProperties, WriterPropertiesBuilder};
use pf::parquet::parquet::file::statistics::Statistics;
use pf::parquet::{Error, Scan, scan, write, write_with};
use pf::prelude::*;
use pf_tests::Pos;
use std::{path::Path, sync::Arc};

type Outcome = Result<(), Error>;

fn groups_of(rows: usize) -> WriterPropertiesBuilder {
    WriterProperties::builder().set_max_row_group_row_count(Some(rows))
}

fn day(number: u64) -> NaiveDate {
    NaiveDate::from_ymd_opt(1969, 12, 1).unwrap() + Days::new(number)
}

#[derive(Record, Debug)]
struct Noted {
    day: NaiveDate,
    note: String,
}

#[test]
fn contract() -> Outcome {
    let (_folder, path) = scratch("days.parquet");
    let row = |n| Noted { day: day(n), note: ["late", "on time"][n as usize % 2].into() };
    write_with(&path, (0..1000).map(row).collect::<Table<_>>(), groups_of(10).build())?;
    let (scan, from, to) = (scan::<Noted>(&path)?, day(90), day(120));

    let march = scan.filterby(pf!($day >= from && $day < to && $note.contains("late")));
    let plan = march.explain();
    assert_eq!((plan.row_groups_read, plan.row_groups), (3, 100));

    let mut last = None;
    assert_eq!(march.on_progress(|progress| last = Some(progress)).count()?, 15);
    assert!(last.is_some_and(|last| last.rows_done == 1000 && last.bytes_read < last.bytes_total / 20));
    Ok(())
}

#[test]
fn a_range_of_1_percent_reads_at_most_3() -> Outcome {
    #[derive(Record)]
    struct Row {
        time: i64,
        value: f64,
    }
    let (_folder, path) = scratch("sorted.parquet");
    let mut random = fastrand::Rng::with_seed(1);
    write(&path, (0..1_000_000).map(|time| Row { time, value: random.f64() }).collect::<Table<_>>())?;
    let file = scan::<Row>(&path)?;
    // The first lies in the pages that use a dictionary, and the last spans two row groups.
    for from in [1000, 300_000, 520_000] {
        let (to, mut bytes) = (from + 10_000, 0);
        let range = file.clone().on_progress(|progress| bytes = progress.bytes_read);
        assert_eq!(range.filterby(pf!((from..to).contains(&$time))).to_table()?.len(), 10_000);
        let share = 100.0 * bytes as f64 / file.explain().bytes as f64;
        println!("from {from}: {share:.2}%");
        assert!(share <= 3.0);
    }
    Ok(())
}

#[test]
fn pages_are_skipped_by_their_headers_where_there_is_no_index() -> Outcome {
    let (_folder, path) = scratch("x.parquet");
    let properties = groups_of(20_000).set_dictionary_enabled(false).set_write_page_header_statistics(true);
    let table: Table<_> = (0..20_000).map(|n| Tagged { n, tag: None }).collect();
    write_with(&path, table, properties.set_data_page_row_count_limit(1000).build())?;
    change_groups(&path, |group| {
        let columns = group.columns().iter().map(|chunk| chunk.clone().into_builder().set_column_index_offset(None));
        let columns = columns.map(|chunk| chunk.set_offset_index_offset(None).build().unwrap()).collect();
        group.into_builder().set_column_metadata(columns).build().unwrap()
    });
    assert!(footer_of(&path).row_group(0).column(0).column_index_offset().is_none());
    let mut bytes = 0;
    let file = scan::<Tagged>(&path)?.on_progress(|progress| bytes = progress.bytes_read);
    assert_eq!(file.filterby(pf!($n > 12_345 && $n < 12_348)).map(pf!($n))?, [12_346, 12_347]);
    assert!(bytes < 16_000, "{bytes}");
    Ok(())
}

#[derive(Record, Debug)]
struct Tagged {
    n: i64,
    tag: Option<String>,
}

#[test]
fn dictionaries_and_bloom_filters_skip_what_statistics_cannot() -> Outcome {
    let (_folder, path) = scratch("x.parquet");
    // Each row group spans all the values, and has few of them.
    let value = |row: i64| [0, 999, 100 + row / 100][row as usize % 3];
    let table: Table<_> =
        (0..1000).map(|row| Tagged { n: value(row), tag: Some(format!("{:03}", value(row))) }).collect();
    for (properties, expected) in [
        (groups_of(100), [1, 1, 2]),
        (groups_of(100).set_dictionary_enabled(false).set_bloom_filter_enabled(true), [1, 1, 2]),
        (groups_of(100).set_dictionary_enabled(false), [10; 3]),
        (groups_of(100).set_dictionary_page_size_limit(1).set_write_batch_size(1), [10; 3]),
    ] {
        write_with(&path, &table, properties.build())?;
        let file = || scan::<Tagged>(&path);
        let filtered = [
            file()?.filterby(pf!($n == 103)),
            file()?.filterby(pf!($tag == Some("103"))),
            file()?.filterby(pf!([103, 106, 500].contains(&$n))),
        ];
        assert_eq!(filtered.each_ref().map(|it| it.explain().row_groups_read), expected);
        assert_eq!(filtered.map(|it| it.count().unwrap()), [33, 33, 66]);
    }
    Ok(())
}

#[test]
fn skipping_hides_no_error_and_changes_no_take() -> Outcome {
    #[derive(Record, Debug)]
    struct Small {
        n: i8,
    }
    let (_folder, path) = scratch("x.parquet");
    for (second, words) in [(None, "found a null"), (Some(1000), "1000")] {
        write_with(&path, table! { n: vec![Some(9), second, Some(1), Some(2)] }.unwrap(), groups_of(2).build())?;
        assert_says(scan::<Small>(&path)?.countby(pf!($n == 1)), &["row 1", words]);
    }
    write_with(&path, table! { n: Vec::from_iter(0..100_i8) }.unwrap(), groups_of(10).build())?;
    assert_eq!(scan::<Small>(&path)?.take(52).filterby(pf!($n >= 50)).map(pf!($n))?, [50, 51]);
    assert_eq!(scan::<Small>(&path)?.filterby(pf!($n >= 50)).take(2).map(pf!($n))?, [50, 51]);
    let renamed = scan::<Small>(&path)?.propsel(pf!({ m: $n })).filterby(pf!($m < 5));
    assert_eq!((renamed.explain().row_groups_read, renamed.count()?), (1, 5));
    Ok(())
}

#[test]
fn statistics_in_a_legacy_order_or_of_another_type_are_not_used() -> Outcome {
    let (_folder, path) = scratch("x.parquet");
    let plain = || groups_of(10).set_dictionary_enabled(false).set_statistics_enabled(EnabledStatistics::Chunk).build();
    write_with(&path, &["a", "é", "z"].map(|tag| Tagged { n: 0, tag: Some(tag.into()) }), plain())?;
    // Old writers compared bytes as signed, which puts `é` first and `z` last.
    change_groups(&path, |group| {
        let legacy = Statistics::byte_array(Some("é".into()), Some("z".into()), None, Some(0), true);
        let tag = group.column(1).clone().into_builder().set_statistics(legacy).build().unwrap();
        let columns = vec![group.column(0).clone(), tag];
        group.into_builder().set_column_metadata(columns).build().unwrap()
    });
    assert!(footer_of(&path).row_group(0).column(1).statistics().unwrap().is_min_max_deprecated());
    assert_eq!(scan::<Tagged>(&path)?.countby(pf!($tag == Some("a") || $tag > Some("zz")))?, 2);

    #[derive(Record)]
    struct Dated {
        #[pf(format = "%d/%m/%Y")]
        day: NaiveDate,
    }
    let days = StringArray::from(vec!["01/12/1969", "02/01/1960", "03/12/1969"]);
    write_batch(&path, &batch_of([("day", Arc::new(days))]), Some(plain()));
    let first = day(0);
    assert_eq!(scan::<Dated>(&path)?.countby(pf!($day < first))?, 1);
    Ok(())
}

#[derive(Record, Clone, Debug)]
struct Stored {
    id: i32,
    signed: Option<i16>,
    unsigned: u64,
    float: Option<f32>,
    text: Option<String>,
    word: String,
    flag: bool,
    day: Option<NaiveDate>,
    time: NaiveDateTime,
    price: Decimal<2>,
    list: Vec<i32>,
    #[pf(nested)]
    pos: Pos,
}

/// The same columns in other types.
#[derive(Record, Clone, Debug)]
struct Read {
    id: usize,
    signed: Option<i64>,
    unsigned: u64,
    float: Option<f64>,
    text: Option<String>,
    word: String,
    flag: bool,
    day: Option<NaiveDate>,
    time: NaiveDateTime,
    price: Decimal<3>,
    list: Vec<i32>,
    #[pf(nested)]
    pos: Pos,
}

/// Values that drift, with runs of nulls and NaN, so that statistics have something to say.
fn drifting(rows: i32) -> Table<Stored> {
    let mut random = fastrand::Rng::with_seed(8);
    let row = |id: i32| {
        let near = id / 40 - rows / 80 + random.i32(-2..3);
        let mut is_present = |period: i32| [true, random.bool(), true, false][(id / period % 4) as usize];
        Stored {
            id,
            signed: is_present(130).then_some(near as i16),
            unsigned: (1_u64 << 63).wrapping_add_signed(near.into()),
            float: is_present(510)
                .then_some([near as f32, -0.0, 0.0, f32::NAN][(id / 70 % 7).min(id % 9) as usize % 4]),
            text: is_present(220)
                .then(|| format!("{}{}", "é".repeat(id as usize / 900 * 31), ["", "a", "ÿ"][id as usize / 99 % 3])),
            word: format!("{}", near / 3),
            flag: id / 600 % 2 == 1,
            day: is_present(333).then(|| day(id as u64 / 30)),
            time: DateTime::from_timestamp_micros(i64::from(near) * 1500).unwrap().naive_utc(),
            price: Decimal(i128::from(near) * 77),
            list: (0..id % 3).collect(),
            pos: Pos { x: near.into(), y: 0.0 },
        }
    };
    (0..rows).map(row).collect()
}

/// Compares random terms with the rows of a full scan, and gives how many of them skipped a row group.
fn compare_with_full_scan(path: &Path, rounds: u64) -> Result<usize, Error> {
    let file: Scan<'_, Read> = scan(path)?;
    let table = file.to_table()?;
    assert!(table.map(pf!($id)).into_iter().eq(0..table.len()));
    let mut skipped = 0;
    for seed in 0..rounds {
        let mut random = fastrand::Rng::with_seed(seed);
        let [a, b] = [(); 2].map(|()| table.get(random.usize(..table.len())).unwrap());
        let (a_text, b_text, word) = (a.text.as_deref(), b.text.as_deref(), &a.word[..random.usize(..=a.word.len())]);
        macro_rules! same {
            ($($predicate:expr),* $(,)?) => {$({
                let expected = table.filterby($predicate).map(pf!(($id, $list.len(), $flag)));
                let (found, plan) = kept(file.clone().filterby($predicate))?;
                assert!(found == expected, "{}: {} on {a:?} and {b:?}", path.display(), stringify!($predicate));
                skipped += usize::from(plan.row_groups_read < plan.row_groups);
            })*};
        }
        same!(
            pf!($signed < a.signed && $id >= b.id),
            pf!($signed == a.signed || b.signed <= $signed && $flag == true),
            pf!((a.unsigned..=b.unsigned).contains(&$unsigned) || $unsigned == a.unsigned),
            pf!($float == a.float || $float > b.float),
            pf!($float <= a.float && $float.is_some()),
            pf!($text == a_text || $text > b_text && $day.is_none()),
            pf!($text <= a_text && $word.starts_with(word)),
            pf!([a.day, b.day].contains(&$day) || $time == b.time),
            pf!($time > a.time && $price <= b.price || $price == a.price),
            pf!($pos.x >= a.pos.x && $word == b.word || $id == a.id),
        );
    }
    Ok(skipped)
}

fn kept(rows: Scan<'_, Read>) -> Result<(Vec<(usize, usize, bool)>, pf::parquet::Explanation), Error> {
    Ok((rows.map(pf!(($id, $list.len(), $flag)))?, rows.explain()))
}

#[test]
fn skipping_equals_the_full_scan_on_our_files() -> Outcome {
    let (_folder, path) = scratch("x.parquet");
    let paged = |rows| groups_of(rows).set_write_batch_size(64).set_data_page_row_count_limit(64);
    for (rows, properties) in [
        (2400, paged(500)),
        (2400, paged(700).set_dictionary_enabled(false).set_bloom_filter_enabled(true)),
        (2400, paged(500).set_statistics_enabled(EnabledStatistics::None)),
        (18_000, paged(17_000).set_dictionary_page_size_limit(300)),
    ] {
        write_with(&path, drifting(rows), properties.build())?;
        assert!(compare_with_full_scan(&path, if rows > 2400 { 2 } else { 6 })? > 0);
    }
    Ok(())
}

#[test]
#[cfg_attr(not(has_python), ignore = "set PF_PYTHON to a Python with pyarrow, Polars and DuckDB")]
fn skipping_equals_the_full_scan_on_files_of_others() -> Outcome {
    let (folder, path) = scratch("x.parquet");
    write(&path, drifting(4500))?;
    python("rewrite.py", "rewrite", folder.path());
    let rounds = std::env::var("PF_SKIPPING_ROUNDS").map_or(6, |rounds| rounds.parse().unwrap());
    let rows = |path| Ok::<_, Error>(format!("{:?}", scan::<Read>(path)?.to_vec()?).replace("-0.0", "0.0"));
    for writer in ["pyarrow", "pyarrow-2", "polars", "duckdb-v1", "duckdb-v2"] {
        let other = path.with_file_name(format!("{writer}.parquet"));
        assert!(compare_with_full_scan(&other, rounds)? >= 2 * rounds as usize, "{writer}");
        assert!(rows(other)? == rows(path.clone())?, "{writer}");
    }
    Ok(())
}
