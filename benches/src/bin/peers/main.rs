//! Runs every workload on pf and on its peers, in turns, on the same data and threads. It checks
//! that the answers agree, and prints the ratios.
//!
//! `cargo run --release -p pf-benches --bin peers [-- [--alone] [--brief] WORKLOAD..]`
//!
//! A workload is chosen by any part of its `suite: name`, and a choice starts with the suite, as in
//! `text` or `"text: G1"`. `--alone` leaves out the peers, for profiling. `--brief` leaves out the runs
//! on one thread and with freed memory kept.

mod bare;
mod checksum;
mod joins;
mod measure;
mod numbers;
mod python;
mod report;
mod text;
mod text_data;
mod tpch;

use measure::{Bench, Setting};
use report::Line;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

/// Each suite, and whether it runs in every [`Setting`].
const SUITES: [(&str, fn(&mut Bench) -> Outcome<()>, bool); 10] = [
    ("text", text::plain, false),
    ("files", text::files, false),
    ("joins", joins::run, false),
    ("strings", text::strings, false),
    ("nulls", text::nulls, false),
    ("skewed", text::reshaped, false),
    ("sorted", text::reshaped, false),
    ("distinct", text::distinct, false),
    ("tpch", tpch::run, true),
    ("numbers", numbers::run, true),
];

/// Names the suite and the setting of a child process. Each has its own, for a fresh allocator.
const CHILD: &str = "PF_BENCH_CHILD";

fn main() -> Outcome<()> {
    let (flags, chosen): (Vec<_>, Vec<_>) = std::env::args().skip(1).partition(|argument| argument.starts_with("--"));
    let has = |wanted: &str| flags.iter().any(|flag| flag == wanted);
    let folder: PathBuf = Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("target").join("peers");
    if let Ok(child) = std::env::var(CHILD) {
        let (suite, setting) = child.split_once(' ').ok_or("no setting")?;
        let (suite, run, _) = SUITES.into_iter().find(|known| known.0 == suite).ok_or("no such suite")?;
        return run(&mut Bench::new(suite, Setting::ALL[setting.parse::<usize>()?], &folder, chosen, !has("--alone"))?);
    }
    std::fs::create_dir_all(&folder)?;
    if !has("--alone") {
        python::install(&folder)?;
    }

    let mut lines: Vec<Line> = Vec::new();
    println!("{}", report::HEADER);
    for (suite, _, has_settings) in SUITES {
        if !chosen.is_empty() && !chosen.iter().any(|choice| choice.starts_with(suite)) {
            continue;
        }
        let first = lines.len();
        for setting in 0..if has_settings && !has("--brief") { Setting::ALL.len() } else { 1 } {
            for line in run_child(suite, setting)? {
                match lines.iter_mut().find(|known| known.name == line.name) {
                    Some(known) => known.other_settings.push(line),
                    None => lines.push(line),
                }
            }
        }
        lines[first..].iter().for_each(|line| println!("{}", line.markdown()));
    }
    if lines.is_empty() {
        return Err(format!("no workload is chosen by {chosen:?}").into());
    }
    if !has("--alone") {
        std::fs::write(folder.join("performance.svg"), report::chart(&lines)?)?;
        println!("\nTimes are medians in ms. The chart is {}.", folder.join("performance.svg").display());
    }
    Ok(())
}

fn run_child(suite: &str, setting: usize) -> Outcome<Vec<Line>> {
    let mut command = Command::new(std::env::current_exe()?);
    command.args(std::env::args().skip(1)).env(CHILD, format!("{suite} {setting}"));
    let mut child = command.stdout(Stdio::piped()).spawn()?;
    let lines = BufReader::new(child.stdout.take().ok_or("no pipe")?).lines();
    let lines = lines.map(|line| Line::decode(&line?)).collect();
    if child.wait()?.success() { lines } else { Err(format!("the suite `{suite}` failed").into()) }
}
