"""YAML in and out: plain data only, within limits, with errors that name the line."""

import io
import re
import warnings
from collections.abc import Mapping
from pathlib import Path, PurePath
from typing import Any

from ruamel.yaml import YAML, events, nodes
from ruamel.yaml.constructor import ConstructorError, DuplicateKeyError, SafeConstructor
from ruamel.yaml.error import MarkedYAMLError, YAMLError

from oemof_caes.errors import InputError
from oemof_caes.io import limits
from oemof_caes.io.files import check_size, decode, read_bytes

_REMEDIES = {
    "'\\t'": "Indent with spaces, not with tabs.",
    "escape": "Write a Windows path with / or in single quotes.",
    "mapping values are not allowed": "Check the indentation, and quote text that holds ': '.",
    "could not find expected ':'": "Write 'key: value', with a space after the colon.",
    "expected <block end>": "Check the indentation.",
    "another document": "Keep one document in the file: remove the '---'.",
    "constructor for the tag": "Only plain values are read: remove the tag.",
}


class _Constructor(SafeConstructor):
    """Gives a line number to values such as 2024-02-30, which look valid and are not."""

    def construct_object(self, node: nodes.Node, deep: bool = False) -> object:
        try:
            return super().construct_object(node, deep)
        except (ValueError, KeyError, OverflowError) as error:
            problem = f"'{str(node.value)[:40]}' is not a valid value: {error}"
            raise ConstructorError(None, None, problem, node.start_mark) from None


def read_yaml(path: str | Path) -> dict[str, Any]:
    """The keys and values of a YAML file."""
    path = Path(path)
    text = decode(read_bytes(path, limits.YAML_BYTES), str(path))
    # Text pasted from a web page is indented with no-break spaces.
    text = re.sub(r"(?m)^[ \xa0]+|(?<=[:-])\xa0", lambda spaces: " " * len(spaces[0]), text)
    data = _load(re.sub(r"(?m)[ \t]+$", "", text), str(path))
    if data is None:
        raise InputError(f"{path} is empty.")
    if not isinstance(data, dict):
        raise InputError(f"{path} must hold lines of the form 'key: value'.")
    return data


def parse_value(text: str, where: str = "value") -> Any:
    """One YAML value, such as `8`, `2024-01-01` or `[1, 2]`. `where` names it in messages."""
    check_size(len(text), limits.YAML_BYTES, where)
    return _load(text, where)


def dump_yaml(data: object) -> str:
    """YAML text that reads back as `data`, with keys in their order and paths as text."""
    yaml = YAML(typ="safe", pure=True)
    yaml.default_flow_style = False
    yaml.sort_base_mapping_type_on_output = False  # type: ignore[assignment]
    yaml.width = 4096
    yaml.indent(mapping=2, sequence=4, offset=2)
    text = io.StringIO()
    yaml.dump(_plain(data), text)
    return text.getvalue()


def _plain(value: object) -> object:
    if isinstance(value, Mapping):
        return {_plain(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, PurePath):
        return value.as_posix()
    return value.tolist() if hasattr(value, "tolist") else value


def _load(text: str, where: str) -> object:
    yaml = YAML(typ="safe", pure=True)
    yaml.Constructor = _Constructor
    try:
        _check_limits(text, where)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about style, such as an anchor that is used again
            return yaml.load(text)
    except MarkedYAMLError as error:
        raise InputError(_describe(error, where)) from None
    except (YAMLError, TypeError, AssertionError) as error:
        position = getattr(error, "position", None)
        line = "" if position is None else f", line {text.count(chr(10), 0, position) + 1}"
        raise InputError(f"{where}{line}: not valid YAML: {str(error).splitlines()[0]}") from None


def _describe(error: MarkedYAMLError, where: str) -> str:
    mark = error.problem_mark or error.context_mark
    problem = str(error.problem or error.context)
    if isinstance(error, DuplicateKeyError):
        key = re.search(r'duplicate key "(.*?)"', problem)
        problem = f"the key '{key[1] if key else '<<'}' appears twice. Keep one of them"
    elif error.context_mark and error.context_mark.line != mark.line:
        problem += f" ({error.context} from line {error.context_mark.line + 1})"
    remedy = next((remedy for sign, remedy in _REMEDIES.items() if sign in problem), "")
    return f"{where}, line {mark.line + 1}: {problem}. {remedy}".rstrip()


def _check_limits(text: str, where: str) -> None:
    """Measure the document from its events, before any alias is expanded."""
    anchors: dict[str, tuple[int, int]] = {}  # values and depth
    opened: list[list[Any]] = []  # anchor, values before it, deepest level inside it
    count = 0
    for event in YAML(typ="safe", pure=True).parse(text):
        place = f"{where}, line {event.start_mark.line + 1}"
        depth = len(opened)
        if isinstance(event, events.CollectionStartEvent):
            depth += 1
            opened.append([event.anchor, count, depth])
            count += 1
        elif isinstance(event, events.CollectionEndEvent):
            anchor, before, depth = opened.pop()
            anchors[anchor] = (count - before, depth - len(opened))
        elif isinstance(event, events.AliasEvent):
            if any(event.anchor == anchor for anchor, _, _ in opened):
                raise InputError(f"{place}: the alias *{event.anchor} contains itself.")
            values, levels = anchors.get(event.anchor, (1, 0))
            count, depth = count + values, depth + levels
        elif isinstance(event, events.ScalarEvent):
            count += 1
        if opened:
            opened[-1][2] = max(opened[-1][2], depth)
        if depth > limits.YAML_DEPTH:
            raise InputError(f"{place}: nested deeper than the limit of {limits.YAML_DEPTH}.")
        if count > limits.YAML_VALUES:
            raise InputError(
                f"{place}: more than the limit of {limits.YAML_VALUES:,} values, aliases included."
            )
