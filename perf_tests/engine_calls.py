"""Each operation in each query engine, in every way that may be its fastest. Loading the data is not timed."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

import duckdb
import numpy as np
import polars as pl
from numpy.typing import NDArray

Column = NDArray[Any]


@dataclass
class Data:
    keys: Column
    values: Column
    right: Column  # the other side of a join, or the set of a membership test


@dataclass
class Way:
    engine: str
    run: Callable[[], Any]
    columns: Callable[[Any], list[Column]]  # of what `run` returned; not timed


def threads() -> int:
    """Polars takes its number from the environment, and the others follow."""
    return pl.thread_pool_size()


def polars_ways(data: Data) -> dict[str, list[Way]]:
    left = pl.DataFrame({"key": data.keys, "value": data.values}).with_row_index("left").lazy()
    right = pl.DataFrame({"key": data.right}).with_row_index("right").lazy()
    plans = {
        "join": left.join(right, on="key").select("left", "right"),
        "membership": left.select(pl.col("key").is_in(pl.Series(data.right).implode())),
        "count": left.group_by("key").len(),
        "sum": left.group_by("key").agg(pl.col("value").sum()),
    }
    modes: list[Literal["in-memory", "streaming"]] = ["in-memory", "streaming"]
    return {
        name: [
            Way("Polars", partial(plan.collect, engine=mode), lambda frame: [column.to_numpy() for column in frame])
            for mode in modes
        ]
        for name, plan in plans.items()
    }


def duckdb_ways(data: Data) -> dict[str, list[Way]]:
    database = duckdb.connect(config={"threads": threads(), "preserve_insertion_order": False})
    database.execute("SET enable_progress_bar = false")
    for table, columns in [
        ("l", {"id": np.arange(len(data.keys), dtype=np.uint32), "key": data.keys, "value": data.values}),
        ("r", {"id": np.arange(len(data.right), dtype=np.uint32), "key": data.right}),
    ]:
        database.register("source", pl.DataFrame(columns).to_arrow())
        database.execute(f"CREATE TABLE {table} AS FROM source")
    queries = {
        "join": "SELECT l.id AS a, r.id AS b FROM l JOIN r USING (key)",
        "membership": "SELECT id, key IN (SELECT key FROM r) AS found FROM l",
        "count": "SELECT key, count(*) AS n FROM l GROUP BY key",
        "sum": "SELECT key, sum(value) AS total FROM l GROUP BY key",
    }

    def to_arrow(query: str) -> Any:
        return database.sql(query).to_arrow_table()

    def to_table(query: str) -> None:
        database.execute(f"CREATE OR REPLACE TEMP TABLE result AS {query}")

    def columns_of(name: str, table: Any) -> list[Column]:
        columns = [column.to_numpy() for column in (to_arrow("FROM result") if table is None else table)]
        # DuckDB's rows come in any order, so each flag needs its row's number.
        return [columns[1][np.argsort(columns[0])]] if name == "membership" else columns

    return {
        name: [
            Way("DuckDB", run, partial(columns_of, name))
            for run in (
                partial(to_arrow, query),
                partial(to_table, query),
            )
        ]
        for name, query in queries.items()
    }


def numpy_ways(data: Data) -> dict[str, list[Way]]:
    """NumPy has one thread."""

    def join() -> list[Column]:
        order = np.argsort(data.right)
        ordered = data.right[order]
        places = np.minimum(np.searchsorted(ordered, data.keys), len(order) - 1)
        rows = np.flatnonzero(ordered[places] == data.keys)
        return [rows, order[places[rows]]]

    def total() -> list[Column]:
        keys, numbers = np.unique(data.keys, return_inverse=True)
        return [keys, np.bincount(numbers, data.values)]

    runs: dict[str, Callable[[], Any]] = {
        "join": join,
        "membership": lambda: [np.isin(data.keys, data.right)],
        "count": lambda: np.unique(data.keys, return_counts=True),
        "sum": total,
    }
    return {name: [Way("NumPy", run, list)] for name, run in runs.items()}


def all_ways(data: Data) -> dict[str, list[Way]]:
    engines = [polars_ways(data), duckdb_ways(data), numpy_ways(data)]
    return {name: [way for engine in engines for way in engine[name]] for name in engines[0]}


def versions() -> str:
    return f"Polars {pl.__version__}, DuckDB {duckdb.__version__}, NumPy {np.__version__}"
