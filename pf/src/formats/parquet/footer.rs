//! Reads a file's footer, and checks its counts against each other.

use super::damage::{damaged, guarded, read_range};
use super::sanitize::sanitize;
use super::thrift::Thrift;
use super::{Error, ErrorKind};
use crate::scan::files::OpenFile;
use alloc::{format, vec, vec::Vec};
use parquet::file::metadata::{
    ParquetMetaData, ParquetMetaDataOptions, ParquetMetaDataReader, ParquetStatisticsPolicy, RowGroupMetaData,
};

/// How deep structs and lists may nest, a list counting twice. The parquet crate recurses that far.
const MOST_NESTING: usize = 100;

pub fn read_footer(file: &OpenFile) -> Result<ParquetMetaData, Error> {
    let mut buffer = Vec::new();
    let len = footer_len(file)?;
    let footer = read_range(file, file.version.len - 8 - len, len, &mut buffer)?;
    let footer = sanitize(footer).ok_or_else(|| damaged("its footer cannot be parsed"))?;
    check_schema(&footer)?;
    let decode = |statistics| {
        let options = ParquetMetaDataOptions::new().with_column_stats_policy(statistics);
        guarded("cannot read the footer", || {
            ParquetMetaDataReader::decode_metadata_with_options(&footer, Some(&options))
        })
    };
    // The rows can be read without statistics.
    let footer = decode(ParquetStatisticsPolicy::KeepAll).or_else(|_| decode(ParquetStatisticsPolicy::SkipAll))?;
    let mut total = 0_i64;
    for (number, group) in footer.row_groups().iter().enumerate() {
        check_rows(number, group, file.version.len)?;
        total = total.checked_add(group.num_rows()).ok_or_else(|| damaged("its row counts overflow"))?;
    }
    // Some old writers left the total at zero.
    match footer.file_metadata().num_rows() {
        declared if declared == total || declared == 0 => Ok(footer),
        declared => Err(damaged(format!("the footer declares {declared} rows, and its row groups {total}"))),
    }
}

/// A Parquet file starts with `PAR1`, and ends with its footer's length and `PAR1`.
fn footer_len(file: &OpenFile) -> Result<u64, Error> {
    let len = file.version.len;
    let (mut head, mut tail) = (Vec::new(), Vec::new());
    let head = &*read_range(file, 0, len.min(4), &mut head)?;
    let cause = match (head, &*read_range(file, len - len.min(8), len.min(8), &mut tail)?) {
        ([], _) => "not a Parquet file: it is empty".into(),
        (b"PARE", _) => "the file is encrypted, which is not supported".into(),
        (b"PAR1", &[a, b, c, d, b'P', b'A', b'R', b'1']) if len >= 12 => {
            let declared = u32::from_le_bytes([a, b, c, d]).into();
            let too_long = || damaged(format!("its {len} bytes cannot hold a footer of {declared}"));
            return (declared <= len - 12).then_some(declared).ok_or_else(too_long);
        }
        (b"PAR1", _) => format!("the file is truncated: its {len} bytes end with no footer"),
        _ => "not a Parquet file: it does not start with `PAR1`".into(),
    };
    Err(Error::new(ErrorKind::Format, cause))
}

/// Checks the counts that the parquet crate allocates from, and the depth that it recurses to.
fn check_schema(footer: &[u8]) -> Result<(), Error> {
    let mut children = Vec::new();
    let element = |thrift: &mut Thrift<'_>| {
        let mut children = 0;
        thrift.fields(|thrift, number, kind| match number {
            5 => thrift.count().map(|count| children = count as usize),
            _ => thrift.skip(kind),
        })?;
        Some(children)
    };
    let walked = Thrift::new(footer).fields(|thrift, number, kind| match number {
        2 => thrift.items(element).map(|mut counts| children.append(&mut counts)),
        _ => thrift.skip(kind),
    });
    walked.ok_or_else(|| damaged("its footer cannot be parsed"))?;
    if children.iter().try_fold(1_usize, |all, count| all.checked_add(*count)) != Some(children.len()) {
        return Err(damaged("the counts in its schema disagree"));
    }
    // For each group that is open, the children still to come.
    let mut open = vec![1];
    for count in children {
        *open.last_mut().ok_or_else(|| damaged("its schema has two roots"))? -= 1;
        open.push(count);
        if open.len() > MOST_NESTING + 2 {
            return Err(Error::new(ErrorKind::Format, format!("its columns nest more than {MOST_NESTING} deep")));
        }
        while open.pop_if(|left| *left == 0).is_some() {}
    }
    Ok(())
}

fn check_rows(number: usize, group: &RowGroupMetaData, file_len: u64) -> Result<(), Error> {
    let rows = group.num_rows();
    let fault = |other: &str| Err(damaged(format!("row group {number} declares {rows} rows, {other}")));
    // A page takes over 16 bytes, and holds fewer than 2^31 values.
    let fits = |bytes: i64| rows >> 27 <= bytes.clamp(0, file_len.try_into().unwrap_or(i64::MAX));
    if usize::try_from(rows).is_err()
        || !fits(group.columns().iter().map(|at| at.compressed_size()).min().unwrap_or(16))
    {
        return fault("which its bytes cannot hold");
    }
    for chunk in group.columns() {
        let values = chunk.num_values();
        if values < rows || (values > rows && chunk.column_descr().max_rep_level() == 0) {
            return fault(&format!("and its column {:?} has {values} values", chunk.column_path().string()));
        }
    }
    Ok(())
}
