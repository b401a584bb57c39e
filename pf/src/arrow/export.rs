//! Rows out to Arrow.

use super::error::Error;
use super::leaf::Leaf;
use super::record::{ArrowNode, ArrowRecord, assemble, leaves_of};
use crate::combinators::copy::CopyColumns;
use crate::combinators::query::Query;
use crate::combinators::source::Source;
use crate::error::or_panic;
use crate::record::layout::Record;
use crate::table::Table;
use alloc::{sync::Arc, vec::Vec};
use arrow_array::{Array, ArrayRef, RecordBatch, RecordBatchOptions, StructArray};
use arrow_schema::Schema;

/// Copies the rows of a table, view, selection, batch or slice into a record batch.
pub trait ToRecordBatch: Sized {
    /// Copies the selected rows and columns. [`Value`](super::Value) lists the Arrow types.
    ///
    /// It panics on the rare value that Arrow cannot hold: a decimal of 39 digits, or a time
    /// beyond 64 bits in the unit that its column needs.
    /// [`try_to_record_batch`](Self::try_to_record_batch) returns that as an error.
    #[track_caller]
    fn to_record_batch(self) -> RecordBatch {
        or_panic(self.try_to_record_batch())
    }

    /// As [`to_record_batch`](Self::to_record_batch), with an error for a value out of range.
    fn try_to_record_batch(self) -> Result<RecordBatch, Error>;
}

impl<S: Source> ToRecordBatch for S
where
    S::Schema: ArrowRecord + Record<Tree: CopyColumns<S::Handles, S::Threads>>,
{
    fn try_to_record_batch(self) -> Result<RecordBatch, Error> {
        self.to_table().try_into()
    }
}

impl<R: ArrowRecord> Table<R> {
    /// Moves the rows into a record batch. Columns of numbers move with no copy.
    ///
    /// It panics where [`to_record_batch`](ToRecordBatch::to_record_batch) does.
    /// `RecordBatch::try_from` returns that as an error.
    #[track_caller]
    pub fn into_record_batch(self) -> RecordBatch {
        or_panic(RecordBatch::try_from(self))
    }
}

impl<R: ArrowRecord> TryFrom<Table<R>> for RecordBatch {
    type Error = Error;
    fn try_from(table: Table<R>) -> Result<Self, Error> {
        struct_array(table).map(record_batch)
    }
}

pub fn struct_array<R: ArrowRecord>(table: Table<R>) -> Result<StructArray, Error> {
    let len = table.len();
    let mut arrays: Vec<Result<ArrayRef, Error>> = Vec::new();
    R::Tree::arrays(table.into_parts(), &mut arrays);
    let named = |(array, leaf): (Result<ArrayRef, Error>, Leaf)| array.map_err(|error| error.in_column(&leaf.name()));
    let arrays: Vec<ArrayRef> = arrays.into_iter().zip(leaves_of::<R>()).map(named).collect::<Result<_, Error>>()?;
    Ok(assemble::<R>(&mut arrays.into_iter(), len))
}

pub fn record_batch(root: StructArray) -> RecordBatch {
    let options: RecordBatchOptions = RecordBatchOptions::new().with_row_count(Some(root.len()));
    let schema = Arc::new(Schema::new(root.fields().clone()));
    RecordBatch::try_new_with_options(schema, root.columns().to_vec(), &options).expect("a struct's columns fit it")
}
