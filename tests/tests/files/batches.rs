use crate::batch_of;
use pf::arrow::arrow_array::{cast::AsArray, types::*, *};
use pf::arrow::arrow_buffer::{NullBuffer, OffsetBuffer};
use pf::arrow::arrow_schema::{DataType, Field};
use pf::arrow::{Batch, ErrorKind};
use pf::prelude::*;
use pf_tests::*;
use std::sync::Arc;

#[derive(Record, Debug, PartialEq)]
struct Just<T> {
    v: T,
}

/// One array as a column of `T`.
macro_rules! read {
    ($array:expr => $ty:ty) => {
        Table::<Just<$ty>>::try_from(batch_of([("v", Arc::new($array) as ArrayRef)]))
            .map(|table| table.into_iter().map(|row| row.v).collect::<Vec<$ty>>())
    };
}

#[test]
#[allow(unused_must_use)]
fn contract() -> Result<(), pf::arrow::Error> {
    let table = flights();
    let record_batch = table.to_record_batch();
    let batch = pf::arrow::Batch::<Flight>::try_new(record_batch)?;
    batch.filterby(pf!($dep_delay > Some(120))).to_record_batch();
    table.to_record_batch();

    let late = batch.filterby(pf!($dep_delay > Some(120))).to_record_batch();
    assert_eq!(Table::<Flight>::try_from(late)?.map(pf!($dest)), ["IAH", "BQN"]);
    Ok(())
}

#[test]
fn every_reading_combinator_agrees_with_a_table() {
    let table = flights();
    let batch = Batch::<Flight>::try_new(table.to_record_batch()).unwrap();
    macro_rules! same {
        ($($call:tt)*) => { assert_eq!(batch $($call)*, table $($call)*) };
    }
    same!(.sortby(pf!(($carrier, Reverse($dep_delay)))).to_vec());
    same!(.par().sortby_rev(pf!($dest)).take(3).to_table());
    same!(.topby(2, pf!($dep_delay)).indices());
    same!(.countby(pf!($dest == "IAH")));
    same!(.sumby(pf!($month)));
    same!(.maxby(pf!($origin)));
    same!(.column(pf!($month)));
    same!(.mask(pf!($dep_delay.is_none())));
    same!(.propsel(pf!({ $dest, delay: $dep_delay })).to_string());
    same!(.groupby(pf!($origin)).map(|(key, group)| (key, group.len())).collect::<Vec<_>>());
    same!(.with(pf!({ twice: 2 * $month })).map(pf!(($twice, $dest))));
    same!(.mergeby(&table, pf!($month)));
    same!(.to_string());
    assert_eq!(batch.column(pf!($dest)).get(1), Some("MIA"));

    let particles = Batch::<Particle>::try_new(particles().into_record_batch()).unwrap();
    assert_eq!(particles.map(pf!(($radius, norm($pos)))), [(10.0, 10.0), (5.0, 5.0), (13.0, 13.0)]);
}

#[test]
fn numbers_move_and_are_read_with_no_copy() {
    let table = points();
    let address = table.column(pf!($b)).as_ptr();
    let record_batch = table.into_record_batch();
    assert_eq!(record_batch.column(1).as_primitive::<Float64Type>().values().as_ptr(), address);
    let batch = Batch::<Point>::try_new(record_batch).unwrap();
    assert_eq!(batch.column(pf!($b)).as_ptr(), address);
    assert_eq!(batch.into_table().column(pf!($b)).as_ptr(), address);
}

#[test]
fn text_is_read_where_it_lies() {
    let record_batch = flights().into_record_batch();
    let address = record_batch["dest"].as_string::<i32>().value(0).as_ptr();
    assert_eq!(Batch::<Flight>::try_new(record_batch).unwrap().map(pf!($dest.as_ptr()))[0], address);
}

#[test]
fn arrays_sliced_at_any_offset() {
    #[derive(Record, Clone, Debug, PartialEq)]
    struct Row {
        flag: bool,
        maybe_flag: Option<bool>,
        number: Option<i32>,
        text: Option<String>,
        list: Option<Vec<i32>>,
    }
    let row = |n: i32| Row {
        flag: n % 3 == 0,
        maybe_flag: (n % 5 > 0).then_some(n % 2 == 0),
        number: (n % 7 > 1).then_some(n),
        text: (n % 4 > 0).then(|| n.to_string()),
        list: (n % 6 > 0).then(|| (0..n % 4).collect()),
    };
    let rows: Vec<Row> = (0..200).map(row).collect();
    for offset in [1, 3, 13, 67] {
        let batch = Batch::<Row>::try_new(rows.to_record_batch().slice(offset, 100)).unwrap();
        let expected = &rows[offset..][..100];
        assert_eq!(batch.to_vec(), expected);
        let mixed =
            pf!(Row => $flag ^ ($maybe_flag == Some(true)) ^ $number.is_some() ^ $list.is_some_and(<[i32]>::is_empty));
        assert_eq!(batch.mask(mixed), expected.mask(mixed));
    }
}

#[test]
fn text_in_every_layout() {
    let text = [Some("a text that is too long to be inline"), None, Some(""), None];
    let expected = text.map(|text| text.map(String::from));
    let values = Arc::new(StringArray::from(vec![Some(""), text[0], None]));
    let keys = Int8Array::from(vec![Some(1), Some(2), Some(0), None]);
    assert_eq!(read!(StringArray::from_iter(text) => Option<String>).unwrap(), expected);
    assert_eq!(read!(LargeStringArray::from_iter(text) => Option<String>).unwrap(), expected);
    assert_eq!(read!(StringViewArray::from_iter(text) => Option<String>).unwrap(), expected);
    assert_eq!(read!(BinaryViewArray::from_iter(text) => Option<String>).unwrap(), expected);
    assert_eq!(read!(DictionaryArray::new(keys.clone(), values.clone()) => Option<String>).unwrap(), expected);
    assert_eq!(read!(DictionaryArray::new(keys, values) => String).unwrap_err().row(), Some(1));

    let bytes = text.map(|text| text.map(|text| text.as_bytes().to_vec()));
    assert_eq!(read!(LargeBinaryArray::from_iter(text) => Option<Vec<u8>>).unwrap(), bytes);
    assert_eq!(read!(StringArray::from_iter(text) => Option<Vec<u8>>).unwrap(), bytes);
    let error = read!(BinaryArray::from_vec(vec![b"ok", b"a\xff"]) => String).unwrap_err();
    assert_eq!(error.to_string(), "column `v`, row 1: expected `String`, found invalid UTF-8 at byte 1");
}

#[test]
fn lists_in_every_layout() {
    let lists = || [Some(vec![Some(1), Some(2)]), None, Some(vec![Some(3), Some(4)])];
    let expected = [Some(vec![1_i64, 2]), None, Some(vec![3, 4])];
    let list = ListArray::from_iter_primitive::<Int32Type, _, _>(lists());
    assert_eq!(read!(ListViewArray::from(list.clone()) => Option<Vec<i64>>).unwrap(), expected);
    assert_eq!(read!(list => Option<Vec<i64>>).unwrap(), expected);
    assert_eq!(
        read!(LargeListArray::from_iter_primitive::<Int32Type, _, _>(lists()) => Option<Vec<i64>>).unwrap(),
        expected
    );
    let fixed = FixedSizeListArray::from_iter_primitive::<Int32Type, _, _>(lists(), 2);
    assert_eq!(read!(fixed.clone() => Option<Vec<i64>>).unwrap(), expected);
    assert_eq!(read!(fixed.clone() => Option<[i64; 2]>).unwrap(), [Some([1, 2]), None, Some([3, 4])]);
    assert_eq!(read!(fixed.slice(1, 2) => Option<[i64; 3]>).unwrap_err().row(), Some(1));

    // The null item under the null list does not count, and the one in the last list does.
    let items = Arc::new(Int32Array::from(vec![Some(1), None, Some(2), None]));
    let item = Arc::new(Field::new_list_field(DataType::Int32, true));
    let hiding =
        ListArray::new(item, OffsetBuffer::from_lengths([1, 1, 2]), items, Some(vec![true, false, true].into()));
    assert_eq!(read!(hiding.slice(0, 2) => Option<Vec<i32>>).unwrap(), [Some(vec![1]), None]);
    let error = read!(hiding => Option<Vec<i32>>).unwrap_err();
    assert_eq!((error.kind(), error.row()), (ErrorKind::Null, Some(2)));
}

#[test]
fn the_child_of_a_null_struct_is_missing() {
    #[derive(Record, Clone, Debug, PartialEq)]
    struct Outer<T: Record> {
        #[pf(nested)]
        v: T,
    }
    #[derive(Record, Clone, Debug, PartialEq)]
    struct Inner<T> {
        x: T,
    }
    let fields = vec![Field::new("x", DataType::Int32, false)].into();
    let nulls = NullBuffer::from(vec![true, false]);
    let parent = StructArray::new(fields, vec![Arc::new(Int32Array::from(vec![1, 2]))], Some(nulls));
    let batch = batch_of([("v", Arc::new(parent.clone()))]);
    let optional = Batch::<Outer<Inner<Option<i32>>>>::try_new(batch.clone()).unwrap();
    assert_eq!(optional.map(pf!($v.x)), [Some(1), None]);
    let error = Batch::<Outer<Inner<i32>>>::try_new(batch).unwrap_err();
    assert_eq!((error.column(), error.row()), (Some("v.x"), Some(1)));
    assert_eq!(read!(parent => Option<Inner<i32>>).unwrap(), [Some(Inner { x: 1 }), None]);
}

#[test]
fn widening_is_automatic_and_anything_lossy_is_an_error() {
    use pf::arrow::{Decimal, TimestampMillis, chrono::*};
    assert_eq!(read!(UInt32Array::from(vec![u32::MAX]) => i64).unwrap(), [u32::MAX.into()]);
    assert_eq!(read!(Int32Array::from(vec![-3]) => f64).unwrap(), [-3.0]);
    assert_eq!(read!(NullArray::new(2) => Option<String>).unwrap(), [None, None]);
    let dictionary = DictionaryArray::new(UInt8Array::from(vec![1, 0]), Arc::new(Int16Array::from(vec![5, 6])));
    assert_eq!(read!(dictionary => i32).unwrap(), [6, 5]);
    let cents = || Decimal64Array::from(vec![-5]).with_precision_and_scale(9, 2).unwrap();
    assert_eq!(read!(cents() => Decimal<3>).unwrap()[0].to_string(), "-0.050");

    let wrong = [
        read!(Int64Array::from(vec![1]) => bool).unwrap_err(),
        read!(cents() => String).unwrap_err(),
        read!(TimestampSecondArray::from(vec![1]) => DateTime<Utc>).unwrap_err(),
    ];
    assert!(wrong.iter().all(|error| error.kind() == ErrorKind::WrongType));
    assert_eq!(wrong[0].to_string(), "column `v`: expected `bool`, found Int64; read it as `i64`");

    let unfit = [
        read!(TimestampMicrosecondArray::from(vec![1000, 1001]) => TimestampMillis).unwrap_err(),
        read!(TimestampSecondArray::from(vec![0, i64::MAX]) => NaiveDateTime).unwrap_err(),
        read!(Date64Array::from(vec![86_400_000, 1]) => NaiveDate).unwrap_err(),
        read!(DurationSecondArray::from(vec![1, -1]) => std::time::Duration).unwrap_err(),
    ];
    assert!(unfit.iter().all(|error| (error.kind(), error.row()) == (ErrorKind::InvalidValue, Some(1))));
}

#[test]
fn times_keep_their_nanoseconds_or_fail() {
    use pf::arrow::chrono::DateTime;
    let (fine, far) = (DateTime::from_timestamp(1, 1).unwrap(), DateTime::from_timestamp(1 << 40, 0).unwrap());
    for v in [fine, far] {
        assert_eq!(Table::try_from([Just { v }].to_record_batch()).unwrap().pop(), Some(Just { v }));
    }
    let error = [None, Some(fine), Some(far)].map(|v| Just { v }).try_to_record_batch().unwrap_err();
    assert_eq!((error.column(), error.row()), (Some("v"), Some(2)));
}

#[test]
fn merged_and_empty_selections_export() {
    let table = points();
    let batch = table.with(pf!({ b: $a > 0.5 })).to_record_batch();
    let types: Vec<_> =
        batch.schema().fields().iter().map(|field| format!("{}: {}", field.name(), field.data_type())).collect();
    assert_eq!(types, ["a: Float64", "c: Float64", "b: Boolean"]);
    assert_eq!(table.propsel(pf!(())).to_record_batch().num_rows(), 10);
}

#[test]
fn dates_and_times_sort_as_their_ord_does() {
    use pf::arrow::chrono::DateTime;
    let mut random = fastrand::Rng::with_seed(7);
    let time = |n: u32| DateTime::from_timestamp(random.i64(-99..99) << (n % 36), random.u32(..3)).unwrap();
    let times: Vec<_> = (0..2000).map(time).collect();
    macro_rules! same_as_std {
        ($key:expr) => {
            let mut expected: Vec<usize> = (0..times.len()).collect();
            expected.sort_by_key(|row| $key(&times[*row]));
            assert!(pf::values(&times).sortby($key).indices() == expected);
        };
    }
    same_as_std!(DateTime::to_utc);
    same_as_std!(DateTime::naive_utc);
    same_as_std!(DateTime::date_naive);
}

#[test]
fn a_batch_is_cloned_and_gives_single_rows() {
    let batch = Batch::<Flight>::try_new(flights().into_record_batch()).unwrap();
    let copy = batch.clone();
    assert_eq!(copy.column(pf!($month)).as_ptr(), batch.column(pf!($month)).as_ptr());
    assert_eq!((batch.into_table(), copy.view().last()), (flights(), flights().last()));
}
