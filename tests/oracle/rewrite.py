"""Works on `x.parquet`, which pf wrote.
Usage: rewrite.py verify FOLDER    checks that pyarrow accepts its checksums, and notices a flipped bit
       rewrite.py rewrite FOLDER   writes its rows again with pyarrow, Polars and DuckDB"""

import io
import os
import sys
from pathlib import Path

import pyarrow.parquet as pq


def verify(path: Path) -> None:
    pq.read_table(path, page_checksum_verification=True)
    data = bytearray(path.read_bytes())
    data[100] ^= 1
    try:
        pq.read_table(io.BytesIO(data), page_checksum_verification=True)
    except OSError as error:
        if "CRC" in str(error):
            return
    sys.exit("pyarrow found no checksum")


def rewrite(path: Path) -> None:
    import duckdb
    import polars as pl

    table = pq.read_table(path)
    small = dict(row_group_size=500, write_batch_size=50, data_page_size=200)
    pq.write_table(table, path.with_stem("pyarrow"), write_page_index=True, store_decimal_as_integer=True, **small)
    pq.write_table(table, path.with_stem("pyarrow-2"), data_page_version="2.0", use_dictionary=False, **small)
    pl.from_arrow(table).write_parquet(path.with_stem("polars"), row_group_size=500, data_page_size=200)
    for version in ["v1", "v2"]:
        target = path.with_stem(f"duckdb-{version}")
        duckdb.sql(f"copy (from '{path}') to '{target}' (row_group_size 2048, parquet_version {version})")


if __name__ == "__main__":
    {"verify": verify, "rewrite": rewrite}[sys.argv[1]](Path(sys.argv[2]) / "x.parquet")
    # pyarrow can abort at a normal exit, if a thread of its reader is still ending.
    os._exit(0)
