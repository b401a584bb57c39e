//! Times one workload on each engine in turns, and checks their answers.

use crate::Outcome;
use crate::python::Python;
use crate::report::Line;
use pf_benches::{keep_freed_memory, median, time, use_one_heap};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

/// Rounds go on for this long, within these counts. One more comes first, to warm up and to check.
const BUDGET: Duration = Duration::from_secs(2);
const ROUNDS: std::ops::RangeInclusive<usize> = 3..=15;
/// A peer is not run again once its best time is this many times the best of another: after the
/// warm-up, and after a timed round.
const HOPELESS: [f64; 2] = [3.0, 1.5];

#[derive(Clone, Copy)]
pub struct Setting {
    pub has_one_thread: bool,
    pub keeps_memory: bool,
}

impl Setting {
    pub const ALL: [Self; 4] = [
        Self { has_one_thread: false, keeps_memory: false },
        Self { has_one_thread: true, keeps_memory: false },
        Self { has_one_thread: false, keeps_memory: true },
        Self { has_one_thread: true, keeps_memory: true },
    ];
}

/// Runs once, and gives the milliseconds. If asked, it also gives a checksum of the answer.
pub type Contender<'d> = Box<dyn Fn(bool) -> (f64, Option<f64>) + 'd>;

pub fn timed<'d, T>(run: impl Fn() -> T + 'd, checksum: impl Fn(T) -> f64 + 'd) -> Contender<'d> {
    Box::new(move |checks| {
        let (milliseconds, answer) = time(&run);
        (milliseconds, checks.then(|| checksum(answer)))
    })
}

/// For what is shown beside a workload, and has another answer.
pub fn unchecked<'d, T>(run: impl Fn() -> T + 'd) -> Contender<'d> {
    Box::new(move |_| (time(&run).0, None))
}

pub struct Bench {
    pub suite: &'static str,
    pub setting: Setting,
    pub folder: PathBuf,
    chosen: Vec<String>,
    has_peers: bool,
    /// Started once the suite has written its files.
    python: Option<Python>,
}

impl Bench {
    pub fn new(
        suite: &'static str,
        setting: Setting,
        folder: &Path,
        chosen: Vec<String>,
        has_peers: bool,
    ) -> Outcome<Self> {
        if setting.keeps_memory {
            use_one_heap();
            if !keep_freed_memory() {
                return Err("keeping freed memory needs glibc; pass --brief".into());
            }
        }
        rayon::ThreadPoolBuilder::new().num_threads(setting.has_one_thread.into()).build_global()?;
        Ok(Self { suite, setting, folder: folder.into(), chosen, has_peers, python: None })
    }

    pub fn python(&mut self) -> Outcome<Option<&mut Python>> {
        if self.has_peers && self.python.is_none() {
            self.python = Some(Python::start(&self.folder, self.suite, rayon::current_num_threads())?);
        }
        Ok(self.python.as_mut())
    }

    pub fn wants(&self, name: &str) -> bool {
        self.chosen.is_empty() || self.chosen.iter().any(|part| format!("{}: {name}", self.suite).contains(part))
    }

    /// `target` is how many times faster than the fastest peer pf should be.
    pub fn run(&mut self, name: &str, target: impl Into<Option<f64>>, pf: Contender<'_>) -> Outcome<()> {
        self.run_beside(name, target, pf, Vec::new())
    }

    /// With contenders in Rust. One whose name starts with `~` is shown beside the result, and is no peer.
    pub fn run_beside<'d>(
        &mut self,
        name: &str,
        target: impl Into<Option<f64>>,
        pf: Contender<'d>,
        mut rust: Vec<(&str, Contender<'d>)>,
    ) -> Outcome<()> {
        if !self.wants(name) {
            return Ok(());
        }
        rust.retain(|(engine, _)| self.has_peers || engine.starts_with('~'));
        rust.insert(0, ("pf", pf));
        let mut python = self.python()?;
        let theirs = python.as_mut().map(|python| python.engines(name)).transpose()?.unwrap_or_default();
        let names = rust.iter().map(|contender| contender.0.to_string()).chain(theirs);
        let mut times: Vec<(String, Vec<f64>)> = names.map(|engine| (engine, Vec::new())).collect();
        let (mut start, mut expected) = (Instant::now(), None);
        for round in 0..=*ROUNDS.end() {
            if round > *ROUNDS.start() && start.elapsed() > BUDGET {
                break;
            }
            let least = |times: &[f64]| times.iter().copied().fold(f64::INFINITY, f64::min);
            let is_peer = |engine: &str| engine != "pf" && !engine.starts_with('~');
            let best = times.iter().filter(|it| is_peer(&it.0)).map(|it| least(&it.1)).fold(f64::INFINITY, f64::min);
            for (at, (engine, times)) in times.iter_mut().enumerate() {
                if times.len() < round || is_peer(engine) && least(times) > best * HOPELESS[usize::from(round > 1)] {
                    continue;
                }
                let (milliseconds, checksum) = match rust.get(at) {
                    Some((_, run)) => run(round == 0),
                    None => python.as_mut().ok_or("no Python")?.run(name, engine, round == 0)?,
                };
                if let Some(found) = checksum
                    && let expected = *expected.get_or_insert(found)
                    && (found.is_nan() || (found - expected).abs() > 1e-10 * expected.abs())
                {
                    return Err(format!("{name}: {engine} gives {found}, and pf gives {expected}").into());
                }
                times.push(milliseconds);
            }
            start = if round == 0 { Instant::now() } else { start };
        }
        let settled = |mut times: Vec<f64>| median(times.split_off(usize::from(times.len() > 1)));
        self.report(name, target.into(), times.into_iter().map(|(engine, times)| (engine, settled(times))).collect());
        Ok(())
    }

    /// pf's figure comes first.
    pub fn report(&self, name: &str, target: Option<f64>, engines: Vec<(String, f64)>) {
        let line = Line { name: format!("{}: {name}", self.suite), target, engines, other_settings: Vec::new() };
        println!("{}", line.encode());
    }
}
