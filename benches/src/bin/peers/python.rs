//! Polars and DuckDB, in a Python process that waits for its turn.

use crate::Outcome;
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};

const BENCHES: &str = env!("CARGO_MANIFEST_DIR");

/// Makes an environment with the pinned wheels, and gives its interpreter.
pub fn install(folder: &Path) -> Outcome<PathBuf> {
    let (environment, python): (PathBuf, PathBuf) = (folder.join("python"), folder.join("python/bin/python"));
    let is_made: bool =
        python.exists() || Command::new("python3").args(["-m", "venv"]).arg(environment).status()?.success();
    let pip: [&str; 7] = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-r", "requirements.txt"];
    match is_made && Command::new(&python).args(pip).current_dir(BENCHES).status()?.success() {
        true => Ok(python),
        false => Err("cannot install Polars and DuckDB; this needs python3 with venv".into()),
    }
}

pub struct Python {
    process: Child,
    answers: BufReader<ChildStdout>,
}

impl Python {
    pub fn start(python: &Path, folder: &Path, threads: usize) -> Outcome<Self> {
        let mut command: Command = Command::new(python);
        command.arg(Path::new(BENCHES).join("peers.py")).arg(folder).arg(threads.to_string());
        let mut process: Child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        Ok(Self { answers: BufReader::new(process.stdout.take().ok_or("no pipe")?), process })
    }

    /// Each engine's name, milliseconds and checksum.
    pub fn run(&mut self, workload: &str) -> Outcome<Vec<(String, (f64, f64))>> {
        writeln!(self.process.stdin.as_ref().ok_or("no pipe")?, "{workload}")?;
        let mut line: String = String::new();
        self.answers.read_line(&mut line)?;
        let engine = |entry: &str| -> Option<(String, (f64, f64))> {
            let (name, figures): (&str, &str) = entry.split_once('=')?;
            let (milliseconds, checksum): (&str, &str) = figures.split_once(':')?;
            Some((name.into(), (milliseconds.parse().ok()?, checksum.parse().ok()?)))
        };
        line.trim()
            .split(' ')
            .map(engine)
            .collect::<Option<_>>()
            .ok_or_else(|| format!("peers.py failed on {workload}").into())
    }
}

impl Drop for Python {
    fn drop(&mut self) {
        // Waiting closes its input, which ends it.
        let _: std::io::Result<_> = self.process.wait();
    }
}
