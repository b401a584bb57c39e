//! Where a file is written, and what it carries.

use crate::damage::footer_of;
use crate::{assert_says, python, scratch};
use pf::parquet::parquet::basic::{Compression, Encoding};
use pf::parquet::parquet::file::properties::{WriterProperties, WriterVersion};
use pf::parquet::{Error, scan, write, write_with};
use pf::prelude::*;
use pf_tests::*;
use std::fs;

#[test]
#[cfg(unix)]
fn links_are_followed_and_only_regular_files_replaced() -> Result<(), Error> {
    use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};
    let (folder, link) = scratch("link.parquet");
    let at = |name| folder.path().join(name);
    fs::create_dir(at("data")).and(symlink("data/next", &link)).and(symlink("new.parquet", at("data/next"))).unwrap();
    write(&link, flights())?;
    fs::set_permissions(at("data/new.parquet"), fs::Permissions::from_mode(0o600)).unwrap();
    write(&link, flights())?;
    assert!(link.is_symlink() && at("data/next").is_symlink());
    assert_eq!(scan::<Flight>(at("data/new.parquet"))?.to_table()?, flights());
    assert_eq!(fs::metadata(&link).unwrap().permissions().mode() & 0o777, 0o600);

    assert!(std::process::Command::new("mkfifo").arg(at("pipe")).status().unwrap().success());
    symlink("pipe", at("to-pipe")).and(symlink("loop", at("loop"))).unwrap();
    for name in ["pipe", "to-pipe", "data"] {
        assert_says(write(at(name), flights()), &[name, "not a regular file"]);
    }
    assert_says(write(at("loop"), flights()), &["loop"]);
    assert!(fs::metadata(at("to-pipe")).unwrap().file_type().is_fifo() && at("loop").is_symlink());
    assert_says(scan::<Flight>(at("pipe")), &["not a regular file"]);
    assert_eq!(scan::<Flight>(&folder)?.count()?, 5);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 5);
    Ok(())
}

#[derive(Record, Clone, Debug, PartialEq)]
struct Row {
    n: i32,
    wide: Option<i64>,
    text: Option<String>,
    list: Vec<i32>,
    tags: Vec<String>,
}

fn table() -> Table<Row> {
    let mut random = fastrand::Rng::with_seed(3);
    let row = |n| Row {
        n,
        wide: (n % 9 > 0).then(|| random.i64(..) >> random.u8(..64)),
        text: (n % 4 > 0).then(|| format!("shared prefix {}", n / 3)),
        list: (0..n % 3).map(|_| random.i32(..)).collect(),
        tags: (0..n % 2).map(|_| n.to_string()).collect(),
    };
    (0..3000).map(row).collect()
}

#[test]
fn every_codec_and_encoding_reads_back() -> Result<(), Error> {
    let ((_folder, path), table) = (scratch("x.parquet"), table());
    let deltas =
        || WriterProperties::builder().set_writer_version(WriterVersion::PARQUET_2_0).set_dictionary_enabled(false);
    for properties in [
        deltas().set_compression(Compression::BROTLI(Default::default())),
        deltas()
            .set_column_encoding("text".into(), Encoding::DELTA_LENGTH_BYTE_ARRAY)
            .set_compression(Compression::LZ4),
        deltas()
            .set_writer_version(WriterVersion::PARQUET_1_0)
            .set_column_encoding("n".into(), Encoding::DELTA_BINARY_PACKED),
        WriterProperties::builder().set_write_page_header_statistics(true).set_offset_index_disabled(true),
    ] {
        write_with(&path, &table, properties.set_write_batch_size(100).set_data_page_row_count_limit(700).build())?;
        assert!(scan::<Row>(&path)?.to_table()? == table);
        assert!(scan::<Row>(&path)?.filterby(pf!($n > 2222)).to_table()? == table.filterby(pf!($n > 2222)).to_table());
    }
    // Zeros shrink by more than a page's declared size is trusted for.
    let zeros = table! { n: vec![0; 20_000] }.unwrap();
    let zstd = WriterProperties::builder()
        .set_dictionary_enabled(false)
        .set_compression(Compression::ZSTD(Default::default()));
    write_with(&path, &zeros, zstd.build())?;
    #[derive(Record)]
    struct Number {
        n: i32,
    }
    assert_eq!(scan::<Number>(&path)?.countby(pf!($n % 2 == 0))?, 20_000);
    Ok(())
}

#[test]
fn batches_have_text_in_the_type_of_the_file() -> Result<(), Error> {
    use pf::arrow::arrow_array::*;
    #[derive(Record)]
    struct Text {
        text: String,
    }
    let (_folder, path) = scratch("x.parquet");
    let values = || (0..9000).map(|n| (n / 8192 * n).to_string());
    let small: ArrayRef = std::sync::Arc::new(StringArray::from_iter_values(values()));
    for column in [small, std::sync::Arc::new(LargeStringArray::from_iter_values(values()))] {
        let properties = WriterProperties::builder().set_dictionary_page_size_limit(100).set_write_batch_size(100);
        crate::write_batch(&path, &crate::batch_of([("text", column.clone())]), Some(properties.build()));
        let batches: Vec<_> = scan::<Text>(&path)?.batches().map(|batch| batch.unwrap().into_record_batch()).collect();
        assert!(batches.iter().map(|batch| batch.column(0)).eq([&column.slice(0, 8192), &column.slice(8192, 808)]));
    }
    Ok(())
}

#[test]
fn limits_on_row_groups_are_kept() -> Result<(), Error> {
    let (_folder, path) = scratch("x.parquet");
    let rows = || footer_of(&path).row_groups().iter().map(|group| group.num_rows()).collect::<Vec<_>>();
    write_with(&path, table(), WriterProperties::builder().set_max_row_group_row_count(Some(1400)).build())?;
    assert_eq!(rows(), [1400, 1400, 200]);
    write_with(&path, table(), WriterProperties::builder().set_max_row_group_bytes(Some(20_000)).build())?;
    assert!((3..10).contains(&rows().len()), "{:?}", rows());
    assert!(scan::<Row>(&path)?.to_table()? == table());
    Ok(())
}

#[test]
#[cfg_attr(not(has_python), ignore = "set PF_PYTHON to a Python with pyarrow")]
fn pyarrow_verifies_our_checksums() {
    let (folder, path) = scratch("x.parquet");
    write(path, table()).unwrap();
    python("rewrite.py", "verify", folder.path());
}

#[test]
fn uuids_are_written_as_such_and_read_as_text_at_any_depth() -> Result<(), Error> {
    #[derive(Record, Debug, PartialEq)]
    struct Spelled {
        id: Option<String>,
        ids: Vec<String>,
    }
    let (_folder, path) = scratch("x.parquet");
    let text = "00010203-0405-0607-0809-0a0b0c0d0e0f";
    let id: pf::arrow::uuid::Uuid = text.parse().unwrap();
    write(&path, table! { id: vec![Some(id), None], ids: vec![vec![], vec![id]] }.unwrap())?;
    let expected = [Spelled { id: Some(text.into()), ids: vec![] }, Spelled { id: None, ids: vec![text.into()] }];
    assert_eq!(scan::<Spelled>(&path)?.to_vec()?, expected);
    assert_eq!(scan::<Spelled>(&path)?.countby(pf!($id == Some(text)))?, 1);
    Ok(())
}

/// Never write this file again: it shows that what was once written still opens.
#[test]
fn a_file_with_checksums_from_version_0_2_opens() -> Result<(), Error> {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/data/written-by-0.2.parquet");
    assert_eq!(scan::<Flight>(path)?.to_table()?, flights());
    Ok(())
}
