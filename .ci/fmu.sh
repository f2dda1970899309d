#!/bin/bash
# Runs the tests' FMU, in both versions, under es and under FMPy, and compares the outputs.
set -euo pipefail

python -c 'import fmpy' 2>/dev/null || pip install --quiet fmpy
python .ci/fmu.py "${ES:-target/debug/es}"
