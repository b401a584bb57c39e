//! Runs every workload on pf and on its peers, in turns, on the same data and threads. It checks
//! that the answers agree, and prints the ratios.
//!
//! `cargo run --release -p pf-benches --bin peers [-- [--alone] WORKLOAD..]`
//!
//! A workload is chosen by any part of its name. `--alone` leaves out the peers, for profiling.

mod bare;
mod data;
mod python;
mod report;
mod workloads;

use data::Data;
use pf_benches::{keep_freed_memory, median, use_one_heap};
use python::Python;
use report::Line;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use workloads::{Contender, Workload};

type Outcome<T> = Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// Rounds go on for this long, within these counts. One more comes first, to warm up.
const BUDGET: Duration = Duration::from_secs(5);
const ROUNDS: std::ops::Range<usize> = 3..15;

fn measure(workload: &Workload<'_>, mut python: Option<&mut Python>) -> Outcome<Line> {
    let mut times: BTreeMap<String, Vec<f64>> = BTreeMap::new();
    let start: Instant = Instant::now();
    for round in (0..=ROUNDS.end).take_while(|round: &usize| *round <= ROUNDS.start || start.elapsed() < BUDGET) {
        let (milliseconds, expected): (f64, f64) = (workload.pf)();
        let mut results: Vec<(String, (f64, f64))> = vec![("pf".into(), (milliseconds, expected))];
        if let Some(python) = &mut python {
            results.extend(workload.peers.iter().map(|(name, run): &(&str, Contender<'_>)| (name.to_string(), run())));
            results.extend(python.run(workload.name)?);
        }
        results.extend(workload.bare.as_ref().map(|run: &Contender<'_>| ("bare".into(), (run().0, expected))));
        for (engine, (milliseconds, checksum)) in results {
            if checksum.is_nan() || (checksum - expected).abs() > 1e-10 * expected.abs() {
                return Err(format!("{}: {engine} gives {checksum}, and pf gives {expected}", workload.name).into());
            }
            times.entry(engine).or_default().extend((round > 0).then_some(milliseconds));
        }
    }
    let mut medians: BTreeMap<String, f64> =
        times.into_iter().map(|(engine, times): (String, Vec<f64>)| (engine, median(times))).collect();
    let (pf, bare): (f64, Option<f64>) = (medians.remove("pf").ok_or("pf ran")?, medians.remove("bare"));
    Ok(Line { name: workload.name, target: workload.target, pf, bare, engines: medians.into_iter().collect() })
}

fn main() -> Outcome<()> {
    use_one_heap();
    let mut chosen: Vec<String> = std::env::args().skip(1).collect();
    let is_alone: bool = chosen.extract_if(.., |argument: &mut String| argument == "--alone").count() > 0;
    let is_chosen =
        |workload: &Workload<'_>| chosen.is_empty() || chosen.iter().any(|part: &String| workload.name.contains(part));
    let folder: PathBuf = Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("target").join("peers");
    std::fs::create_dir_all(&folder)?;
    let interpreter: Option<PathBuf> = (!is_alone).then(|| python::install(&folder)).transpose()?;
    let data: Data = Data::new(&folder)?;
    if !workloads::all(&data).iter().any(is_chosen) {
        return Err(format!("no workload's name contains any of {chosen:?}").into());
    }

    let mut counts: Vec<usize> = vec![1, std::thread::available_parallelism()?.get()];
    counts.dedup();
    let mut runs: Vec<(String, Vec<Line>)> = Vec::new();
    for allocator in ["the default allocator", "freed memory kept"] {
        if allocator == "freed memory kept" && !keep_freed_memory() {
            break;
        }
        for &threads in &counts {
            let title: String = format!("{threads} thread{}, {allocator}", if threads == 1 { "" } else { "s" });
            println!("\n### {title}\n\n{}", report::HEADER);
            let mut python: Option<Python> =
                interpreter.as_ref().map(|path: &PathBuf| Python::start(path, &folder, threads)).transpose()?;
            let lines: Outcome<Vec<Line>> = on_pool(threads, || {
                (workloads::all(&data).iter().filter(|workload: &&Workload<'_>| is_chosen(workload)))
                    .map(|workload: &Workload<'_>| {
                        measure(workload, python.as_mut()).inspect(|line: &Line| println!("{}", line.markdown()))
                    })
                    .collect()
            })?;
            runs.push((title, lines?));
        }
    }
    if !is_alone {
        std::fs::write(folder.join("performance.svg"), report::chart(&runs)?)?;
        println!("\nTimes are medians in ms. The chart is {}.", folder.join("performance.svg").display());
    }
    Ok(())
}

fn on_pool<T: Send>(threads: usize, run: impl FnOnce() -> T + Send) -> Outcome<T> {
    Ok(rayon::ThreadPoolBuilder::new().num_threads(threads).build()?.install(run))
}
