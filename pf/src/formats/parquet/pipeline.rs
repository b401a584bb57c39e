//! The steps of a scan with their types erased. Those before the first sort stream, and the rest
//! run on the sorted rows in memory.

use super::Error;
use super::chunk::{Chunk, Footprint};
use super::dataset::Dataset;
use super::progress::{Listener, Meter};
use super::sort::SortStep;
use super::stream::{Chunks, Predicate, Sieve, Stream};
use alloc::{sync::Arc, vec::Vec};

#[derive(Clone)]
pub enum Step<'f> {
    Filter(Footprint, Predicate<'f>),
    Take(usize),
    Sort(Arc<dyn SortStep + 'f>),
}

impl<'f> Step<'f> {
    fn touched(&self) -> &[usize] {
        match self {
            Self::Filter(reading, _) => &reading.touched,
            Self::Take(_) => &[],
            Self::Sort(sorter) => &sorter.reading().touched,
        }
    }

    fn sieve(&self) -> Result<Sieve<'f>, &(dyn SortStep + 'f)> {
        match self {
            Self::Filter(reading, predicate) => Ok(Sieve::Filter(reading.clone(), predicate.clone())),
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
    /// With the number of the next row group, and the chunks of the current one.
    Streaming(Arc<Stream<'f>>, usize, Option<Chunks<'f>>),
    Sorted(Option<Chunk>),
}

/// The leaves that the steps touch, with `wanted`, each once.
pub fn leaves_needed(steps: &[Step<'_>], wanted: &[usize]) -> Vec<usize> {
    let mut leaves: Vec<usize> = steps.iter().flat_map(Step::touched).chain(wanted).copied().collect();
    leaves.sort_unstable();
    leaves.dedup();
    leaves
}

impl<'f> Pipeline<'f> {
    /// The run's chunks have the leaves in `wanted`.
    pub fn start(&self, wanted: &[usize]) -> Result<Running<'f>, Error> {
        let sieves: Vec<Sieve<'f>> = self.steps.iter().map_while(|step| step.sieve().ok()).collect();
        let rest = &self.steps[sieves.len()..];
        let leaves: Vec<usize> = leaves_needed(rest, wanted);
        let meter: Meter<'f> = Meter {
            listener: self.listener.clone(),
            rows_total: self.dataset.rows(),
            rows_done: 0.into(),
            bytes_read: Arc::default(),
        };
        let stream = Arc::new(Stream::new(self.dataset.clone(), sieves, &leaves, meter, self.threads));
        let [Step::Sort(sorter), later @ ..] = rest else { return Ok(Running::Streaming(stream, 0, None)) };
        let limit = if let [Step::Take(count), ..] = later { *count } else { usize::MAX };
        let mut chunk = sorter.gather(&stream, &leaves, limit)?;
        for step in later {
            match step.sieve() {
                Ok(sieve) => sieve.apply(&mut chunk),
                Err(sorter) => sorter.reorder(&mut chunk, self.threads),
            }
        }
        Ok(Running::Sorted(Some(chunk)))
    }

    /// Turns each chunk into a value, and merges those in order.
    pub fn reduce<A: Send>(
        &self,
        wanted: &[usize],
        of_chunk: &(dyn Fn(Chunk) -> Result<A, Error> + Sync),
        merge: &(dyn Fn(A, A) -> A + Sync),
    ) -> Result<Option<A>, Error> {
        let add = |total: &mut Option<A>, next: Option<A>| -> Result<(), Error> {
            *total = total.take().into_iter().chain(next).reduce(merge);
            Ok(())
        };
        match self.start(wanted)? {
            Running::Sorted(chunk) => chunk.map(of_chunk).transpose(),
            Running::Streaming(stream, ..) => stream.fold(&|total, chunk| add(total, Some(of_chunk(chunk)?)), &add),
        }
    }
}

impl<'f> Running<'f> {
    pub fn next(&mut self) -> Result<Option<Chunk>, Error> {
        let (stream, next_group, current): (&Arc<Stream<'f>>, &mut usize, &mut Option<Chunks<'f>>) = match self {
            Self::Sorted(chunk) => return Ok(chunk.take()),
            Self::Streaming(stream, next_group, current) => (stream, next_group, current),
        };
        loop {
            if let Some(chunk) = current.as_mut().map(Chunks::next).transpose()?.flatten() {
                return Ok(Some(chunk));
            }
            *current = None;
            let Some(group) = stream.dataset.groups.get(*next_group) else {
                stream.meter.advance(0);
                return Ok(None);
            };
            *current = Some(Chunks::new(stream, group)?);
            *next_group += 1;
        }
    }
}
