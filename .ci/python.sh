#!/bin/bash
# Builds the wheel, installs it in the active environment, and tests what was installed.
set -euo pipefail
cd bindings/python
wheels=$(mktemp -d)
trap 'rm -rf "$wheels"' EXIT

python -m pip install --quiet maturin mypy pytest numpy scipy gest-api
cargo fmt --check
maturin build --quiet --profile dev --out "$wheels"
cargo clippy --quiet -- -D warnings
python -m pip install --quiet --force-reinstall --no-deps "$wheels"/matched_es-*-abi3-*.whl

python -m pytest --quiet
python -m mypy --strict python/matched_es ../../benches/python/ask_tell.py
python -m mypy.stubtest matched_es._native
