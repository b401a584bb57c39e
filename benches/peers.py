"""Runs workloads in Polars, DuckDB and NumPy for the `peers` benchmark. Usage: peers.py FOLDER SUITE THREADS

It answers each line in with one line out. Both have tabs between their parts:

    engines WORKLOAD        the engines that run it
    time WORKLOAD ENGINE    the milliseconds
    check WORKLOAD ENGINE   the milliseconds and a checksum
    peak                    the megabytes that Polars takes to load the Parquet file
"""

import os
import sys
import time
from pathlib import Path

FOLDER, SUITE, THREADS = sys.argv[1:]
os.environ["POLARS_MAX_THREADS"] = THREADS
os.chdir(FOLDER)
sys.dont_write_bytecode = True

import numpy as np  # noqa: E402
import polars as pl  # noqa: E402
from workloads import SUITES, Engines, Workload, database  # noqa: E402


def memory(line: str) -> float:
    return int(Path("/proc/self/status").read_text().split(line)[1].split()[0]) / 1e3


def peak() -> float:
    Path("/proc/self/clear_refs").write_text("5")
    before = memory("VmRSS:")
    pl.read_parquet("text.parquet")
    return memory("VmHWM:") - before


def engines(workload: Workload) -> Engines:
    return {
        "Polars": lambda: workload.plan().collect(engine="in-memory"),
        "Polars streaming": lambda: workload.plan().collect(engine="streaming"),
        "DuckDB": lambda: database.sql(workload.sql).to_arrow_table(),
        **workload.others,
    }


def main() -> None:
    database.execute(f"set threads = {THREADS}; set enable_progress_bar = false")
    workloads = SUITES[SUITE]()
    for line in sys.stdin:
        command, *names = line.rstrip("\n").split("\t")
        if command == "peak":
            print(peak(), flush=True)
            continue
        name = names[0].removesuffix(", by `Expr`").removesuffix(", to a batch")
        runs = engines(workloads[name])
        if command == "engines":
            print(*(engine for engine in runs if name == names[0] or engine not in workloads[name].others), sep="\t", flush=True)
            continue
        start = time.perf_counter()
        answer = runs[names[1]]()
        figures = [1e3 * (time.perf_counter() - start)]
        if command == "check":
            figures.append(workloads[name].checksum(pl.DataFrame({"row": answer} if isinstance(answer, np.ndarray) else answer)))
        del answer
        print(*figures, sep="\t", flush=True)


if __name__ == "__main__":
    main()
