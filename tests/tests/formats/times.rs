use crate::*;
use pf::arrow::ErrorKind::*;
use pf::arrow::arrow_array::*;
use pf::arrow::arrow_schema::{DataType, TimeUnit};
use pf::arrow::{Batch, TimestampMicros, chrono::*};
use pf::parquet::parquet::arrow::{ArrowWriter, arrow_reader::ParquetRecordBatchReaderBuilder};
use pf::parquet::{scan, write};
use std::{fs::File, path::Path};

fn write_batch(path: &Path, batch: &RecordBatch) {
    let mut writer = ArrowWriter::try_new(File::create(path).unwrap(), batch.schema(), None).unwrap();
    writer.write(batch).unwrap();
    writer.close().unwrap();
}

fn stored_type(path: &Path) -> DataType {
    ParquetRecordBatchReaderBuilder::try_new(File::open(path).unwrap()).unwrap().schema().field(0).data_type().clone()
}

#[test]
fn a_column_keeps_its_zone_from_a_scan_or_a_batch_to_a_file() {
    let ((folder, source), (_other, path)) = (scratch("b.parquet"), scratch("out.parquet"));
    let zoned = batch_of(TimestampMillisecondArray::from(vec![Some(2), None, Some(1)]).with_timezone("Europe/Oslo"));
    let expected = DataType::Timestamp(TimeUnit::Microsecond, Some("Europe/Oslo".into()));
    write_batch(&source, &zoned);
    write_batch(&folder.path().join("a.parquet"), &batch_of(NullArray::new(1)));

    let files = scan::<Just<Option<TimestampMicros>>>(&folder).unwrap();
    write(&path, &files).unwrap();
    assert_eq!(stored_type(&path), expected);
    write(&path, files.sortby(pf!($v))).unwrap();
    assert_eq!(stored_type(&path), expected);
    write(&path, Batch::<Just<Option<DateTime<Utc>>>>::try_new(zoned).unwrap().sortby(pf!($v))).unwrap();
    assert_eq!(stored_type(&path), expected);
    let counts = scan::<Just<Option<TimestampMicros>>>(&path).unwrap().map(pf!($v.map(|time| time.0))).unwrap();
    assert_eq!(counts, [None, Some(1000), Some(2000)]);
}

#[test]
fn a_scan_whose_later_rows_need_a_finer_unit_is_written() {
    let ((folder, first), (_other, path)) = (scratch("a.parquet"), scratch("out.parquet"));
    let at = |seconds, nanoseconds| vec![DateTime::from_timestamp(seconds, nanoseconds).unwrap()];
    write(&first, just([at(1, 0)])).unwrap();
    write(folder.path().join("b.parquet"), just([at(2, 1)])).unwrap();
    write(folder.path().join("c.parquet"), just([at(3, 0)])).unwrap();
    let open = scan::<Just<Vec<DateTime<Utc>>>>;
    write(&path, open(folder.path()).unwrap()).unwrap();
    assert_eq!(open(&path).unwrap().to_table().unwrap(), just([at(1, 0), at(2, 1), at(3, 0)]));

    write(&first, just([at(1 << 40, 0)])).unwrap();
    assert_error(write(&path, open(folder.path()).unwrap()), InvalidValue, &["column `v`, row 0", "out of range"]);
}

#[test]
fn a_leap_second_is_refused_before_it_is_written() {
    let (_folder, path) = scratch("x.parquet");
    for (hour, minute) in [(23, 59), (12, 0)] {
        let leap = NaiveTime::from_hms_milli_opt(hour, minute, 59, 1500).unwrap();
        assert_error(write(&path, just([NaiveTime::MIN, leap])), InvalidValue, &["row 1", "leap second"]);
        assert_error(write(&path, just([NaiveDate::default().and_time(leap)])), InvalidValue, &["leap second"]);
    }
    assert!(!path.exists());
}

#[test]
fn a_midnight_reads_as_a_date() {
    let times = || TimestampSecondArray::from(vec![86_400, 82_800]);
    let second = NaiveDate::from_ymd_opt(1970, 1, 2).unwrap();
    assert_eq!(read::<NaiveDate>(times().slice(0, 1)).unwrap(), [second]);
    assert_eq!(read::<NaiveDate>(times().slice(1, 1).with_timezone("+01:00")).unwrap(), [second]);
    assert_error(read::<NaiveDate>(times()), InvalidValue, &["row 1", "1970-01-01 23:00:00"]);
}

#[test]
fn an_offset_is_kept_where_the_layout_can() {
    let texts = ["2024-01-01T10:00:00+01:00", "2024-07-01T10:00:00-02:30"];
    let times = just(texts.map(|text| Some(DateTime::parse_from_rfc3339(text).unwrap())));
    let spelled = pf!(Just<Option<DateTime<FixedOffset>>> => $v.unwrap().to_rfc3339());
    assert_eq!(times.to_batch().pick(&[1, 0]).to_batch().map(spelled), [texts[1], texts[0]]);
    let back = |batch| Table::<Just<Option<DateTime<FixedOffset>>>>::try_from(batch).unwrap().map(spelled);
    assert_eq!(back(times.take(1).to_record_batch()), [texts[0]]);
    assert_eq!(back(times.to_batch().to_record_batch()), ["2024-01-01T09:00:00+00:00", "2024-07-01T12:30:00+00:00"]);
}
