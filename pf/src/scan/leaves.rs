//! Runs a scan for some leaves of its record, which are chosen at run time.

use super::explain::Explanation;
use super::steps::Scan;
use crate::arrow::__engine::Loaded;
use crate::arrow::{ArrowRecord, Error};
use alloc::vec::Vec;
use arrow_array::ArrayRef;

impl<R: ArrowRecord> Scan<'_, R> {
    /// As [`to_batch`](Self::to_batch), with the number of rows.
    pub(crate) fn load_leaves(&self, leaves: &[usize]) -> Result<(Vec<Loaded>, usize), Error> {
        self.pipeline.join(&self.reading(leaves.into()).touched)
    }

    pub(crate) fn explain_leaves(&self, leaves: &[usize]) -> Explanation {
        Explanation::new(&self.pipeline.stream(&self.reading(leaves.into()).touched))
    }

    /// As [`batches`](Self::batches): an array for each leaf, and the number of rows.
    pub(crate) fn each_chunk(
        &self,
        leaves: &[usize],
        sink: &mut dyn FnMut(Vec<ArrayRef>, usize) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let wanted = self.reading(leaves.into()).touched;
        let mut run = self.pipeline.start(&wanted)?;
        while let Some(chunk) = run.next()? {
            if chunk.rows.len() > 0 {
                sink(wanted.iter().map(|leaf| chunk.kept(*leaf)).collect::<Result<_, _>>()?, chunk.rows.len())?;
            }
        }
        Ok(())
    }
}
