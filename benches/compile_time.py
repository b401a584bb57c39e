#!/usr/bin/env python3
"""Measures what pf costs the compiler, in CPU time (user and system, of cargo and its children).

Usage: python3 benches/compile_time.py [--runs N] [--only lambdas|cold]
"""

import argparse
import os
import resource
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT: Path = Path(__file__).resolve().parent.parent
PF: str = f'pf = {{ path = "{(ROOT / "pf").as_posix()}" }}'
SERDE: str = 'serde = { version = "1", features = ["derive"] }'
STRUCT: str = "pub struct Row { pub a: f64, pub b: f64, pub c: f64, pub n: u32, pub name: String }"

# The crates cycle through these. `{i}` makes each lambda differ from the others.
USES: list[str] = [
    "xs.countby(pf!($a + $c.powi(2) < {i}.5))",
    "xs.filterby(pf!($n > {i})).len()",
    "xs.sortby(pf!($a * {i}.5 + $b)).len()",
    "xs.map(pf!($name.len() + {i})).len()",
    "rows.iter().filter(pf!($n > {i})).count()",
]


def write_crate(folder: Path, dependency: str, source: str) -> None:
    (folder / "src").mkdir(parents=True, exist_ok=True)
    package: str = '[package]\nname = "measured"\nversion = "0.0.0"\nedition = "2024"'
    (folder / "Cargo.toml").write_text(f"{package}\n[dependencies]\n{dependency}\n[workspace]\n")
    (folder / "src" / "lib.rs").write_text(source)
    if not (folder / "Cargo.lock").exists():
        shutil.copy(ROOT / "Cargo.lock", folder)


def cargo(folder: Path, command: str) -> float:
    """Runs cargo, and gives its CPU time in seconds."""
    environment: dict[str, str] = {
        **os.environ,
        "CARGO_TARGET_DIR": str(folder / "target"),
        "CARGO_INCREMENTAL": "0",
        "RUSTC_WRAPPER": "",
    }
    before: resource.struct_rusage = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(["cargo", command, "--quiet"], cwd=folder, env=environment, check=True)
    after: resource.struct_rusage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def with_lambdas(count: int) -> str:
    """A crate with one lambda in each of `count` functions."""
    functions: list[str] = [
        f"pub fn f{i}(xs: &Table<Row>, rows: &[Row]) -> usize {{ {USES[i % len(USES)].format(i=i)} }}"
        for i in range(count)
    ]
    return "\n".join(["#![allow(unused)]", "use pf::prelude::*;", "#[derive(Record)]", STRUCT, *functions])


def check_time(folder: Path, count: int, runs: int) -> float:
    """The least time to check the crate from scratch, with its dependencies ready."""
    times: list[float] = []
    for _ in range(runs):
        write_crate(folder, PF, with_lambdas(count))
        times.append(cargo(folder, "check"))
    return min(times)


def cold_time(folder: Path, dependency: str, source: str) -> float:
    """The time of a debug build with an empty target folder. Downloads do not count."""
    write_crate(folder, dependency, source)
    cargo(folder, "fetch")
    shutil.rmtree(folder / "target", ignore_errors=True)
    return cargo(folder, "build")


def report(label: str, value: float, limit: float, unit: str, detail: str) -> bool:
    verdict: str = "met" if value <= limit else "MISSED"
    print(f"{label}: {value:.2f}{unit} (at most {limit:g}{unit}: {verdict}; {detail})", flush=True)
    return value <= limit


def measure_lambdas(folder: Path, runs: int) -> bool:
    check_time(folder, 0, 1)
    none: float = check_time(folder, 0, runs)
    hundred: float = check_time(folder, 100, runs)
    thousand: float = check_time(folder, 1000, runs)
    each_ms: float = (thousand - none) / 1000 * 1e3
    totals: str = f"{thousand:.2f} s with 1,000, {none:.2f} s with none"
    cheap: bool = report("cargo check, each pf!", each_ms, 10, " ms", totals)
    linear: bool = report("1,000 lambdas against 100", thousand / hundred, 12, "x", f"{hundred:.2f} s with 100")
    return cheap and linear


def measure_cold(folder: Path, runs: int) -> bool:
    with_serde: str = f"#[derive(serde::Serialize, serde::Deserialize)]\n{STRUCT}"
    pairs: list[tuple[float, float]] = [
        (cold_time(folder / "pf", PF, with_lambdas(len(USES))), cold_time(folder / "serde", SERDE, with_serde))
        for _ in range(runs)
    ]
    ours: float = min(pair[0] for pair in pairs)
    theirs: float = min(pair[1] for pair in pairs)
    return report("cold debug build against serde", ours / theirs, 1.5, "x", f"{ours:.1f} s against {theirs:.1f} s")


def main() -> int:
    parser: argparse.ArgumentParser = argparse.ArgumentParser(description="Measures what pf costs the compiler.")
    parser.add_argument("--runs", type=int, default=3, help="keep the least of this many runs (default 3)")
    parser.add_argument("--only", choices=["lambdas", "cold"], help="run one of the two measurements")
    options: argparse.Namespace = parser.parse_args()
    if options.runs < 1:
        parser.error("--runs must be at least 1")
    met: list[bool] = []
    with tempfile.TemporaryDirectory() as temporary:
        if options.only != "cold":
            met.append(measure_lambdas(Path(temporary) / "lambdas", options.runs))
        if options.only != "lambdas":
            met.append(measure_cold(Path(temporary) / "cold", options.runs))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
