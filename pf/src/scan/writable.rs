//! What the writer of any format takes.

use super::Scan;
use crate::arrow::export::Export;
use crate::arrow::record::ExportRecord;
use crate::arrow::value::Form;
use crate::arrow::{ArrowRecord, Batch, Error, ToRecordBatch};
use crate::combinators::source::AsSource;
use crate::combinators::view::View;
use crate::table::Table;

pub type Sink<'s> = dyn FnMut(Export) -> Result<(), Error> + 's;

/// What `write` takes: a table, a batch, a view, a scan, or a reference to one of those or to a
/// slice of records. It is sealed.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be written to a file",
    note = "pass a table, a batch, a view, a scan, or a reference to a `Vec`, whose field types `pf::arrow::Value` lists"
)]
pub trait Writable: Emit {}

impl<W: Emit> Writable for W {}

pub trait Emit {
    /// Gives at least one batch.
    fn emit(self, form: Form, sink: &mut Sink<'_>) -> Result<(), Error>;
}

impl<S: AsSource<Source: ToRecordBatch>> Emit for S {
    fn emit(self, form: Form, sink: &mut Sink<'_>) -> Result<(), Error> {
        sink(self.source().__export(form)?)
    }
}

impl<R: ExportRecord> Emit for Table<R> {
    fn emit(self, form: Form, sink: &mut Sink<'_>) -> Result<(), Error> {
        sink(Export::of_table(self, form)?)
    }
}

impl<R: ArrowRecord> Emit for Batch<R> {
    fn emit(self, form: Form, sink: &mut Sink<'_>) -> Result<(), Error> {
        sink(self.into_export(form)?)
    }
}

impl<S, D, X> Emit for View<S, D, X>
where
    for<'s> &'s Self: ToRecordBatch,
{
    fn emit(self, form: Form, sink: &mut Sink<'_>) -> Result<(), Error> {
        sink((&self).__export(form)?)
    }
}

impl<R: ArrowRecord> Emit for &Scan<'_, R> {
    fn emit(self, form: Form, sink: &mut Sink<'_>) -> Result<(), Error> {
        let mut is_empty = true;
        for batch in self.batches() {
            batch?.emit(form, sink)?;
            is_empty = false;
        }
        if is_empty { Table::<R>::new().emit(form, sink) } else { Ok(()) }
    }
}

impl<R: ArrowRecord> Emit for Scan<'_, R> {
    fn emit(self, form: Form, sink: &mut Sink<'_>) -> Result<(), Error> {
        (&self).emit(form, sink)
    }
}
