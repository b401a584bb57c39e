//! Files that are damaged, that lie, or that change.

use crate::allocations::measure;
use crate::{assert_says, scratch, write_batch};
use pf::parquet::parquet::basic::Compression;
use pf::parquet::parquet::file::metadata::*;
use pf::parquet::parquet::file::properties::{WriterProperties, WriterVersion};
use pf::parquet::{Error, scan, write, write_with};
use pf::prelude::*;
use pf_tests::Pos;
use std::io::{Seek, Write};
use std::time::{Duration, Instant};
use std::{fs, path::Path};

#[derive(Record, Clone, Debug, PartialEq)]
struct Id {
    id: i64,
}

fn ids(range: std::ops::Range<i64>) -> Table<Id> {
    range.map(|id| Id { id }).collect()
}

pub fn footer_of(path: &Path) -> ParquetMetaData {
    ParquetMetaDataReader::new().parse_and_finish(&fs::File::open(path).unwrap()).unwrap()
}

/// Gives the file another footer, with its row groups changed.
pub fn change_groups(path: &Path, change: impl Fn(RowGroupMetaData) -> RowGroupMetaData) {
    let footer = footer_of(path);
    let groups = footer.row_groups().iter().cloned().map(change).collect();
    let mut bytes = fs::read(path).unwrap();
    let len = u32::from_le_bytes(*bytes[bytes.len() - 8..].first_chunk().unwrap()) as usize;
    bytes.truncate(bytes.len() - 8 - len);
    ParquetMetaDataWriter::new(&mut bytes, &footer.into_builder().set_row_groups(groups).build()).finish().unwrap();
    fs::write(path, bytes).unwrap();
}

fn with_footer(path: &Path, footer: &[u8]) {
    fs::write(path, [b"PAR1", footer, &(footer.len() as u32).to_le_bytes(), b"PAR1"].concat()).unwrap();
}

#[test]
fn row_counts_that_disagree() {
    let (_folder, path) = scratch("x.parquet");
    for (rows, values, words) in [
        (68, 100, "declares 68 rows, and its column \"id\" has 100 values"),
        (1 << 55, 100, "declares 36028797018963968 rows"),
        (1 << 55, 1 << 55, "which its bytes cannot hold"),
        (-1, -1, "declares -1 rows"),
        (68, 68, "has more values than the footer says"),
        (1 << 30, 1 << 30, "fewer values than the footer says"),
    ] {
        write(&path, ids(0..100)).unwrap();
        change_groups(&path, |group| {
            let column = group.column(0).clone().into_builder().set_num_values(values).build().unwrap();
            group.into_builder().set_num_rows(rows).set_column_metadata(vec![column]).build().unwrap()
        });
        let (result, usage) = measure(|| scan::<Id>(&path)?.to_batch());
        assert_says(result, &["x.parquet", "damaged", words]);
        assert!(usage.peak < 1 << 20);
    }
}

#[test]
fn footers_that_ask_for_memory_or_stack() {
    let (_folder, path) = scratch("x.parquet");
    let (huge, name) = ([0xfe, 0xff, 0xff, 0xff, 0x07], [0x48, 1, b'a']);
    // A list of 2^31 row groups, and a schema whose root has 2^30 children.
    with_footer(&path, &[&[0x29, 0x1c][..], &name, &[0, 0x29, 0xfc], &huge, &[0]].concat());
    assert_says(scan::<Id>(&path), &["footer cannot be parsed"]);
    with_footer(&path, &[&[0x29, 0x1c][..], &name, &[0x15], &huge, &[0, 0]].concat());
    assert_says(scan::<Id>(&path), &["counts in its schema disagree"]);
    let groups = [&name[..], &[0x15, 2, 0]].concat().repeat(16_383);
    with_footer(&path, &[&[0x29, 0xfc, 0x80, 0x80, 1][..], &groups, &name, &[0, 0]].concat());
    assert_says(scan::<Id>(&path), &["nest more than 100 deep"]);
    with_footer(&path, &[0x1c; 100_000]);
    assert_says(scan::<Id>(&path), &["footer cannot be parsed"]);
}

#[test]
fn a_file_overwritten_between_two_batches() {
    let (folder, path) = scratch("x.parquet");
    let other = folder.path().join("other.parquet");
    let plain = || WriterProperties::builder().set_dictionary_enabled(false).build();
    write_with(&path, ids(0..20_000), plain()).unwrap();
    write_with(&other, ids(20_000..40_000), plain()).unwrap();
    let mut batches = scan::<Id>(&path).unwrap().batches();
    assert!(batches.next().unwrap().is_ok());
    // Not even the time of the change gives it away.
    let mut file = fs::OpenOptions::new().write(true).open(&path).unwrap();
    let before = file.metadata().unwrap();
    file.write_all(&fs::read(&other).unwrap()).unwrap();
    if cfg!(unix) {
        file.set_len(before.len()).and(file.set_modified(before.modified().unwrap())).unwrap();
    }
    assert_says(batches.next().unwrap(), &["x.parquet", "has changed"]);
    assert!(batches.next().is_none());
}

#[derive(Record, Clone, Debug, PartialEq)]
struct Mixed {
    id: i64,
    small: Option<i16>,
    flag: bool,
    text: Option<String>,
    list: Vec<String>,
    pos: Option<Pos>,
}

/// It runs in a process of its own, so that an abort or a printed panic shows.
#[test]
fn flipped_and_truncated_files() {
    if std::env::var_os("PF_DAMAGE_CHILD").is_some() {
        return flip_and_truncate();
    }
    let mut child = std::process::Command::new(std::env::current_exe().unwrap());
    child.args(["damage::flipped_and_truncated_files", "--exact", "--nocapture"]).env("PF_DAMAGE_CHILD", "1");
    let output = child.output().unwrap();
    let (printed, complaints) = (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
    assert!(output.status.success() && complaints.is_empty() && printed.contains("changed values"), "{complaints}");
    println!("{printed}");
}

fn flip_and_truncate() {
    let mut random = fastrand::Rng::with_seed(11);
    let row = |id| Mixed {
        id,
        small: random.bool().then(|| random.i16(..)),
        flag: random.bool(),
        text: (id % 5 > 0).then(|| format!("value {}", random.u8(..20))),
        list: (0..random.u8(..3)).map(|n| n.to_string()).collect(),
        pos: random.bool().then(|| Pos { x: random.f64(), y: 0.0 }),
    };
    let table: Table<Mixed> = (0..120).map(row).collect();
    let (_folder, path) = scratch("x.parquet");
    let tries = std::env::var("PF_DAMAGE_TRIES").map_or(250, |tries| tries.parse().unwrap());
    let paged = || WriterProperties::builder().set_write_batch_size(40).set_data_page_row_count_limit(40);
    let deltas = || paged().set_writer_version(WriterVersion::PARQUET_2_0).set_dictionary_enabled(false);
    // The parquet crate's own files have no checksums, so damage reaches the decoders.
    for (is_ours, properties) in [
        (true, paged().set_compression(Compression::SNAPPY).set_max_row_group_row_count(Some(80))),
        (true, deltas().set_compression(Compression::ZSTD(Default::default()))),
        (false, deltas()),
        (false, paged()),
    ] {
        let (mut refused, mut same, mut changed) = (0, 0, 0);
        match is_ours {
            true => write_with(&path, &table, properties.build()).unwrap(),
            false => write_batch(&path, &table.to_record_batch(), Some(properties.build())),
        }
        let (whole, footer) = (fs::read(&path).unwrap(), footer_of(&path));
        let ends = footer.row_groups().iter().flat_map(|group| group.columns()).map(|chunk| chunk.byte_range());
        let pages_end = ends.map(|(start, len)| start + len).max().unwrap() as usize;
        let mut file = fs::OpenOptions::new().write(true).open(&path).unwrap();
        for attempt in 0..tries {
            let (mut bytes, at) = (whole.clone(), random.usize(..whole.len()));
            match attempt % 10 {
                0 => bytes.truncate(at),
                1..=3 => bytes[at] ^= random.u8(1..),
                _ => bytes[at] ^= 1 << random.u8(..8),
            }
            file.rewind().and(file.write_all(&bytes)).and(file.set_len(bytes.len() as u64)).unwrap();
            let read = || -> Result<_, Error> {
                let file = scan::<Mixed>(&path)?;
                Ok((file.to_table()?, file.filterby(pf!($id >= 90)).to_batch()?.into_table()))
            };
            let start = Instant::now();
            let (result, usage) = measure(read);
            assert!(usage.peak < 16 << 20 && start.elapsed() < Duration::from_secs(20), "byte {at}");
            match result {
                Err(_) => refused += 1,
                Ok((all, some)) if all == table && some.iter().eq(table.iter().skip(90)) => same += 1,
                Ok(_) if is_ours && at < pages_end => panic!("byte {at}, in a page, changed a value"),
                Ok(_) => changed += 1,
            }
        }
        println!(
            "checksums {is_ours}: {refused} were refused, {same} read the same, and {changed} gave changed values"
        );
        assert!(refused > tries / 5);
    }
}

#[test]
fn a_flipped_bit_in_a_page_names_the_checksum() {
    let (_folder, path) = scratch("x.parquet");
    write(&path, ids(0..100)).unwrap();
    let mut bytes = fs::read(&path).unwrap();
    bytes[100] ^= 1;
    fs::write(&path, bytes).unwrap();
    assert_says(scan::<Id>(&path).unwrap().to_table(), &["x.parquet", "column `id`", "checksum"]);
}
