"""Each workload of the `peers` benchmark in Polars and in SQL, under its name in src/bin/peers."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date

import duckdb
import numpy as np
import polars as pl
from polars import col

Engines = dict[str, Callable[[], object]]
database: duckdb.DuckDBPyConnection = duckdb.connect()


def row_totals(answer: pl.DataFrame) -> np.ndarray:
    """Mirrors checksum.rs."""

    def cell(name: str, kind: pl.DataType) -> pl.Expr:
        if kind not in (pl.String, pl.Categorical):
            return (col(name).to_physical() if kind == pl.Date else col(name)).cast(pl.Float64)
        text = col(name).cast(pl.String)
        return text.str.len_bytes() + text.str.slice(2).cast(pl.Float64, strict=False).fill_null(0)

    return answer.select(pl.sum_horizontal(cell(*column) for column in answer.schema.items())).to_series().to_numpy()


def weigh(values: np.ndarray) -> float:
    return float(sum((at + 1) * values[at::7].sum(dtype=np.float64) for at in range(7)))


def ordered(answer: pl.DataFrame) -> float:
    return weigh(row_totals(answer))


def unordered(answer: pl.DataFrame) -> float:
    return float(np.square(row_totals(answer)).sum())


@dataclass
class Workload:
    plan: Callable[[], pl.LazyFrame]
    sql: str
    checksum: Callable[[pl.DataFrame], float] = ordered
    others: Engines = field(default_factory=dict)


def load(table: str, file: str, columns: str = "*") -> pl.LazyFrame:
    """Puts a file in the memory of both engines."""
    database.execute(f"create table {table} as select {columns} from '{file}.parquet'")
    return pl.read_parquet(f"{file}.parquet", columns=None if columns == "*" else columns.split(", ")).rechunk().lazy()


def text(file: str) -> dict[str, Workload]:
    x, details = load("x", file), load("details", "details")
    Plan = Callable[[pl.LazyFrame, pl.LazyFrame], pl.LazyFrame]

    def workload(plan: Plan, sql: str, checksum: Callable[[pl.DataFrame], float] = unordered) -> Workload:
        return Workload(lambda: plan(x, details), sql, checksum)

    def summary(keys: str, sql: str, *columns: pl.Expr) -> tuple[Plan, str]:
        return lambda x, _: x.group_by(keys.split(", ")).agg(columns), f"select {keys}, {sql} from x group by {keys}"

    def join(left: str, right: str) -> tuple[Plan, str]:
        sql = f"select id4, v3, w from x join details on {left} = {right}"
        return lambda x, details: x.join(details, left_on=left, right_on=right).select("id4", "v3", "w"), sql

    one = "id0000012345"
    with_text = {
        "G1": summary("id1", "sum(v1)", pl.sum("v1")),
        "G2": summary("id1, id2", "sum(v1)", pl.sum("v1")),
        "G3": summary("id3", "sum(v1), avg(v3)", pl.sum("v1"), pl.mean("v3")),
        "G7": summary("id3", "max(v1) - min(v2)", pl.max("v1") - pl.min("v2")),
        "G9": summary("id2, id4", "pow(corr(v1, v2), 2)", pl.corr("v1", "v2") ** 2),
        "join on text": join("id3", "name"),
        "count one text": (lambda x, _: x.select((col("id3") == one).sum()), f"select count(*) from x where id3 = '{one}'", ordered),
        "keep 40%, copy 9": (lambda x, _: x.filter(col("v1") > 3), "from x where v1 > 3"),
    }
    others = {
        "G4": summary("id4", "avg(v1), avg(v2), avg(v3)", pl.mean("v1", "v2", "v3")),
        "G5": summary("id6", "sum(v1), sum(v2), sum(v3)", pl.sum("v1", "v2", "v3")),
        "G6": summary("id4, id5", "median(v3), stddev(v3)", pl.median("v3"), pl.std("v3").alias("spread")),
        "G8": (
            lambda x, _: x.group_by("id6").agg(col("v3").top_k(2)).explode("v3"),
            "select id6, unnest(max(v3, 2)) from x group by id6",
        ),
        "G10": summary("id1, id2, id3, id4, id5, id6", "sum(v3), count(*)", pl.sum("v3"), pl.len()),
        "join on an integer": join("id6", "number"),
        "sort, copy 9": (
            lambda x, _: x.sort("id3", "v3", descending=[False, True]),
            "from x order by id3, v3 desc",
            lambda answer: ordered(answer.select("id3", "v3")) + 1e-4 * unordered(answer),
        ),
    }
    workloads = {name: workload(*parts) for name, parts in (with_text | others).items()}
    if file == "text":
        coded = [side.with_columns(col(pl.String).cast(pl.Categorical)).collect().lazy() for side in (x, details)]
        for name, (plan, *_) in with_text.items():
            workloads[name].others["~Polars Categorical"] = lambda plan=plan: plan(*coded).collect()
    return workloads


def strings() -> dict[str, Workload]:
    return {name: Workload(it.plan, it.sql, it.checksum) for name, it in text("text").items()}


def files() -> dict[str, Workload]:
    is_one = col("id1") == "id042"
    return {
        "load Parquet": Workload(lambda: pl.scan_parquet("text.parquet"), "from 'text.parquet'", unordered),
        "load CSV": Workload(lambda: pl.scan_csv("text.csv"), "from 'text.csv'", unordered),
        "2 of 9 CSV columns": Workload(
            lambda: pl.scan_csv("text.csv").filter(is_one).select(pl.sum("v3")),
            "select sum(v3) from 'text.csv' where id1 = 'id042'",
        ),
        "a 1% range, and a sum": Workload(
            lambda: pl.scan_parquet("by-id6.parquet").filter(col("id6").is_between(50_000, 50_999)).select(pl.sum("v3")),
            "select sum(v3) from 'by-id6.parquet' where id6 between 50000 and 50999",
        ),
        "count one text": Workload(
            lambda: pl.scan_parquet("text.parquet").filter(is_one).select(pl.len()),
            "select count(*) from 'text.parquet' where id1 = 'id042'",
        ),
        "G1": Workload(
            lambda: pl.scan_parquet("text.parquet").group_by("id1").agg(pl.sum("v1")),
            "select id1, sum(v1) from 'text.parquet' group by id1",
            unordered,
        ),
    }


def joins() -> dict[str, Workload]:
    x, sides = load("x", "left"), {name: load(name, name) for name in ("small", "medium", "big")}

    def join(side: str, left: str, right: str, how: str = "inner") -> Workload:
        return Workload(
            lambda: x.join(sides[side], left_on=left, right_on=right, how=how, coalesce=False),
            f"from x {how} join {side} on {left} = {right}",
            unordered,
        )

    return {
        "J1": join("small", "id1", "number"),
        "J2": join("medium", "id2", "number"),
        "J3": join("medium", "id2", "number", "left"),
        "J4": join("medium", "id5", "name"),
        "J5": join("big", "id3", "number"),
    }


def tpch() -> dict[str, Workload]:
    wanted = "l_orderkey, l_quantity, l_extendedprice, l_discount, l_tax, l_returnflag, l_linestatus, l_shipdate"
    items, orders, customers = load("lineitem", "lineitem", wanted), load("orders", "orders"), load("customer", "customer")
    price, day = col("l_extendedprice") * (1 - col("l_discount")), date(1995, 3, 15)
    q1 = (
        items.filter(col("l_shipdate") <= date(1998, 9, 2))
        .group_by("l_returnflag", "l_linestatus")
        .agg(
            pl.sum("l_quantity", "l_extendedprice"),
            price.sum().alias("price"),
            (price * (1 + col("l_tax"))).sum().alias("charge"),
            pl.mean("l_quantity", "l_extendedprice", "l_discount").name.prefix("mean_"),
            pl.len(),
        )
        .sort("l_returnflag", "l_linestatus")
    )
    q3 = (
        customers.filter(col("c_mktsegment") == "BUILDING")
        .join(orders.filter(col("o_orderdate") < day), left_on="c_custkey", right_on="o_custkey")
        .join(items.filter(col("l_shipdate") > day), left_on="o_orderkey", right_on="l_orderkey")
        .group_by("o_orderkey", "o_orderdate", "o_shippriority")
        .agg(revenue=price.sum())
        .sort("revenue", "o_orderdate", descending=[True, False])
        .head(10)
    )

    def q6(items: pl.LazyFrame) -> pl.LazyFrame:
        shipped = col("l_shipdate").is_between(date(1994, 1, 1), date(1995, 1, 1), closed="left")
        kept = items.filter(shipped & col("l_discount").is_between(0.05, 0.07) & (col("l_quantity") < 24))
        return kept.select((col("l_extendedprice") * col("l_discount")).sum())

    q1_sql = """select l_returnflag, l_linestatus, sum(l_quantity), sum(l_extendedprice),
        sum(l_extendedprice * (1 - l_discount)), sum(l_extendedprice * (1 - l_discount) * (1 + l_tax)),
        avg(l_quantity), avg(l_extendedprice), avg(l_discount), count(*)
        from lineitem where l_shipdate <= date '1998-09-02' group by all order by 1, 2"""
    q3_sql = """select l_orderkey, sum(l_extendedprice * (1 - l_discount)) as revenue, o_orderdate, o_shippriority
        from customer, orders, lineitem where c_mktsegment = 'BUILDING' and c_custkey = o_custkey
        and l_orderkey = o_orderkey and o_orderdate < date '1995-03-15' and l_shipdate > date '1995-03-15'
        group by all order by revenue desc, o_orderdate limit 10"""
    q6_sql = """select sum(l_extendedprice * l_discount) from {} where l_shipdate >= date '1994-01-01'
        and l_shipdate < date '1995-01-01' and l_discount between 0.05 and 0.07 and l_quantity < 24"""
    return {
        "Q1": Workload(lambda: q1, q1_sql),
        "Q3": Workload(lambda: q3, q3_sql),
        "Q6": Workload(lambda: q6(items), q6_sql.format("lineitem")),
        "Q6 from Parquet": Workload(lambda: q6(pl.scan_parquet("lineitem.parquet")), q6_sql.format("'lineitem.parquet'")),
    }


def numbers() -> dict[str, Workload]:
    xs, flights = load("xs", "floats"), load("flights", "flights")
    four, key = ["a", "b", "c", "d"], col("a") + col("c") * col("c")
    other = ((col("b") - col("d")).abs() < 0.25) & (col("e") * col("f") > 0.1), "abs(b - d) < 0.25 and e * f > 0.1"
    a, c = (column.to_numpy() for column in xs.select("a", "c").collect())
    weights = flights.select(col("delay").fill_null(-99) + 1000 * col("code").str.len_bytes()).collect().to_series()

    def below(limit: float) -> tuple[pl.Expr, str]:
        return key < limit, f"a + c * c < {limit}"

    def count(test: pl.Expr, sql: str) -> Workload:
        return Workload(lambda: xs.select(test.sum()), f"select count(*) from xs where {sql}")

    def kept(test: pl.Expr, sql: str) -> Workload:
        return Workload(lambda: xs.filter(test).select(four), f"select a, b, c, d from xs where {sql}")

    return {
        "count": count(*below(0.83)),
        "count, another predicate": count(*other),
        "map": Workload(lambda: xs.select(key), "select a + c * c from xs"),
        "filter, copy 4": kept(*below(0.83)),
        "filter 1%, copy 4": kept(*below(0.06)),
        "filter 99%, copy 4": kept(*below(1.81)),
        "filter, copy 4, another predicate": kept(*other),
        "sort, order only": Workload(
            lambda: xs.select(key.arg_sort()),
            "select rowid from xs order by a + c * c",
            others={"NumPy": lambda: np.argsort(a + c * c)},
        ),
        "sort, copy 4": Workload(lambda: xs.select(four).sort(key), "select a, b, c, d from xs order by a + c * c"),
        "top 100": Workload(
            lambda: xs.sort(key, descending=True).head(100).select("a"),
            "select a from xs order by a + c * c desc limit 100",
        ),
        "sort by text and option": Workload(
            lambda: flights.select(pl.arg_sort_by("code", "delay", descending=[False, True], nulls_last=True)),
            "select rowid from flights order by code, delay desc nulls last",
            lambda rows: weigh(weights.gather(rows.to_series()).to_numpy()),
        ),
    }


SUITES: dict[str, Callable[[], dict[str, Workload]]] = {
    **{name: lambda name=name: text(name) for name in ("text", "nulls", "skewed", "sorted", "distinct")},
    **{suite.__name__: suite for suite in (strings, files, joins, tpch, numbers)},
}
