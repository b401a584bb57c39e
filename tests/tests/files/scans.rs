use crate::{batch_of, scratch, write_batch};
use pf::arrow::Batch;
use pf::arrow::arrow_array::*;
use pf::parquet::parquet::{basic::Compression, file::properties::WriterProperties};
use pf::parquet::{Progress, scan, write, write_with};
use pf::prelude::*;
use pf_tests::*;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

type Outcome = Result<(), pf::parquet::Error>;

fn names<R: pf::arrow::ArrowRecord>(scan: &pf::parquet::Scan<'_, R>) -> Vec<String> {
    scan.explain().columns.into_iter().map(|column| column.0).collect()
}

/// The only test that depends on the working folder.
#[test]
fn contract() -> Outcome {
    let (folder, _) = scratch("");
    let before = std::env::current_dir().unwrap();
    std::env::set_current_dir(&folder).unwrap();
    let table = flights();

    pf::parquet::write("flights.parquet", &table)?;
    let scan = || pf::parquet::scan::<Flight>("flights.parquet");
    assert_eq!(scan()?.countby(pf!($dest == "IAH"))?, 2);
    let worst = scan()?
        .filterby(pf!($month == 1))
        .sortby_rev(pf!($dep_delay))
        .take(5)
        .propsel(pf!({ $carrier, delay: $dep_delay }))
        .to_table()?;
    assert_eq!(scan()?.to_table()?, table);

    assert_eq!(
        worst.map(pf!(($carrier, $delay))),
        [("B6", Some(301)), ("UA", Some(2)), ("AA", Some(-4)), ("AA", None)]
    );
    let lazy =
        scan()?.filterby(pf!($month == 1)).sortby_rev(pf!($dep_delay)).propsel(pf!({ $carrier, delay: $dep_delay }));
    assert_eq!(names(&lazy), ["month", "carrier", "dep_delay"]);
    std::env::set_current_dir(before).unwrap();
    Ok(())
}

#[test]
fn one_stored_lambda_on_every_source() -> Outcome {
    let (_folder, path) = scratch("rows.parquet");
    let f = pf!($a + $c.powi(2));
    write(&path, points())?;
    let expected = rows().map(f);
    assert_eq!(points().map(f), expected);
    assert_eq!(Batch::<Point>::try_new(points().into_record_batch())?.map(f), expected);
    assert_eq!(scan::<Point>(&path)?.map(f)?, expected);
    assert_eq!(scan::<Point>(&path)?.sortby(f).to_vec()?, rows().sortby(f).to_vec());
    assert_eq!(scan::<Point>(&path)?.sumby(f)?, rows().sumby(f));
    assert_eq!(scan::<Point>(&path)?.countby(pf!(f(_) < 0.5))?, 4);

    let long = pf!(Person => $name.len() > 20);
    write(&path, &people())?;
    assert_eq!(scan::<Person>(&path)?.countby(long)?, people().countby(long));
    Ok(())
}

#[derive(Record, Clone, Debug, PartialEq)]
struct Mixed {
    id: u32,
    x: f64,
    tag: String,
    n: Option<i16>,
    list: Vec<u16>,
}

#[test]
fn pipelines_agree_with_a_table() -> Outcome {
    let mut random = fastrand::Rng::with_seed(4);
    let row = |id| Mixed {
        id,
        x: random.u8(..).into(),
        tag: format!("tag {}", random.u8(..40)),
        n: random.bool().then(|| random.i16(-50..50)),
        list: (0..random.u16(..3)).collect(),
    };
    let table: Table<Mixed> = (0..100_000).map(row).collect();
    let (_folder, path) = scratch("mixed.parquet");
    // The first row group takes several windows, and the second is short.
    let properties = WriterProperties::builder().set_max_row_group_row_count(Some(90_001));
    write_with(&path, &table, properties.set_data_page_row_count_limit(3000).build())?;
    for file in [scan::<Mixed>(&path)?, scan::<Mixed>(&path)?.par()] {
        macro_rules! same {
            ($($call:tt)*) => { assert!(file.clone() $($call)*? == table $($call)*, "{}", stringify!($($call)*)) };
        }
        same!(.filterby(pf!($x > 20.0)).filterby(pf!($n != Some(3) && $x < 250.0)).to_table());
        same!(.filterby(pf!($x == 7.0)).filterby(pf!($x > 1.0)).take(300).filterby(pf!($list.len() == 1)).to_vec());
        same!(.filterby(pf!($id > 95_000)).take(4).to_vec());
        same!(.take(9000).sumby(pf!($x)));
        same!(.take(0).to_vec());
        same!(.filterby(pf!($x < 0.0)).sortby(pf!($tag)).to_vec());
        same!(.topby(300, pf!(($tag, $x))).to_vec());
        same!(.bottomby(0, pf!($x)).to_vec());
        same!(.filterby(pf!($x < 9.0)).sortby_rev(pf!($n)).filterby(pf!($id % 2 == 0)).sortby(pf!($tag)).take(999).to_vec());
        same!(.propsel(pf!({ y: $x, $id, again: $x })).filterby(pf!($y > 254.0)).propsel(pf!(($again, $id))).to_vec());
        same!(.filterby(pf!($id % 999 == 0)).map_table(pf!({ half: $x / 2.0 })));
        same!(.minby(pf!(($n, $x))));
        assert_eq!(file.maxby(pf!($tag))?.as_deref(), table.maxby(pf!($tag)));
        assert_eq!(file.clone().filterby(pf!($n.is_some())).count()?, table.countby(pf!($n.is_some())));
    }
    let thirds = pf!(Mixed => $x / 3.0);
    assert_eq!(scan::<Mixed>(&path)?.sumby(thirds)?, scan::<Mixed>(&path)?.par().sumby(thirds)?);

    let calls = AtomicUsize::new(0);
    let kept = scan::<Mixed>(&path)?.filterby(pf!($x < 128.0));
    kept.clone().topby(3, pf!(calls.fetch_add(1, Relaxed) + $id as usize)).count()?;
    assert_eq!(calls.into_inner(), table.countby(pf!($x < 128.0)));

    let mut streamed = Table::<Mixed>::new();
    for batch in kept.batches() {
        streamed.append(&mut batch?.into_table());
    }
    assert!(streamed == table.filterby(pf!($x < 128.0)).to_table());
    Ok(())
}

#[test]
fn order_and_semantics_are_those_of_memory() -> Outcome {
    let (_folder, path) = scratch("small.parquet");
    #[derive(Record)]
    struct Row {
        n: i32,
        y: f64,
    }
    write(&path, table! { n: vec![4, 2, 1, 3, 5], y: vec![1.0, -f64::NAN, f64::NAN, -1.0, 0.0] }.unwrap())?;
    let file = || scan::<Row>(&path);
    assert_eq!(file()?.sortby(pf!($n)).take(3).filterby(pf!($n > 2)).map(pf!($n))?, [3]);
    assert_eq!(file()?.sortby(pf!($y)).map(pf!($n))?, [3, 5, 4, 2, 1]);
    #[allow(clippy::neg_multiply)]
    let kept = file()?.filterby(pf!($y * -1.0 >= 0.0)).map(pf!($n))?;
    assert_eq!(kept, [3, 5]);
    Ok(())
}

#[test]
fn columns_bind_by_name_across_a_folder() -> Outcome {
    #[derive(Record, Debug, PartialEq)]
    struct Row {
        b: String,
        a: i64,
    }
    let (folder, first) = scratch("1.parquet");
    std::fs::create_dir(folder.path().join("more")).unwrap();
    write_batch(
        &first,
        &batch_of([("a", Arc::new(Int32Array::from(vec![2]))), ("b", Arc::new(StringArray::from(vec!["x"])))]),
        None,
    );
    let second =
        batch_of([("b", Arc::new(StringViewArray::from(vec!["y"]))), ("a", Arc::new(Int64Array::from(vec![1])))]);
    write_batch(&folder.path().join("more/2.parquet"), &second, None);
    for marker in ["_SUCCESS", ".1.parquet.crc"] {
        std::fs::write(folder.path().join(marker), "").unwrap();
    }
    assert_eq!(scan::<Row>(&folder)?.map(pf!(($b, $a)))?, [("x".into(), 2), ("y".into(), 1)]);
    assert_eq!(
        scan::<Row>(&folder)?.sortby(pf!($a)).to_vec()?,
        [Row { b: "y".into(), a: 1 }, Row { b: "x".into(), a: 2 }]
    );
    Ok(())
}

#[test]
fn similar_and_dotted_names_are_told_apart() -> Outcome {
    #[derive(Record)]
    struct Row {
        a: i32,
        aa: i32,
        #[pf(rename = "pos.x")]
        dotted: i32,
        #[pf(nested)]
        pos: Pos,
    }
    let (_folder, path) = scratch("names.parquet");
    write(&path, &[Row { a: 1, aa: 2, dotted: 3, pos: Pos { x: 4.0, y: 5.0 } }])?;
    assert_eq!(scan::<Row>(&path)?.map(pf!(($a, $aa, $dotted, $pos.x)))?, [(1, 2, 3, 4.0)]);
    assert_eq!(names(&scan::<Row>(&path)?.propsel(pf!($a))), ["a"]);
    assert_eq!(names(&scan::<Row>(&path)?.filterby(pf!($pos.y > 0.0)).propsel(pf!($aa))), ["aa", "pos.y"]);

    write(&path, particles())?;
    assert_eq!(names(&scan::<Particle>(&path)?.sortby(pf!($radius)).propsel(pf!(()))), ["pos.x", "pos.y"]);
    assert_eq!(scan::<Particle>(&path)?.sortby(pf!($radius)).propsel(pf!({ $pos })).map(pf!($pos.x))?, [3.0, 6.0, 5.0]);
    Ok(())
}

#[test]
fn two_of_sixteen_columns_are_at_most_15_percent() -> Outcome {
    #[derive(Record)]
    struct Row {
        c3: f64,
        c9: f64,
    }
    let mut random = fastrand::Rng::with_seed(16);
    let column =
        |n| (format!("c{n}"), Arc::new(Float64Array::from_iter_values((0..150_000).map(|_| random.f64()))) as ArrayRef);
    let (_folder, path) = scratch("wide.parquet");
    let properties = WriterProperties::builder().set_dictionary_enabled(false).build();
    write_batch(&path, &RecordBatch::try_from_iter((0..16).map(column)).unwrap(), Some(properties));
    let size = std::fs::metadata(&path).unwrap().len();

    macro_rules! share {
        ($($call:tt)*) => {{
            let mut last = Progress::default();
            scan::<Row>(&path)?.on_progress(|progress| last = progress) $($call)*?;
            assert_eq!(last.rows_total, 150_000);
            100.0 * last.bytes_read as f64 / size as f64
        }};
    }
    let two = 12.0..=15.0;
    assert!(two.contains(&share!(.countby(pf!($c3 < $c9)))));
    assert!(two.contains(&share!(.filterby(pf!($c3 < 0.5)).sumby(pf!($c3 * $c9)))));
    assert!(two.contains(&share!(.topby(100, pf!($c3)).to_table())));
    // At most one column, and one page of the other.
    assert!(share!(.filterby(pf!($c3 > 0.999_99)).take(1).to_table()) < 7.5);
    assert!(share!(.take(10).to_table()) < 2.0);
    assert_eq!(share!(.count()), 0.0);
    let explained = scan::<Row>(&path)?.explain();
    assert_eq!(explained.file_bytes, size);
    assert!(explained.to_string().ends_with("(12.5%)"), "{explained}");
    Ok(())
}

#[test]
fn progress_only_grows_and_reaches_the_total() -> Outcome {
    let (_folder, path) = scratch("long.parquet");
    #[derive(Record)]
    struct Row {
        n: u32,
    }
    let properties = WriterProperties::builder().set_max_row_group_row_count(Some(10_000)).build();
    write_with(&path, (0..50_000).map(|n| Row { n }).collect::<Table<_>>(), properties)?;
    let mut done = Vec::new();
    scan::<Row>(&path)?.par().on_progress(|progress| done.push(progress.rows_done)).countby(pf!($n > 0))?;
    assert!(done.len() > 5 && done.is_sorted() && done.last() == Some(&50_000));
    Ok(())
}

#[test]
fn every_codec_reads() -> Outcome {
    let (_folder, path) = scratch("packed.parquet");
    let levels = [Compression::GZIP(Default::default()), Compression::ZSTD(Default::default())];
    for codec in levels.into_iter().chain([Compression::SNAPPY, Compression::LZ4, Compression::LZ4_RAW]) {
        write_with(&path, flights(), WriterProperties::builder().set_compression(codec).build())?;
        assert_eq!(scan::<Flight>(&path)?.to_table()?, flights());
    }
    Ok(())
}

#[test]
fn views_and_scans_are_written_even_over_their_source() -> Outcome {
    let (_folder, path) = scratch("flights.parquet");
    let table = flights();
    let sorted = table.sortby(pf!($dest));
    write(&path, &sorted)?;
    write(&path, scan::<Flight>(&path)?.filterby(pf!($month == 1)))?;
    assert_eq!(scan::<Flight>(&path)?.to_vec()?, sorted.filterby(pf!($month == 1)).to_vec());
    write(&path, table.filterby(pf!($month == 2)))?;
    let nothing = scan::<Flight>(&path)?.filterby(pf!($month == 1));
    write(&path, &nothing)?;
    assert_eq!(scan::<Flight>(&path)?.count()?, 0);
    Ok(())
}

#[test]
fn numbers_in_every_encoding_and_page_version() -> Outcome {
    use pf::parquet::parquet::{basic::Encoding, file::properties::WriterVersion};
    #[derive(Record, Clone, Debug, PartialEq)]
    struct Row {
        draw: u32,
        runs: Option<i64>,
        spotty: Option<f32>,
        absent: Option<f64>,
    }
    let mut random = fastrand::Rng::with_seed(5);
    let row = |n: i64| Row {
        draw: random.u32(..20_000),
        runs: (n / 1500 % 3 > 0).then_some(-n / 700),
        spotty: (random.u8(..) > 40).then(|| random.u8(..).into()),
        absent: None,
    };
    let table: Table<Row> = (0..20_000).map(row).collect();
    let (_folder, path) = scratch("numbers.parquet");
    let paged = || WriterProperties::builder().set_write_batch_size(111).set_data_page_row_count_limit(1500);
    for properties in [
        paged(),
        paged().set_dictionary_page_size_limit(4000),
        paged().set_dictionary_enabled(false),
        paged().set_writer_version(WriterVersion::PARQUET_2_0).set_compression(Compression::SNAPPY),
        paged().set_dictionary_enabled(false).set_encoding(Encoding::BYTE_STREAM_SPLIT),
    ] {
        write_with(&path, &table, properties.build())?;
        for limit in [4, 400, 19_800, 20_000] {
            let found = scan::<Row>(&path)?.filterby(pf!($draw < limit)).to_table()?;
            assert!(found == table.filterby(pf!($draw < limit)).to_table());
        }
    }
    Ok(())
}
