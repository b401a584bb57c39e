"""Checks that pyarrow and Polars read the rows of `every_type` in tests/files/types.rs.
Usage: read_back.py FILE"""

import sys
from datetime import date, datetime, time, timedelta, timezone
from decimal import Decimal

import polars as pl
import pyarrow.parquet as pq

EXPECTED: dict[str, list[object]] = {
    "flag": [True, False],
    "small": [-128, 127],
    "large": [2**64 - 1, 0],
    "size": [7, 8],
    "Body Mass (g)": [None, 1.5],
    "half": [0.5, -2.0],
    "text": ["é", ""],
    "maybe_text": [None, "x"],
    "bytes": [b"\x00\xff", b""],
    "list": [[1, None], []],
    "texts": [None, ["a", "b"]],
    "triple": [[1.0, 2.0, 3.0], [4.0, 5.0, 6.0]],
    "pos": [{"x": 1.0, "y": 2.0}, {"x": 3.0, "y": 4.0}],
    "maybe_pos": [None, {"x": 5.0, "y": 6.0}],
    "path": [[{"x": 7.0, "y": 8.0}], []],
    "day": [date(1969, 12, 31), date(2024, 2, 29)],
    "clock": [time(0, 0, 0), time(23, 59, 59, 999999)],
    "local": [datetime(9999, 12, 31, 3), datetime(1, 1, 1)],
    "instant": [datetime(2013, 1, 1, 10, tzinfo=timezone.utc), None],
    "wait": [timedelta(seconds=-90), timedelta(0)],
    "price": [Decimal("-0.05"), Decimal("19.99")],
}


def main(path: str) -> None:
    readers: dict[str, dict[str, list[object]]] = {
        "pyarrow": pq.read_table(path).to_pydict(),
        "Polars": pl.read_parquet(path).to_dict(as_series=False),
    }
    for reader, found in readers.items():
        if found != EXPECTED:
            sys.exit(f"{reader} read {found}")


if __name__ == "__main__":
    main(sys.argv[1])
