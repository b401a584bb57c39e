//! The steps of a scan with their types erased. Those before the first sort stream, and the rest
//! run on the sorted rows in memory.

use super::chunk::Chunk;
use super::dataset::Dataset;
use super::join::Joiner;
use super::progress::{Listener, Meter};
use super::sort::SortStep;
use super::stream::{AllParts, Chunks, Filter, Sieve, Stream};
use crate::arrow::Error;
use crate::arrow::leaf::Loaded;
use alloc::{boxed::Box, sync::Arc, vec::Vec};
use arrow_array::ArrayRef;

#[derive(Clone)]
pub enum Step<'f> {
    Filter(Filter<'f>),
    Take(usize),
    Sort(Arc<dyn SortStep + 'f>),
}

impl<'f> Step<'f> {
    fn touched(&self) -> &[usize] {
        match self {
            Self::Filter(filter) => &filter.reading.touched,
            Self::Take(_) => &[],
            Self::Sort(sorter) => &sorter.reading().touched,
        }
    }

    fn sieve(&self) -> Result<Sieve<'f>, &(dyn SortStep + 'f)> {
        match self {
            Self::Filter(filter) => Ok(Sieve::Filter(filter.clone())),
            Self::Take(count) => Ok(Sieve::Take((*count).into())),
            Self::Sort(sorter) => Err(&**sorter),
        }
    }
}

#[derive(Clone)]
pub struct Pipeline<'f> {
    pub dataset: Arc<Dataset>,
    pub steps: Vec<Step<'f>>,
    pub listener: Option<Listener<'f>>,
    pub threads: usize,
}

/// A pipeline that has started.
pub enum Running<'f> {
    /// With the chunks of the current part.
    Streaming(AllParts<'f>, Option<Box<Chunks<'f>>>),
    Sorted(Option<Chunk>),
}

impl<'f> Pipeline<'f> {
    /// The steps before the first sort. Its chunks have what the later steps touch, and `wanted`.
    pub fn stream(&self, wanted: &[usize]) -> Stream<'f> {
        let sieves: Vec<_> = self.steps.iter().map_while(|step| step.sieve().ok()).collect();
        let mut wanted: Vec<_> = self.steps[sieves.len()..].iter().flat_map(Step::touched).chain(wanted).collect();
        wanted.sort_unstable();
        wanted.dedup();
        let meter = Meter::new(self.listener.clone(), &self.dataset);
        let wanted = wanted.into_iter().copied().collect();
        Stream { dataset: self.dataset.clone(), meter, sieves, wanted, threads: self.threads }
    }

    /// The run's chunks have the leaves in `wanted`.
    pub fn start(&self, wanted: &[usize]) -> Result<Running<'f>, Error> {
        let stream = Arc::new(self.stream(wanted));
        let [Step::Sort(sorter), later @ ..] = &self.steps[stream.sieves.len()..] else {
            return Ok(Running::Streaming(AllParts::new(&stream), None));
        };
        let limit = if let [Step::Take(count), ..] = later { *count } else { usize::MAX };
        let mut chunk = sorter.gather(&stream, limit)?;
        for step in later {
            match step.sieve() {
                Ok(sieve) => sieve.apply(&mut chunk)?,
                Err(sorter) => sorter.reorder(&mut chunk, self.threads)?,
            }
        }
        Ok(Running::Sorted(Some(chunk)))
    }

    /// As [`Stream::fold`]. After a sort there is one chunk.
    pub fn fold<A: Send>(
        &self,
        wanted: &[usize],
        start: &(dyn Fn() -> A + Sync),
        step: &(dyn Fn(&mut A, Chunk) -> Result<(), Error> + Sync),
        merge: &(dyn Fn(&mut A, A) -> Result<(), Error> + Sync),
    ) -> Result<A, Error> {
        match self.start(wanted)? {
            Running::Streaming(parts, _) => parts.stream.fold(start, step, merge),
            Running::Sorted(chunk) => {
                let mut total = start();
                chunk.into_iter().try_for_each(|chunk| step(&mut total, chunk)).map(|()| total)
            }
        }
    }

    /// Turns each chunk into a value, and merges those in order.
    pub fn reduce<A: Send>(
        &self,
        wanted: &[usize],
        of_chunk: &(dyn Fn(Chunk) -> Result<A, Error> + Sync),
        merge: &(dyn Fn(A, A) -> A + Sync),
    ) -> Result<Option<A>, Error> {
        let add = |total: &mut Option<A>, next: Option<A>| {
            *total = total.take().into_iter().chain(next).reduce(merge);
            Ok(())
        };
        self.fold(wanted, &|| None, &|total, chunk| add(total, Some(of_chunk(chunk)?)), &add)
    }
}

/// The rows of a part, or with `joiners` those of all the parts so far.
#[derive(Default)]
struct Gathered {
    len: usize,
    /// For each chunk, an array for each leaf.
    chunks: Vec<Vec<ArrayRef>>,
    joiners: Vec<Joiner>,
}

impl Pipeline<'_> {
    /// The kept rows of each leaf as one array, and their number.
    pub fn join(&self, wanted: &[usize]) -> Result<(Vec<Loaded>, usize), Error> {
        // With no step, the files say how much room to make, within what their bytes make likely.
        let files = self.dataset.files.iter().filter(|_| self.steps.is_empty());
        let rows = files.map(|file| file.input.likely_rows()).fold(0, u64::saturating_add);
        let expected = rows.min(self.dataset.bytes().saturating_mul(64)).try_into().unwrap_or(0);
        let step = |part: &mut Gathered, chunk: Chunk| {
            part.len += chunk.rows.len();
            part.chunks.push(wanted.iter().map(|leaf| chunk.kept(*leaf)).collect::<Result<_, _>>()?);
            Ok(())
        };
        let merge = |total: &mut Gathered, part: Gathered| {
            total.len += part.len;
            total.joiners.resize_with(wanted.len(), || Joiner::new(expected));
            for arrays in core::mem::take(&mut total.chunks).into_iter().chain(part.chunks) {
                total.joiners.iter_mut().zip(arrays).try_for_each(|(joiner, array)| joiner.push(&array))?;
            }
            Ok(())
        };
        let mut total = self.fold(wanted, &Gathered::default, &step, &merge)?;
        merge(&mut total, Gathered::default())?;
        let leaves = wanted.iter().map(|leaf| &self.dataset.leaves[*leaf]);
        let loaded = leaves.zip(total.joiners).map(|(leaf, joiner)| leaf.load(joiner.finish(leaf)?));
        Ok((loaded.collect::<Result<_, _>>()?, total.len))
    }
}

impl Running<'_> {
    pub fn next(&mut self) -> Result<Option<Chunk>, Error> {
        let (parts, current) = match self {
            Self::Sorted(chunk) => return Ok(chunk.take()),
            Self::Streaming(parts, current) => (parts, current),
        };
        loop {
            if let Some(chunk) = current.as_mut().map(|chunks| chunks.next()).transpose()?.flatten() {
                return Ok(Some(chunk));
            }
            *current = None;
            let Some(chunks) = parts.next() else {
                parts.stream.meter.advance(0);
                return Ok(None);
            };
            *current = Some(Box::new(chunks?));
        }
    }
}
