"""Prints tests/files/corpus.rs: a record for each file of apache/parquet-testing, with a digest of
the values that pyarrow reads. Usage: corpus.py FOLDER"""

import math
import struct
import sys
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

MOST_COLUMNS: int = 24
SIMPLE: dict[str, str] = {
    "bool": "bool", "halffloat": "f16", "float": "f32", "double": "f64", "string": "String", "binary": "Vec<u8>",
    "null": "i32", **{f"int{n}": f"i{n}" for n in (8, 16, 32, 64)}, **{f"uint{n}": f"u{n}" for n in (8, 16, 32, 64)},
}


def rust_type(field: pa.Field) -> str | None:
    """None for structs and maps, which other tests cover."""
    kind: pa.DataType = field.type
    name: str | None = SIMPLE.get(str(kind))
    if pa.types.is_fixed_size_binary(kind):
        name = f"[u8; {kind.byte_width}]"
    elif pa.types.is_decimal(kind):
        name = f"Decimal<{kind.scale}>"
    elif pa.types.is_timestamp(kind):
        name = "TimestampMicros"
    elif pa.types.is_list(kind) and (item := rust_type(kind.value_field)):
        name = f"Vec<{item}>"
    return f"Option<{name}>" if name and field.nullable else name


def spell(value: pa.Scalar) -> str:
    """Mirrors `spell` in tests/files/public.rs."""
    kind: pa.DataType = value.type
    if not value.is_valid:
        return "null"
    if pa.types.is_list(kind):
        return "[" + ",".join(map(spell, value)) + "]"
    if pa.types.is_timestamp(kind):
        return str(value.value)
    plain: object = value.as_py()
    if pa.types.is_floating(kind):
        return "nan" if math.isnan(plain) else struct.pack(">d", plain).hex()
    if isinstance(plain, (str, bytes)):
        return (plain.encode() if isinstance(plain, str) else plain).hex()
    return str(plain).lower()


def digest(columns: list[pa.ChunkedArray]) -> int:
    state: int = 0xCBF29CE484222325
    for byte in "".join(spell(value) + ";" for column in columns for value in column).encode():
        state = (state ^ byte) * 0x100000001B3 % 2**64
    return state


def main(folder: Path) -> None:
    print("// Made by tests/oracle/corpus.py.\n")
    for path in sorted(folder.glob("*.parquet")):
        file: pq.ParquetFile = pq.ParquetFile(path, coerce_int96_timestamp_unit="us")
        fields: list[pa.Field] = [field for field in file.schema_arrow if rust_type(field)]
        fields = fields[:: math.ceil(len(fields) / MOST_COLUMNS) or 1]
        if not fields or path.name == "int96_from_spark.parquet":
            continue
        table: pa.Table = file.read([field.name for field in fields])
        name: str = path.stem.replace(".", "_").replace("-", "_")
        expected: int = digest([table[field.name] for field in fields])
        print(f'file! {{ {name}, "{path.name}", {table.num_rows}, {expected:#018x},')
        for number, field in enumerate(fields):
            print(f'    c{number} "{field.name}": {rust_type(field)},')
        print("}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
