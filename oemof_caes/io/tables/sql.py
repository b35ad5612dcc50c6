"""Databases, through SQLAlchemy. No message made here shows a password."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import unquote

from oemof_caes.errors import InputError, import_extra

if TYPE_CHECKING:
    from sqlalchemy import Connection

    from oemof_caes.io.tables.input_table import InputTable

HIDDEN = "***"
_VARIABLE = re.compile(r"\$\{(\w+)\}")
_SECRETS = (
    re.compile(r"(?s)(^[^:/]*:/*[^:/]*:)(.+)(?=@)"),
    re.compile(r"(?i)((?:password|passwd|pwd|token|secret|key)(?:=|%3D))((?:(?!%3B)[^&;])+)"),
)


_READ_ONLY = dict.fromkeys(("postgresql", "mysql", "mariadb"), "START TRANSACTION READ ONLY")
_READ_ONLY |= {"sqlite": "PRAGMA query_only = ON", "oracle": "SET TRANSACTION READ ONLY"}
_TEXT_OR_COMMENT = re.compile(r"""'[^']*'|"[^"]*"|--\s[^\n\r]*|/\*.*?\*/""", re.DOTALL)
# Databases differ in how these open and close a text or comment.
_DIALECT_QUOTING = re.compile(r"(?is)[\\$#`\[{]|--\S|//|q'|/\*M?!|/\*(?:(?!\*/).)*?/\*|\r(?!\n)")
_WRITES = re.compile(
    r"(?i)(?<![a-z_])(into|insert|update|delete|merge|drop|create|alter|truncate|grant|revoke|deny"
    r"|exec|execute|call|commit|rollback|begin|set|use|backup|restore|dbcc|shutdown|kill|copy"
    r"|disable|enable|reconfigure|updatetext|writetext|openquery|openrowset)\b"
)


def hide_password(url: str) -> str:
    """The URL with *** for its password. A reference such as ${DB_PASSWORD} stays."""
    if url.startswith("sqlite:///"):
        return url
    for secret in _SECRETS:
        url = secret.sub(lambda m: m[0] if _VARIABLE.fullmatch(m[2]) else m[1] + HIDDEN, url)
    return url


def sqlite_file(url: str) -> Path | None:
    """The file behind a plain SQLite URL."""
    match = re.fullmatch(r"sqlite(?:\+pysqlite)?:///(?!:memory:|file:)([^?]+)", url)
    return Path(match[1]) if match and not _VARIABLE.search(url) else None


@contextmanager
def connect(url: str, purpose: str) -> Iterator["Connection"]:
    """A connection that commits nothing by itself. ${NAME} is taken from the environment."""
    sqlalchemy = import_extra("sqlalchemy", "sql", purpose)
    shown = hide_password(url)
    secrets = [match[2] for secret in _SECRETS for match in secret.finditer(url)]
    if HIDDEN in secrets:
        raise InputError(
            f"{shown}: the password was left out when this URL was saved. Write ${{NAME}} in its "
            "place, and put it in the environment variable NAME."
        )
    if unset := [name for name in _VARIABLE.findall(url) if name not in os.environ]:
        raise InputError(f"{shown}: the environment variable {unset[0]} is not set.")
    url = _VARIABLE.sub(lambda match: os.environ[match[1]], url)
    secrets += [match[2] for secret in _SECRETS for match in secret.finditer(url)]
    engine = None
    try:
        engine = sqlalchemy.create_engine(url, hide_parameters=True)
        with engine.connect() as connection:
            yield connection
    except InputError:
        raise
    except (sqlalchemy.exc.SQLAlchemyError, ImportError, ValueError, OSError) as error:
        reason = (str(getattr(error, "orig", None) or error).splitlines() or [""])[0]
        for secret in secrets:
            for part in {secret, unquote(secret), *secret.split("@")} - {""}:
                reason = reason.replace(part, HIDDEN)
        remedy = " Install the database's driver." if isinstance(error, ImportError) else ""
        raise InputError(f"{purpose} at {shown} failed: {reason.rstrip('.')}.{remedy}") from None
    finally:
        if engine is not None:
            engine.dispose()


def _check_only_reads(query: str, dialect: str, parameters: Iterable[str], name: str) -> None:
    """One SELECT cannot end the read-only transaction in which it runs."""
    if not re.match(r"(?is)(\s|\(|--[^\n]*\n|/\*.*?\*/)*+(select|with|values|table)\b", query):
        raise InputError(f"{name} must be a SELECT.")
    if dialect == "sqlite":  # its driver runs a single statement
        return
    # Some drivers paste parameters into the text, where one inside quotes would undo them.
    for passage in _TEXT_OR_COMMENT.findall(query):
        if quoted := set(re.findall(r"(?<![:\w\\]):(\w+)", passage)).intersection(parameters):
            raise InputError(f"{name} has :{min(quoted)} in quotes or a comment. Write it bare.")
    code = query if _DIALECT_QUOTING.search(query) else _TEXT_OR_COMMENT.sub(" ", query)
    if ";" in code.rstrip("; \t\r\n"):
        raise InputError(
            f"{name} must be a single SELECT. Remove the ';', or pass a text that holds one "
            "under `parameters`."
        )
    # MySQL writes files with SELECT INTO; others have no read-only transaction to rely on.
    words = {word.lower() for word in _WRITES.findall(code)}
    if writes := words & {"into"} if dialect in _READ_ONLY else words:
        raise InputError(f"{name} must only read, so it cannot hold '{min(writes)}'.")


def query_table(url: str, query: str, parameters: Mapping[str, object]) -> "InputTable":
    """The result of a query whose `:name` placeholders are bound to `parameters`."""
    import pandas as pd

    from oemof_caes import journal
    from oemof_caes.io import limits
    from oemof_caes.io.tables.input_table import frame_table

    name = f"the query on {hide_password(url)}"
    if file := sqlite_file(url):
        if not file.is_file():  # SQLite would create it
            raise InputError(f"There is no database {file}.")
        journal.used_file(file)
    with connect(url, "Reading a series") as connection:
        from sqlalchemy import text

        dialect = connection.dialect.name
        _check_only_reads(query, dialect, parameters, f"The query on {hide_password(url)}")
        if dialect in _READ_ONLY:
            connection.exec_driver_sql(_READ_ONLY[dialect])
        if dialect == "sqlite":
            # SQLite keeps dates as text.
            parameters = {k: str(v) if hasattr(v, "year") else v for k, v in parameters.items()}
        result = connection.execute(text(query), dict(parameters))
        if not result.returns_rows:
            raise InputError(f"The query on {hide_password(url)} must be a SELECT.")
        columns = list(result.keys())
        rows = result.fetchmany(min(limits.ROWS, limits.CELLS // len(columns)) + 1)
    return frame_table(pd.DataFrame(list(map(tuple, rows)), columns=columns, dtype=object), name)
