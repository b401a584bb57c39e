"""Has pandas, Polars and DuckDB read the partitioned folder `sales` of tests/files/folders.rs, and write their own.
Usage: folders.py exchange FOLDER"""

import sys
from datetime import date, datetime

import duckdb
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.dataset as ds
import pyarrow.parquet as pq

SALES = [(1, 2023, "Oslo"), (2, 2024, "São Paulo"), (3, 2024, None), (4, 2024, "a/b")]
KEYS = ["year", "city", "day", "time", "open", "rate"]
ROWS = pa.table(
    {
        "id": [1, 2, 3, 4, 5],
        "year": pa.array([2023, 2024, 2024, None, -4], pa.int32()),
        "city": ["Oslo", "São Paulo", "a/b=c%20+", None, "007"],
        "day": [date(2024, 2, 29)] * 4 + [date(1969, 12, 31)],
        "time": [datetime(2024, 3, 1, 12, 30, 5, 250000)] * 4 + [datetime(2024, 3, 1)],
        "open": [True, False, True, False, True],
        "rate": [1.5, -0.25, 2.0, 1e-7, 1e21],
    }
)


def check_sales(sales: str) -> None:
    frame = pd.read_parquet(sales, partitioning=ds.partitioning(flavor="hive"))
    found = {
        "pandas": [(row.id, row.year, None if pd.isna(row.city) else row.city) for row in frame.itertuples()],
        "Polars": pl.read_parquet(sales).select("id", "year", "city").rows(),
        "DuckDB": duckdb.execute("select id, year, city from read_parquet(?)", [f"{sales}/**/*.parquet"]).fetchall(),
    }
    for reader, rows in found.items():
        if sorted(rows) != SALES:
            sys.exit(f"{reader} read {rows}")


def main(folder: str) -> None:
    check_sales(f"{folder}/sales")
    pq.write_table(ROWS, f"{folder}/whole.parquet")
    ROWS.to_pandas().to_parquet(f"{folder}/pandas", partition_cols=KEYS)
    pl.from_arrow(ROWS).write_parquet(f"{folder}/polars", partition_by=KEYS)
    duckdb.from_arrow(ROWS).write_parquet(f"{folder}/duckdb", partition_by=KEYS)


if __name__ == "__main__":
    main(sys.argv[2])
