//! Streams the parts of files through filters and `take`s, a batch at a time.
//!
//! A leaf is decoded when a step first needs it, and only for the rows that are still kept.

use super::chunk::{Chunk, Footprint};
use super::condition::Condition;
use super::dataset::{DataFile, Dataset, repeat};
use super::format::{BATCH, FilePart, FileParts, Request, Span};
use super::ordered::fold_in_order;
use super::prefilter::Prefilter;
use super::progress::Meter;
use crate::arrow::__engine::Loads;
use crate::arrow::Error;
use crate::kernels::rows::Rows;
use alloc::{boxed::Box, sync::Arc, vec, vec::Vec};
use core::ops::Range;
use core::sync::atomic::{AtomicUsize, Ordering};

/// Gives one bit for each of the rows.
pub type Predicate<'f> = dyn Fn(&Loads<'_>, &Rows) -> Result<Vec<u64>, Error> + Send + Sync + 'f;

#[derive(Clone)]
pub struct Filter<'f> {
    pub reading: Footprint,
    pub predicate: Arc<Predicate<'f>>,
    /// Every row that the predicate keeps satisfies it.
    pub condition: Condition,
}

/// A step that needs no row but the one at hand.
pub enum Sieve<'f> {
    Filter(Filter<'f>),
    /// The number of rows that may still pass.
    Take(AtomicUsize),
}

impl Sieve<'_> {
    pub fn apply(&self, chunk: &mut Chunk) -> Result<(), Error> {
        chunk.rows = match self {
            Self::Filter(filter) => chunk.rows.keep((filter.predicate)(&chunk.loads(&filter.reading), &chunk.rows)?),
            Self::Take(left) => {
                let rows = chunk.rows.take(left.load(Ordering::Relaxed));
                left.fetch_sub(rows.len(), Ordering::Relaxed);
                rows
            }
        };
        Ok(())
    }

    fn touched(&self) -> &[usize] {
        match self {
            Self::Filter(filter) => &filter.reading.touched,
            Self::Take(_) => &[],
        }
    }
}

/// One run over a dataset.
pub struct Stream<'f> {
    pub dataset: Arc<Dataset>,
    pub meter: Meter<'f>,
    pub sieves: Vec<Sieve<'f>>,
    /// The leaves that its chunks have.
    pub wanted: Vec<usize>,
    pub threads: usize,
}

impl<'f> Stream<'f> {
    /// Whether a `take` has all its rows.
    fn is_spent(&self) -> bool {
        self.sieves.iter().any(|sieve| matches!(sieve, Sieve::Take(left) if left.load(Ordering::Relaxed) == 0))
    }

    /// The leaves that the result and the sieves from this one on need, ascending.
    pub fn needed_from(&self, sieve: usize) -> Vec<usize> {
        let mut leaves: Vec<_> = self.sieves[sieve..].iter().flat_map(Sieve::touched).chain(&self.wanted).collect();
        leaves.sort_unstable();
        leaves.dedup();
        leaves.into_iter().copied().collect()
    }

    /// What to ask of a file, or `None` if no row of it can be kept.
    pub fn request(&self, file: &DataFile) -> Option<Request> {
        // A `take` counts the rows that reach it, so the filters after one may skip nothing.
        let filters = self.sieves.iter().map_while(|sieve| match sieve {
            Sieve::Filter(filter) => Some(filter),
            Sieve::Take(_) => None,
        });
        let condition = Condition::All(filters.clone().map(|filter| filter.condition.clone()).collect());
        let request = self.dataset.request(file, &self.needed_from(0), &condition, &self.meter.bytes_read)?;
        let mut is_reached = true;
        for filter in filters {
            let ask = || self.keeps_constants(filter, file);
            // The filters before it may drop every row of this file, and it may count on that.
            let answer = if is_reached { ask() } else { super::quiet::catch(ask).ok().flatten() };
            if answer == Some(false) {
                return None;
            }
            is_reached &= answer.is_some();
        }
        Some(request)
    }

    /// The filter's answer for every row of a file, if it touches only what they all share.
    fn keeps_constants(&self, filter: &Filter<'_>, file: &DataFile) -> Option<bool> {
        filter.reading.touched.first().filter(|_| file.input.rows() != Some(0))?;
        let mut chunk = Chunk::new(self.dataset.leaves.len(), 1);
        for &leaf in &filter.reading.touched {
            chunk.leaves[leaf] = Some(self.dataset.leaves[leaf].load(file.constants[leaf].clone()?).ok()?);
        }
        Some((filter.predicate)(&chunk.loads(&filter.reading), &chunk.rows).ok()? == [1])
    }

    /// Folds the chunks of each part into a state of its own, and merges those in order. So the
    /// result does not depend on the threads.
    pub fn fold<A: Send>(
        self: &Arc<Self>,
        start: &(dyn Fn() -> A + Sync),
        step: &(dyn Fn(&mut A, Chunk) -> Result<(), Error> + Sync),
        merge: &(dyn Fn(&mut A, A) -> Result<(), Error> + Sync),
    ) -> Result<A, Error> {
        let fold_part = |chunks: Result<Chunks<'f>, Error>| {
            let (mut chunks, mut folded) = (chunks?, start());
            while let Some(chunk) = chunks.next()? {
                step(&mut folded, chunk).map_err(|error| chunks.locate(error))?;
            }
            Ok(folded)
        };
        let must_go_in_order = self.sieves.iter().any(|sieve| matches!(sieve, Sieve::Take(_)));
        let threads = if must_go_in_order { 1 } else { self.threads };
        let total = fold_in_order(AllParts::new(self), threads, start(), &fold_part, merge)?;
        self.meter.advance(0);
        Ok(total)
    }
}

/// The parts of every file, in order. It ends after an error.
pub struct AllParts<'f> {
    pub stream: Arc<Stream<'f>>,
    next_file: usize,
    current: Option<FileParts>,
}

impl<'f> AllParts<'f> {
    pub fn new(stream: &Arc<Stream<'f>>) -> Self {
        Self { stream: stream.clone(), next_file: 0, current: None }
    }

    fn next_part(&mut self) -> Result<Option<Box<dyn FilePart>>, Error> {
        while !self.stream.is_spent() {
            if let Some(part) = self.current.as_mut().and_then(Iterator::next) {
                return part.map(Some);
            }
            self.current = None;
            let Some(file) = self.stream.dataset.files.get(self.next_file) else { break };
            self.next_file += 1;
            match self.stream.request(file) {
                Some(request) => self.current = Some(file.input.clone().parts(request)?),
                None => self.stream.meter.advance(file.input.rows().unwrap_or(0)),
            }
        }
        Ok(None)
    }
}

impl<'f> Iterator for AllParts<'f> {
    type Item = Result<Chunks<'f>, Error>;
    fn next(&mut self) -> Option<Self::Item> {
        let part = self.next_part().transpose()?;
        let (stream, file) = (self.stream.clone(), self.next_file - 1);
        if part.is_err() {
            (self.current, self.next_file) = (None, stream.dataset.files.len());
        }
        let part = part.map_err(|error| error.in_file(&stream.dataset.files[file].path));
        let prefilters = stream.sieves.iter().map(|_| Prefilter::default()).collect();
        Some(part.map(|part| Chunks {
            prefilters,
            stream,
            file,
            part,
            span: None,
            start: 0,
            end: 0,
            origins: Rows::First(0),
        }))
    }
}

/// The chunks of one part. None is empty.
pub struct Chunks<'f> {
    stream: Arc<Stream<'f>>,
    file: usize,
    part: Box<dyn FilePart>,
    span: Option<Span>,
    /// The part's rows in the latest batch.
    start: usize,
    end: usize,
    /// For each row of the latest chunk, its place in that batch.
    origins: Rows,
    /// One for each sieve.
    prefilters: Vec<Prefilter>,
}

impl Chunks<'_> {
    pub fn next(&mut self) -> Result<Option<Chunk>, Error> {
        self.advance().map_err(|error| self.locate(error))
    }

    /// Gives an error about a row of the latest chunk its place in the file.
    pub fn locate(&self, error: Error) -> Error {
        let in_part = |row| self.start + if row < self.origins.len() { self.origins.at(row) } else { 0 };
        self.part.locate(error.map_row(in_part)).in_file(&self.stream.dataset.files[self.file].path)
    }

    fn advance(&mut self) -> Result<Option<Chunk>, Error> {
        while !self.stream.is_spent() {
            let span = match &mut self.span {
                Some(span) => span,
                unopened => unopened.insert(self.part.open()?),
            };
            let passed = self.end;
            let later = &span.candidates[span.candidates.partition_point(|range| range.end <= passed)..];
            let Some(next) = later.first() else {
                self.end = span.rows;
                if passed < span.rows {
                    self.stream.meter.advance((span.rows - passed) as u64);
                }
                break;
            };
            self.start = next.start.max(passed) / BATCH * BATCH;
            self.end = span.rows.min(self.start + BATCH);
            self.origins = rows_within(later, self.start..self.end);
            let chunk = self.sift()?;
            self.stream.meter.advance((self.end - passed) as u64);
            if chunk.is_some() {
                return Ok(chunk);
            }
        }
        Ok(None)
    }

    /// Takes a batch through the sieves, for as long as it has a row left.
    fn sift(&mut self) -> Result<Option<Chunk>, Error> {
        let stream = self.stream.clone();
        let mut chunk = Chunk::new(stream.dataset.leaves.len(), self.origins.len());
        for (at, sieve) in stream.sieves.iter().enumerate() {
            self.provide(&mut chunk, sieve.touched(), at)?;
            if let Sieve::Filter(filter) = sieve {
                self.prefilters[at].apply(
                    &mut chunk,
                    &filter.reading.touched,
                    &filter.condition,
                    &stream.dataset.leaves,
                );
            }
            sieve.apply(&mut chunk)?;
            if chunk.rows.len() == 0 {
                return Ok(None);
            }
        }
        self.provide(&mut chunk, &stream.wanted, stream.sieves.len())?;
        Ok(Some(chunk))
    }

    /// Makes the chunk have these leaves. Before it decodes any, it lets go of the rows that were dropped.
    fn provide(&mut self, chunk: &mut Chunk, wanted: &[usize], sieve: usize) -> Result<(), Error> {
        let Dataset { leaves, files } = &*self.stream.dataset;
        if chunk.rows.len() < chunk.len && wanted.iter().any(|leaf| chunk.leaves[*leaf].is_none()) {
            let mut kept = Chunk::new(leaves.len(), chunk.rows.len());
            self.origins = self.origins.keep(chunk.kept_words());
            for leaf in self.stream.needed_from(sieve).into_iter().filter(|leaf| chunk.leaves[*leaf].is_some()) {
                kept.leaves[leaf] = Some(leaves[leaf].load(chunk.kept(leaf)?)?);
            }
            *chunk = kept;
        }
        for &leaf in wanted {
            if chunk.leaves[leaf].is_none() {
                let array = match &files[self.file].supplied[leaf] {
                    Some(value) => repeat(value, chunk.len),
                    None => self.part.read(leaf, self.start, &self.origins),
                };
                let array = array.map_err(|error| error.in_column(&leaves[leaf].name()))?;
                chunk.leaves[leaf] = Some(leaves[leaf].load(array)?);
            }
        }
        Ok(())
    }
}

/// The rows of a batch that lie in the ranges, counted from its start.
fn rows_within(ranges: &[Range<usize>], batch: Range<usize>) -> Rows {
    if ranges[0].start <= batch.start && batch.end <= ranges[0].end {
        return Rows::First(batch.len());
    }
    let mut words = vec![0; batch.len().div_ceil(64)];
    for range in ranges.iter().take_while(|range| range.start < batch.end) {
        for row in range.start.saturating_sub(batch.start)..range.end.min(batch.end) - batch.start {
            words[row / 64] |= 1 << (row % 64);
        }
    }
    Rows::First(batch.len()).keep(words)
}
