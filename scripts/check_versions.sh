#!/usr/bin/env bash
# Runs the quick tests on the lowest version that setup.cfg declares of each library.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
sed -nE '/^test =/q; s/^ +([A-Za-z0-9._-]+)(\[.*\])?>=([0-9.]+).*/\1==\3/p' setup.cfg >"$work/lowest.txt"
uv venv --quiet --seed --python "$(command -v python3)" "$work/venv"
uv pip install --quiet --python "$work/venv" --constraints "$work/lowest.txt" --editable ".[test]"
# Old libraries use what Python, and their own newer dependencies, have since deprecated.
"$work/venv/bin/pytest" -n 2 -W ignore::DeprecationWarning "$@"
