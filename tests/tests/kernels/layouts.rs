//! A table as batches, one for each way in which Arrow holds text.

use pf::arrow::arrow_array::{ArrayRef, DictionaryArray, RecordBatch, StringArray, StringViewArray, UInt32Array};
use pf::arrow::arrow_array::{cast::AsArray, types::Int16Type};
use pf::arrow::{ArrowRecord, Batch, ToRecordBatch};
use std::sync::Arc;

pub fn each<R: ArrowRecord>(table: &pf::Table<R>) -> [Batch<R>; 4]
where
    for<'t> &'t pf::Table<R>: ToRecordBatch,
{
    let plain = table.to_record_batch();
    let layouts: [fn(&StringArray) -> ArrayRef; 4] = [
        |texts| Arc::new(texts.clone()),
        |texts| Arc::new(StringViewArray::from(texts)),
        |texts| Arc::new(DictionaryArray::<Int16Type>::from_iter(texts.iter())),
        // The dictionary repeats its values, and holds the nulls.
        |texts| {
            Arc::new(DictionaryArray::new(
                UInt32Array::from_iter_values(0..texts.iter().len() as u32),
                Arc::new(texts.clone()),
            ))
        },
    ];
    layouts.map(|layout| {
        let columns = plain.columns().iter().map(|column| column.as_string_opt().map_or(column.clone(), layout));
        let names = plain.schema_ref().fields().iter().map(|field| field.name());
        Batch::try_new(RecordBatch::try_from_iter(names.zip(columns)).unwrap()).unwrap()
    })
}
