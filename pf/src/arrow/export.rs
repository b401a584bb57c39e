//! Rows out to Arrow.

use super::batch::Batch;
use super::error::{Error, ErrorKind};
use super::leaf::Leaf;
use super::record::{ArrowRecord, ExportNode, ExportRecord, assemble, leaves_of};
use super::take::{follow, take_rows};
use super::value::{Form, field_with};
use crate::combinators::copy::{CopyColumns, Origins};
use crate::combinators::source::Source;
use crate::error::or_panic;
use crate::kernels::gather::Gather;
use crate::kernels::rows::Rows;
use crate::kernels::threads::threads_for;
use crate::record::handle::Renumbering;
use crate::record::layout::{Layout, Record, StorageOf};
use crate::table::Table;
use alloc::{sync::Arc, vec::Vec};
use arrow_array::{Array, ArrayRef, BooleanArray, RecordBatch, RecordBatchOptions, StructArray};
use arrow_schema::Schema;
use arrow_select::nullif::nullif;

/// Copies the rows of a table, view, selection, batch or slice into a record batch.
pub trait ToRecordBatch: Sized {
    /// Copies the selected rows and columns. [`Value`](trait@super::Value) lists the Arrow types. A
    /// column of a batch keeps its zone, and is shared where that needs no change.
    ///
    /// It panics on the rare value that Arrow cannot hold: a decimal of 39 digits, a leap second,
    /// or a time beyond 64 bits in the unit that its column needs.
    /// [`try_to_record_batch`](Self::try_to_record_batch) returns that as an error.
    #[track_caller]
    fn to_record_batch(self) -> RecordBatch {
        or_panic(self.try_to_record_batch())
    }

    /// As [`to_record_batch`](Self::to_record_batch), with an error for a value out of range.
    fn try_to_record_batch(self) -> Result<RecordBatch, Error>;

    /// Each array has its leaf's own type. Only sources are written to files, and they all have this.
    #[doc(hidden)]
    fn __export(self, _: Form) -> Result<Export, Error> {
        Err(Error::new(ErrorKind::WrongType, "this is not a source of records"))
    }
}

impl<S: Source> ToRecordBatch for S
where
    S::Schema: ExportRecord + Record<Tree: CopyColumns<S::Handles, S::Threads>>,
{
    fn try_to_record_batch(self) -> Result<RecordBatch, Error> {
        Ok(self.__export(Form::Portable)?.into_record_batch())
    }

    fn __export(self, form: Form) -> Result<Export, Error> {
        Export::gathered(self, form, true)
    }
}

/// Copies the rows of a table, view, selection, batch or slice into a [`Batch`].
pub trait ToBatch: Source {
    /// Copies the selected rows and columns. Text from a batch is not copied: only its views or
    /// its dictionary's keys are, so the result keeps that text in memory.
    ///
    /// It panics where [`to_record_batch`](ToRecordBatch::to_record_batch) does.
    #[track_caller]
    fn to_batch(self) -> Batch<Self::Schema>
    where
        Self::Schema: ArrowRecord + Record<Tree: CopyColumns<Self::Handles, Self::Threads>>,
    {
        or_panic(self.try_to_batch())
    }

    /// As [`to_batch`](Self::to_batch), with an error for a value out of range.
    fn try_to_batch(self) -> Result<Batch<Self::Schema>, Error>
    where
        Self::Schema: ArrowRecord + Record<Tree: CopyColumns<Self::Handles, Self::Threads>>,
    {
        Batch::of_export(Export::gathered(self, Form::Compact, false)?)
    }
}

impl<S: Source> ToBatch for S {}

impl<R: ExportRecord> Table<R> {
    /// Moves the rows into a record batch. Columns of numbers move with no copy.
    ///
    /// It panics where [`to_record_batch`](ToRecordBatch::to_record_batch) does.
    /// `RecordBatch::try_from` returns that as an error.
    #[track_caller]
    pub fn into_record_batch(self) -> RecordBatch {
        or_panic(RecordBatch::try_from(self))
    }
}

impl<R: ExportRecord> TryFrom<Table<R>> for RecordBatch {
    type Error = Error;
    fn try_from(table: Table<R>) -> Result<Self, Error> {
        Ok(Export::of_table(table, Form::Portable)?.into_record_batch())
    }
}

/// Some rows on their way out, as one array a leaf.
pub struct Export {
    pub leaves: Vec<Leaf>,
    pub arrays: Vec<ArrayRef>,
    pub len: usize,
    /// `None` if the leaves are not those of one record, and nest by their paths.
    assemble: Option<fn(&mut dyn Iterator<Item = ArrayRef>, usize) -> StructArray>,
}

impl Export {
    pub fn of_table<R: ExportRecord>(table: Table<R>, form: Form) -> Result<Self, Error> {
        let len = table.len();
        Self::of_columns::<R>(table.into_parts(), len, form)
    }

    #[cfg(feature = "scan")]
    pub fn of_arrays<R: ExportRecord>(
        arrays: impl Iterator<Item = ArrayRef>,
        len: usize,
        form: Form,
    ) -> Result<Self, Error> {
        let leaves = leaves_of::<R>();
        let arrays = arrays.zip(&leaves).map(|(array, leaf)| leaf.rebuilt(&[array], form)).collect::<Result<_, _>>()?;
        Ok(Self { leaves, arrays, len, assemble: Some(assemble::<R>) })
    }

    #[cfg(all(feature = "scan", feature = "expr"))]
    pub fn of_leaves(leaves: Vec<Leaf>, arrays: Vec<ArrayRef>, len: usize) -> Self {
        Self { leaves, arrays, len, assemble: None }
    }

    fn of_columns<R: ExportRecord>(columns: StorageOf<R>, len: usize, form: Form) -> Result<Self, Error> {
        let (leaves, mut arrays) = (leaves_of::<R>(), Vec::new());
        R::Tree::arrays(columns, form, &mut arrays);
        Ok(Self { arrays: named(arrays, &leaves)?, leaves, len, assemble: Some(assemble::<R>) })
    }

    fn gathered<S: Source>(source: S, form: Form, rebuilds: bool) -> Result<Self, Error>
    where
        S::Schema: ExportRecord + Record<Tree: CopyColumns<S::Handles, S::Threads>>,
    {
        let (rows, handles, mut origins) = (source.__rows(), source.__handles(), Origins::new());
        let gather = Gather::new(&rows, threads_for::<S::Threads>(rows.len()));
        let columns = <S::Schema as Layout>::Tree::copy_or_lend::<S::Density>(&handles, &gather, &mut origins);
        let mut export = Self::of_columns::<S::Schema>(columns, rows.len(), form)?;
        export.take_from(&origins, &gather, rebuilds.then_some(form))?;
        Ok(export)
    }

    /// Fills in the leaves that are arrays already.
    fn take_from(&mut self, origins: &Origins<'_>, gather: &Gather<'_>, form: Option<Form>) -> Result<(), Error> {
        // The columns of one side of a join share their rows, which are worked out once.
        let mut sides: Vec<(&[Renumbering<'_>], Rows, Option<BooleanArray>)> = Vec::new();
        for origin in origins.iter().flatten().filter(|origin| !origin.through.is_empty()) {
            if sides.iter().all(|side| side.0 != origin.through) {
                let (rows, gaps) = follow(gather.rows, &origin.through);
                sides.push((&origin.through, rows, gaps));
            }
        }
        let gathers: Vec<_> = sides.iter().map(|side| (side.0, gather.beside(&side.1), side.2.as_ref())).collect();
        for ((origin, leaf), array) in origins.iter().zip(&self.leaves).zip(&mut self.arrays) {
            let Some(origin) = origin else { continue };
            let side = gathers.iter().find(|side| side.0 == origin.through);
            let origin: &ArrayRef = origin.array.downcast_ref().expect("an origin is an array");
            let taken = take_rows(origin, side.map_or(gather, |side| &side.1)).and_then(|taken| match side {
                Some((.., Some(gaps))) => nullif(&taken, gaps).map_err(Error::of_arrow),
                _ => Ok(taken),
            });
            *array = taken.map_err(|error| error.in_column(&leaf.name()))?;
            if let Some(form) = form {
                *array = leaf.rebuilt(core::slice::from_ref(array), form)?;
            }
        }
        Ok(())
    }

    pub fn into_struct(self) -> StructArray {
        match self.assemble {
            Some(assemble) => assemble(&mut self.arrays.into_iter(), self.len),
            None => nest(self.leaves.iter().zip(self.arrays).collect(), 0, self.len),
        }
    }

    pub fn into_record_batch(self) -> RecordBatch {
        record_batch(self.into_struct())
    }
}

/// The struct of some leaves whose paths agree before `depth`.
fn nest(mut leaves: Vec<(&Leaf, ArrayRef)>, depth: usize, len: usize) -> StructArray {
    let (mut fields, mut children) = (Vec::new(), Vec::new());
    while let Some((leaf, array)) = leaves.first().cloned() {
        let (name, is_flat) = (leaf.path[depth], leaf.path.len() == depth + 1);
        let inside = leaves.extract_if(.., |other| other.0.path[depth] == name).collect();
        let child: ArrayRef = if is_flat { array } else { Arc::new(nest(inside, depth + 1, len)) };
        fields.push(field_with(name, &child, is_flat && leaf.nullable, leaf.meaning));
        children.push(child);
    }
    StructArray::try_new_with_length(fields.into(), children, None, len).expect("the leaves were checked")
}

fn named(arrays: Vec<Result<ArrayRef, Error>>, leaves: &[Leaf]) -> Result<Vec<ArrayRef>, Error> {
    arrays.into_iter().zip(leaves).map(|(array, leaf)| array.map_err(|error| error.in_column(&leaf.name()))).collect()
}

pub fn record_batch(root: StructArray) -> RecordBatch {
    let options = RecordBatchOptions::new().with_row_count(Some(root.len()));
    let schema = Arc::new(Schema::new(root.fields().clone()));
    RecordBatch::try_new_with_options(schema, root.columns().to_vec(), &options).expect("a struct's columns fit it")
}
