//! Streams row groups through filters and `take`s.
//!
//! The steps fall into stages. Each stage decodes the leaves that it is first to need, for the
//! rows that the stages before it kept, and carries on what later stages need of its own.

use super::Error;
use super::chunk::{Chunk, Footprint, join};
use super::dataset::{DataFile, Dataset, Group};
use super::decode::{BATCH, Decoder};
use super::file::CountedFile;
use super::progress::Meter;
use crate::arrow::__engine::Loads;
use crate::arrow::leaf::Loaded;
use crate::kernels::bits::Ones;
use crate::kernels::rows::Rows;
use crate::kernels::threads::spread;
use alloc::{boxed::Box, sync::Arc, vec, vec::Vec};
use arrow_array::{Array, ArrayRef};
use core::sync::atomic::{AtomicUsize, Ordering};

pub type Predicate<'f> = Arc<dyn Fn(&Loads<'_>, &Rows) -> Vec<u64> + Send + Sync + 'f>;

/// A step that needs no row but the one at hand.
pub enum Sieve<'f> {
    Filter(Footprint, Predicate<'f>),
    /// The number of rows that may still pass.
    Take(AtomicUsize),
}

impl Sieve<'_> {
    pub fn apply(&self, chunk: &mut Chunk) {
        chunk.rows = match self {
            Self::Filter(reading, predicate) => chunk.rows.keep(predicate(&chunk.loads(reading), &chunk.rows)),
            Self::Take(left) => {
                let rows = chunk.rows.take(left.load(Ordering::Relaxed));
                left.fetch_sub(rows.len(), Ordering::Relaxed);
                rows
            }
        };
    }

    fn is_spent(&self) -> bool {
        matches!(self, Self::Take(left) if left.load(Ordering::Relaxed) == 0)
    }
}

#[derive(Default)]
struct Stage<'f> {
    /// The leaves that earlier stages hand over.
    carried: Vec<usize>,
    decoded: Vec<usize>,
    sieves: Vec<Sieve<'f>>,
}

/// One run over a dataset.
pub struct Stream<'f> {
    pub dataset: Arc<Dataset>,
    pub meter: Meter<'f>,
    stages: Vec<Stage<'f>>,
    pub threads: usize,
}

impl<'f> Stream<'f> {
    /// Its chunks have the leaves in `wanted`.
    pub fn new(
        dataset: Arc<Dataset>,
        sieves: Vec<Sieve<'f>>,
        wanted: &[usize],
        meter: Meter<'f>,
        threads: usize,
    ) -> Self {
        let must_go_in_order = sieves.iter().any(|sieve| matches!(sieve, Sieve::Take(_)));
        let mut stages: Vec<Stage<'f>> = vec![Stage::default()];
        for sieve in sieves {
            if let Sieve::Filter(reading, _) = &sieve {
                provide(&mut stages, &reading.touched);
            }
            stages.last_mut().expect("there is a stage").sieves.push(sieve);
        }
        provide(&mut stages, wanted);
        Self { dataset, meter, stages, threads: if must_go_in_order { 1 } else { threads } }
    }

    /// Whether a `take` at or after this stage has all its rows.
    fn is_spent(&self, stage: usize) -> bool {
        self.stages[stage..].iter().flat_map(|stage| &stage.sieves).any(Sieve::is_spent)
    }

    /// Folds the chunks of each row group, then merges the groups in order. So the result does not
    /// depend on the threads.
    pub fn fold<A: Default + Send>(
        self: &Arc<Self>,
        step: &(dyn Fn(&mut A, Chunk) -> Result<(), Error> + Sync),
        merge: &dyn Fn(&mut A, A) -> Result<(), Error>,
    ) -> Result<A, Error> {
        let fold_group = |group: &Group| -> Result<A, Error> {
            let (mut folded, mut chunks): (A, Chunks<'f>) = (A::default(), Chunks::new(self, group)?);
            while let Some(chunk) = chunks.next()? {
                step(&mut folded, chunk)?;
            }
            Ok(folded)
        };
        let mut total: A = A::default();
        // Waves bound the results that wait for their turn.
        for wave in self.dataset.groups.chunks(if self.threads > 1 { 16 * self.threads } else { 1 }) {
            if self.is_spent(0) {
                break;
            }
            for folded in spread(wave.iter().collect(), &fold_group) {
                merge(&mut total, folded?)?;
            }
        }
        self.meter.advance(0);
        Ok(total)
    }
}

/// Makes the last stage have these leaves. It starts a new stage to decode any after a sieve.
fn provide(stages: &mut Vec<Stage<'_>>, leaves: &[usize]) {
    let source = |stages: &[Stage<'_>], leaf: &usize| stages.iter().position(|stage| stage.decoded.contains(leaf));
    let is_sieved: bool = stages.last().is_some_and(|stage| !stage.sieves.is_empty());
    if is_sieved && leaves.iter().any(|leaf| source(stages, leaf).is_none()) {
        stages.push(Stage::default());
    }
    for leaf in leaves {
        let Some(first) = source(stages, leaf) else {
            stages.last_mut().expect("there is a stage").decoded.push(*leaf);
            continue;
        };
        for stage in stages[first + 1..].iter_mut().filter(|stage| !stage.carried.contains(leaf)) {
            stage.carried.push(*leaf);
        }
    }
}

/// Some rows of a row group, on their way through one stage.
struct Window {
    rows: Rows,
    /// The positions in `rows` of the latest chunk.
    start: usize,
    end: usize,
    carried: Vec<ArrayRef>,
    decoders: Vec<Decoder>,
}

/// The chunks that one stage gives for one row group.
pub struct Chunks<'f> {
    stream: Arc<Stream<'f>>,
    group: Group,
    stage: usize,
    /// One for each leaf that the stage decodes.
    files: Vec<CountedFile>,
    upstream: Option<Box<Self>>,
    window: Window,
}

impl<'f> Chunks<'f> {
    pub fn new(stream: &Arc<Stream<'f>>, group: &Group) -> Result<Self, Error> {
        let DataFile { path, version, .. } = &stream.dataset.parts[group.part];
        let open = || -> Result<Self, Error> {
            let file = CountedFile::reopen(path, *version, stream.meter.bytes_read.clone())?;
            let stage = |stage: usize, upstream: Option<Box<Self>>| Self {
                stream: stream.clone(),
                group: group.clone(),
                stage,
                files: stream.stages[stage].decoded.iter().map(|_| file.for_column()).collect(),
                upstream,
                window: Window { rows: Rows::First(0), start: 0, end: 0, carried: Vec::new(), decoders: Vec::new() },
            };
            let mut first = stage(0, None);
            first.open_window(Rows::First(group.rows.len()), Vec::new())?;
            Ok((1..stream.stages.len()).fold(first, |earlier, at| stage(at, Some(Box::new(earlier)))))
        };
        open().map_err(|error| error.in_file(path))
    }

    pub fn next(&mut self) -> Result<Option<Chunk>, Error> {
        self.advance().map_err(|error| error.in_file(&self.stream.dataset.parts[self.group.part].path))
    }

    fn advance(&mut self) -> Result<Option<Chunk>, Error> {
        if self.stream.is_spent(self.stage) || (self.window.end == self.window.rows.len() && !self.refill()?) {
            return Ok(None);
        }
        let (stream, window) = (&self.stream, &mut self.window);
        let stage = &stream.stages[self.stage];
        let len = BATCH.min(window.rows.len() - window.end);
        (window.start, window.end) = (window.end, window.end + len);
        let locate = |error: Error| error.map_row(|at| self.group.rows.start + window.rows.at(window.start + at));

        let mut leaves: Vec<Option<Loaded>> = stream.dataset.leaves.iter().map(|_| None).collect();
        for (&number, array) in stage.carried.iter().zip(&window.carried) {
            leaves[number] = Some(stream.dataset.leaves[number].load(array.slice(window.start, len)).map_err(locate)?);
        }
        for (&number, decoder) in stage.decoded.iter().zip(&mut window.decoders) {
            let leaf: &crate::arrow::leaf::Leaf = &stream.dataset.leaves[number];
            let array: Result<ArrayRef, Error> = decoder.next(leaf, len).map_err(|error| error.in_column(&leaf.name()));
            leaves[number] = Some(array.and_then(|array| leaf.load(array)).map_err(locate)?);
        }
        let mut chunk = Chunk { leaves, len, rows: Rows::First(len) };
        stage.sieves.iter().for_each(|sieve| sieve.apply(&mut chunk));
        if self.stage == 0 {
            stream.meter.advance(len);
        }
        Ok(Some(chunk))
    }

    /// Runs the stages before this one until they have kept a window's worth. False at the end.
    fn refill(&mut self) -> Result<bool, Error> {
        let Some(upstream) = &mut self.upstream else { return Ok(false) };
        let carried = &self.stream.stages[self.stage].carried;
        // Carried values take memory, and each window costs a walk over the page headers before it.
        let most: usize = if carried.is_empty() { usize::MAX } else { (4 * BATCH).max(self.group.rows.len() / 16) };
        let mut parts: Vec<Vec<ArrayRef>> = vec![Vec::new(); carried.len()];
        let (mut words, mut count): (Vec<u64>, usize) = (Vec::new(), 0);
        self.window.carried.clear();
        self.window.decoders.clear();
        while count < most
            && let Some(chunk) = upstream.next()?
        {
            if chunk.rows.len() > 0 {
                count += chunk.rows.len();
                upstream.window.mark(&chunk, &mut words);
                for (parts, leaf) in parts.iter_mut().zip(carried) {
                    parts.push(chunk.kept(*leaf)?);
                }
            }
        }
        if count == 0 {
            return Ok(false);
        }
        words.resize(self.group.rows.len().div_ceil(64), 0);
        let joined = |(parts, leaf): (Vec<ArrayRef>, &usize)| join(&self.stream.dataset.leaves[*leaf], &parts);
        let carried: Vec<ArrayRef> = parts.into_iter().zip(carried).map(joined).collect::<Result<_, Error>>()?;
        let is_whole = count == self.group.rows.len();
        self.open_window(if is_whole { Rows::First(count) } else { Rows::Masked(Arc::new(words), count) }, carried)?;
        Ok(true)
    }

    fn open_window(&mut self, rows: Rows, carried: Vec<ArrayRef>) -> Result<(), Error> {
        let decoders: Vec<Decoder> = (self.stream.stages[self.stage].decoded.iter().zip(&self.files))
            .map(|(leaf, file)| {
                Decoder::new(&self.stream.dataset, &self.group, file, *leaf, &rows)
                    .map_err(|error| error.in_column(&self.stream.dataset.leaves[*leaf].name()))
            })
            .collect::<Result<_, Error>>()?;
        self.window = Window { rows, start: 0, end: 0, carried, decoders };
        Ok(())
    }
}

impl Window {
    /// Sets the bits, among the row group's, of the rows that the latest chunk kept.
    fn mark(&self, chunk: &Chunk, words: &mut Vec<u64>) {
        let kept: Vec<u64> = chunk.kept_words();
        let Rows::Masked(selection, _) = &self.rows else {
            words.resize(self.start / 64, 0);
            return words.extend(kept);
        };
        words.resize(selection.len(), 0);
        for (at, row) in Ones::new(selection, self.start).take(chunk.len).enumerate() {
            words[row / 64] |= (kept[at / 64] >> (at % 64) & 1) << (row % 64);
        }
    }
}
