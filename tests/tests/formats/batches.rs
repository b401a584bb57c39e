use crate::*;
use pf::arrow::Batch;
use pf::arrow::arrow_array::{cast::AsArray, types::Int8Type, *};
use pf_tests::{Flight, flights};

#[test]
fn a_batch_reads_as_a_table_does() {
    let (table, batch) = (flights(), flights().to_batch());
    assert_eq!(batch.iter().collect::<Vec<Flight>>(), table.to_vec());
    assert_eq!((batch.get(1), batch.last(), batch.get(9)), (table.get(1), table.last(), None));
    assert_eq!(batch.to_string(), table.to_string());
    assert_eq!(batch, Batch::try_new(table.to_record_batch()).unwrap());
    assert_ne!(batch, batch.sortby(pf!($dest)).to_batch());
    assert_eq!(batch.to_record_batch(), table.to_record_batch());
    let mixed = batch.filterby(pf!($month == 1)).with(pf!({ twice: 2 * $month })).to_batch();
    assert_eq!(mixed.map(pf!(($dest, $twice))), table.filterby(pf!($month == 1)).map(pf!(($dest, 2 * $month))));
}

#[test]
fn a_view_of_any_layout_becomes_a_batch() {
    #[derive(Record, Clone, Debug, PartialEq)]
    struct Row {
        n: u32,
        small: Option<i8>,
        flag: bool,
        plain: Option<String>,
        views: Option<String>,
        keyed: Option<String>,
    }
    let len = if cfg!(miri) { 100 } else { 70_000 };
    let texts: Vec<_> = (0..len).map(|n| (n % 7 > 0).then(|| "long text ".repeat(n as usize % 3))).collect();
    let texts = || texts.iter().map(Option::as_deref);
    let columns: [(_, ArrayRef); 6] = [
        ("n", Arc::new(UInt32Array::from_iter_values((0..len).map(|n| n * 7919 % 1009)))),
        ("small", Arc::new(Int8Array::from_iter((0..len).map(|n| (n % 5 > 0).then_some(n as i8))))),
        ("flag", Arc::new(BooleanArray::from_iter((0..len).map(|n| Some(n % 3 == 0))))),
        ("plain", Arc::new(StringArray::from_iter(texts()))),
        ("views", Arc::new(StringViewArray::from_iter(texts()))),
        ("keyed", Arc::new(DictionaryArray::<Int8Type>::from_iter(texts()))),
    ];
    let batch = Batch::<Row>::try_new(RecordBatch::try_from_iter(columns).unwrap().slice(3, len as usize - 5)).unwrap();
    let all = batch.par();
    let below = |bound| all.filterby(pf!($n < bound));
    for view in
        [below(1000), below(10), below(0), below(500).take(77), below(1000).sortby(pf!($n)), all.pick(&[4, 4, 0])]
    {
        assert!(view.to_batch().into_table() == view.to_table());
    }
}

#[test]
fn the_text_of_a_view_is_shared() {
    let batch = just(["b", "a"].map(|letter| letter.repeat(20))).to_batch();
    let address = batch.clone().into_record_batch()["v"].as_string_view().value(1).as_ptr();
    let sorted = batch.pick(&[1, 0]).to_batch().into_record_batch();
    assert_eq!(sorted["v"].as_string_view().value(0).as_ptr(), address);
}
