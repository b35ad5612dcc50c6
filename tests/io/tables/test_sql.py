"""Reading never changes a database. The tests start their own PostgreSQL, on a local socket."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import pandas as pd
import pytest
import sqlalchemy

from oemof_caes.errors import InputError
from oemof_caes.io.export import export_tables
from oemof_caes.io.series.source import SeriesSource
from oemof_caes.io.tables import sql

SELECT = "SELECT time, price FROM spot"


@pytest.fixture(scope="module")
def postgres():
    found = [shutil.which("pg_ctl"), *map(str, Path("/usr/lib/postgresql").glob("*/bin/pg_ctl"))]
    if not (pg_ctl := next(filter(None, found), None)) or os.name != "posix":
        pytest.skip("PostgreSQL is not installed")
    user = "postgres" if os.geteuid() == 0 else None  # it refuses to run as root
    with tempfile.TemporaryDirectory() as folder:  # a socket's path must be short
        if user:
            shutil.chown(folder, user)

        def control(*arguments):
            command = [pg_ctl, "-s", "-D", f"{folder}/data", *arguments]
            subprocess.run(command, check=True, user=user, cwd=folder, timeout=120)

        control("initdb", "-o", "--no-sync -A trust -U tester -E UTF8 --no-locale")
        control("start", "-l", f"{folder}/log", "-o", f"-F -k {folder} -c listen_addresses=''")
        try:
            yield f"postgresql+psycopg://tester@/postgres?host={folder}"
        finally:
            control("stop", "-m", "immediate")


def execute(url, *statements):
    engine = sqlalchemy.create_engine(url)
    with engine.begin() as connection:
        results = [connection.exec_driver_sql(statement) for statement in statements]
        rows = results[-1].all() if results[-1].returns_rows else None
    engine.dispose()
    return rows


@pytest.fixture(params=["sqlite", pytest.param("postgres", marks=pytest.mark.slow)])
def url(request, tmp_path):
    own = request.param == "sqlite"
    url = f"sqlite:///{tmp_path}/a.db" if own else request.getfixturevalue("postgres")
    execute(
        url,
        "DROP TABLE IF EXISTS spot",
        "CREATE TABLE spot (time TIMESTAMP WITH TIME ZONE, price NUMERIC)",
        "INSERT INTO spot VALUES ('2025-10-26 02:00+02:00', 1.5), ('2025-10-26 02:00+01:00', 2)",
    )
    return url


@pytest.mark.parametrize(
    "query",
    [
        f"{SELECT};\n",
        f"-- day-ahead; hourly\n{SELECT} WHERE 'a;b' <> :zone /* never delete; */",
        f"WITH copy AS ({SELECT}) SELECT * FROM copy",
    ],
)
def test_queries_that_read(url, query):
    series = SeriesSource(url=url, query=query, parameters={"zone": "x'; --"}).read()
    assert (list(series), list(series.index.tz_convert("UTC").hour)) == ([1.5, 2], [0, 1])


@pytest.mark.parametrize(
    "query",
    [
        "DROP TABLE spot; COMMIT; SELECT 1",
        "SELECT 1; COMMIT; DROP TABLE spot; COMMIT",
        "SELECT E'\\''; COMMIT; DROP TABLE spot; COMMIT; --'",
        "SELECT $$'$$; COMMIT; DROP TABLE spot; COMMIT; --'",
        "SELECT 1 /* /* */ ' */; COMMIT; DROP TABLE spot; COMMIT; --'",
        "SELECT ':zone'",
        "WITH gone AS (DELETE FROM spot RETURNING *) SELECT * FROM gone",
        "WITH one AS (SELECT 1) DELETE FROM spot RETURNING *",
        "SELECT * INTO other FROM spot",
        "VACUUM",
    ],
)
def test_queries_that_write_are_refused(url, query):
    with pytest.raises(InputError):
        SeriesSource(url=url, query=query, parameters={"zone": "; DROP TABLE spot; --"}).read()
    assert execute(url, "SELECT count(*) FROM spot") == [(2,)]


@pytest.mark.slow
@pytest.mark.parametrize("option", ["", "&autocommit=true"])
def test_what_a_rollback_would_not_undo_is_refused_too(postgres, option):
    execute(postgres, "CREATE SEQUENCE IF NOT EXISTS counter")
    with pytest.raises(InputError, match="read-only transaction"):
        SeriesSource(url=postgres + option, query="SELECT now(), nextval('counter')").read()
    assert execute(postgres, "SELECT is_called FROM counter") == [(False,)]


@pytest.mark.parametrize("query", ["SELECT 1 DROP TABLE spot COMMIT", "SELECT 1EXEC('x')"])
def test_a_database_without_read_only_transactions_gets_no_word_that_writes(query):
    with pytest.raises(InputError, match="must only read"):
        sql._check_only_reads(query, "mssql", [], "The query")


@pytest.mark.slow
def test_an_export_refuses_names_that_postgresql_would_cut(postgres):
    export_tables({"cases": pd.DataFrame({"x" * 63: [1]})}, postgres)
    for tables in ({"cases": pd.DataFrame({"ü" * 32: [2]})}, {"c" * 59: pd.DataFrame({"x": [2]})}):
        with pytest.raises(InputError, match="longer than the 63 bytes"):
            export_tables(tables, postgres)
    assert execute(postgres, "SELECT * FROM caes_cases") == [(1,)]
