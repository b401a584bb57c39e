//! What the writer of any format takes.

use super::Scan;
use crate::arrow::{ArrowRecord, Error, RecordBatch, ToRecordBatch};
use crate::combinators::source::AsSource;
use crate::combinators::view::View;
use crate::table::Table;

pub type Sink<'s> = dyn FnMut(RecordBatch) -> Result<(), Error> + 's;

/// What `write` takes: a table, a view, a scan, or a reference to one of those, to a
/// batch, or to a slice of records. It is sealed.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be written to a file",
    note = "pass a table, a view, a scan, or a reference to a batch or to a `Vec`, whose field types `pf::arrow::Value` lists"
)]
pub trait Writable: Emit {}

impl<W: Emit> Writable for W {}

pub trait Emit {
    /// Gives at least one batch.
    fn emit(self, sink: &mut Sink<'_>) -> Result<(), Error>;
}

impl<S: AsSource<Source: ToRecordBatch>> Emit for S {
    fn emit(self, sink: &mut Sink<'_>) -> Result<(), Error> {
        sink(self.source().try_to_record_batch()?)
    }
}

impl<R: ArrowRecord> Emit for Table<R> {
    fn emit(self, sink: &mut Sink<'_>) -> Result<(), Error> {
        sink(self.try_into()?)
    }
}

impl<S, D, X> Emit for View<S, D, X>
where
    for<'s> &'s Self: ToRecordBatch,
{
    fn emit(self, sink: &mut Sink<'_>) -> Result<(), Error> {
        sink((&self).try_to_record_batch()?)
    }
}

impl<R: ArrowRecord> Emit for &Scan<'_, R> {
    fn emit(self, sink: &mut Sink<'_>) -> Result<(), Error> {
        let mut is_empty = true;
        for batch in self.batches() {
            batch?.into_table().emit(sink)?;
            is_empty = false;
        }
        if is_empty { Table::<R>::new().emit(sink) } else { Ok(()) }
    }
}

impl<R: ArrowRecord> Emit for Scan<'_, R> {
    fn emit(self, sink: &mut Sink<'_>) -> Result<(), Error> {
        (&self).emit(sink)
    }
}
