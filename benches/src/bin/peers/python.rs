//! Polars, DuckDB and NumPy, in a Python process that waits for its turn.

use crate::Outcome;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};

const BENCHES: &str = env!("CARGO_MANIFEST_DIR");

/// Makes an environment with the pinned wheels.
pub fn install(folder: &Path) -> Outcome<()> {
    let (environment, python) = (folder.join("python"), folder.join("python/bin/python"));
    let is_made = python.exists() || Command::new("python3").args(["-m", "venv"]).arg(environment).status()?.success();
    let pip = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-r", "requirements.txt"];
    match is_made && Command::new(&python).args(pip).current_dir(BENCHES).status()?.success() {
        true => Ok(()),
        false => Err("cannot install Polars and DuckDB; this needs python3 with venv".into()),
    }
}

pub struct Python {
    process: Child,
    answers: BufReader<ChildStdout>,
}

impl Python {
    pub fn start(folder: &Path, suite: &str, threads: usize) -> Outcome<Self> {
        let mut command = Command::new(folder.join("python/bin/python"));
        command.arg(Path::new(BENCHES).join("peers.py")).arg(folder).arg(suite).arg(threads.to_string());
        let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        Ok(Self { answers: BufReader::new(process.stdout.take().ok_or("no pipe")?), process })
    }

    pub fn ask(&mut self, question: &[&str]) -> Outcome<Vec<String>> {
        writeln!(self.process.stdin.as_ref().ok_or("no pipe")?, "{}", question.join("\t"))?;
        let mut line = String::new();
        match self.answers.read_line(&mut line)? {
            0 => Err(format!("peers.py failed on {question:?}").into()),
            _ => Ok(line.trim().split('\t').map(String::from).collect()),
        }
    }

    pub fn engines(&mut self, workload: &str) -> Outcome<Vec<String>> {
        self.ask(&["engines", workload])
    }

    /// The milliseconds, and if asked the checksum.
    pub fn run(&mut self, workload: &str, engine: &str, checks: bool) -> Outcome<(f64, Option<f64>)> {
        let figures = self.ask(&[if checks { "check" } else { "time" }, workload, engine])?;
        Ok((figures[0].parse()?, figures.get(1).map(|checksum| checksum.parse()).transpose()?))
    }
}

impl Drop for Python {
    fn drop(&mut self) {
        // Waiting closes its input, which ends it.
        _ = self.process.wait();
    }
}
