//! A table as a source.

use crate::combinators::update::SourceMut;
use crate::kernels::sort::Permutation;
use crate::record::columns::Columns;
use crate::record::layout::{Record, SlicesOf, StorageOf};
use crate::table::Table;

super::dense_source!(['a, R: Record] &'a Table<R>, R, SlicesOf<'a, R>, |table| table.slices(), table.len());

impl<'s, R: Record> SourceMut<'s> for &'s mut Table<R> {
    type Row = R;
    type Places = <StorageOf<R> as Columns>::Places<'s>;
    #[inline]
    fn row_count(&self) -> usize {
        self.len()
    }
    #[inline]
    unsafe fn places(&mut self) -> Self::Places {
        let columns: *mut StorageOf<R> = self.columns_mut();
        // SAFETY: the table is borrowed for `'s`, and the caller stops using the places before
        // `self` is used again.
        unsafe { (*columns).places() }
    }
    fn permute(self, order: &Permutation) {
        Table::permute(self, order);
    }
}
