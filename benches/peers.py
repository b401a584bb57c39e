"""Runs workloads in Polars and DuckDB for the `peers` benchmark. Usage: peers.py FOLDER THREADS

Each line in names a workload. Each line out has `engine=milliseconds:checksum` for every engine.
"""

import os
import sys
import time
from collections.abc import Callable

FOLDER: str = sys.argv[1]
os.environ["POLARS_MAX_THREADS"] = sys.argv[2]

import duckdb  # noqa: E402
import numpy as np  # noqa: E402
import polars as pl  # noqa: E402
from polars import col  # noqa: E402

FOUR: list[str] = ["a", "b", "c", "d"]
LINEITEM: str = f"{FOLDER}/lineitem.parquet"
SALE: list[str] = ["l_quantity", "l_extendedprice", "l_discount", "l_shipdate"]
KEY: pl.Expr = col("a") + col("c") * col("c")
Q6: str = """select sum(l_extendedprice * l_discount) from {} where l_shipdate >= date '1994-01-01'
    and l_shipdate < date '1995-01-01' and l_discount between 0.05 and 0.07 and l_quantity < 24"""

xs: pl.LazyFrame = pl.read_parquet(f"{FOLDER}/floats.parquet").rechunk().lazy()
flights: pl.DataFrame = pl.read_parquet(f"{FOLDER}/flights.parquet").rechunk()
sales: pl.LazyFrame = pl.read_parquet(LINEITEM, columns=SALE).rechunk().lazy()
flight_keys: np.ndarray = (flights["delay"].fill_null(-99) + 1000 * flights["code"].str.len_bytes()).to_numpy()
database: duckdb.DuckDBPyConnection = duckdb.connect(config={"threads": sys.argv[2]})
database.execute(f"""set enable_progress_bar = false;
    create table xs as from '{FOLDER}/floats.parquet';
    create table flights as from '{FOLDER}/flights.parquet';
    create table sales as select {", ".join(SALE)} from '{LINEITEM}'""")


def q6(items: pl.LazyFrame) -> pl.LazyFrame:
    shipped: pl.Expr = col("l_shipdate").is_between(pl.date(1994, 1, 1), pl.date(1995, 1, 1), closed="left")
    kept: pl.LazyFrame = items.filter(shipped & col("l_discount").is_between(0.05, 0.07) & (col("l_quantity") < 24))
    return kept.select((col("l_extendedprice") * col("l_discount")).sum())


def filtered(limit: float) -> tuple[Callable[[], pl.LazyFrame], str]:
    return lambda: xs.filter(KEY < limit).select(FOUR), f"select a, b, c, d from xs where a + c * c < {limit}"


WORKLOADS: dict[str, tuple[Callable[[], pl.LazyFrame], str]] = {
    "count": (lambda: xs.select((KEY < 0.83).sum()), "select count(*) from xs where a + c * c < 0.83"),
    "map": (lambda: xs.select(KEY), "select a + c * c from xs"),
    "filter, copy 4": filtered(0.83),
    "filter 1%, copy 4": filtered(0.06),
    "filter 99%, copy 4": filtered(1.81),
    "sort, order only": (lambda: xs.select(KEY.arg_sort()), "select rowid from xs order by a + c * c"),
    "sort, copy 4": (lambda: xs.select(FOUR).sort(KEY), "select a, b, c, d from xs order by a + c * c"),
    "top 100": (
        lambda: xs.sort(KEY, descending=True).head(100).select("a"),
        "select a from xs order by a + c * c desc limit 100",
    ),
    "sort by text and option": (
        lambda: flights.lazy().select(pl.arg_sort_by("code", "delay", descending=[False, True], nulls_last=True)),
        "select rowid from flights order by code, delay desc nulls last",
    ),
    "Q6 in memory": (lambda: q6(sales), Q6.format("sales")),
    "Q6 from Parquet": (lambda: q6(pl.scan_parquet(LINEITEM)), Q6.format(f"'{LINEITEM}'")),
    "count, other expression": (
        lambda: xs.select((((col("b") - col("d")).abs() < 0.25) & (col("e") * col("f") > 0.1)).sum()),
        "select count(*) from xs where abs(b - d) < 0.25 and e * f > 0.1",
    ),
    "sort, skewed key": (
        lambda: xs.select((col("b") / (col("d") * col("d"))).arg_sort()),
        "select rowid from xs order by b / (d * d)",
    ),
}


def checksum(name: str, answer: pl.DataFrame) -> float:
    """Mirrors `weigh` in workloads.rs."""
    columns: list[np.ndarray] = [column.to_numpy() for column in answer]
    if name == "sort by text and option":
        columns = [flight_keys[columns[0]]]
    weights: np.ndarray = np.resize(np.arange(1.0, 8.0), len(answer))
    return float(sum((weights * column).sum() for column in columns))


def measure(name: str, run: Callable[[], object]) -> str:
    start: float = time.perf_counter()
    answer: object = run()
    milliseconds: float = 1e3 * (time.perf_counter() - start)
    return f"{milliseconds}:{checksum(name, pl.DataFrame(answer))}"


def main() -> None:
    for line in sys.stdin:
        name: str = line.strip()
        plan, sql = WORKLOADS[name]
        engines: dict[str, Callable[[], object]] = {
            "Polars/in-memory": lambda: plan().collect(engine="in-memory"),
            "Polars/streaming": lambda: plan().collect(engine="streaming"),
            "DuckDB": lambda: database.sql(sql).to_arrow_table(),
        }
        print(*(f"{engine}={measure(name, run)}" for engine, run in engines.items()), flush=True)


if __name__ == "__main__":
    main()
