#!/bin/bash
# Solves random switching and stiff equations with es and with SciPy, and compares the states.
set -euo pipefail

python -c 'import scipy' 2>/dev/null || pip install --quiet scipy
python .ci/equations.py "${ES:-target/debug/es}" "$@"
