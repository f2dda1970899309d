#!/bin/bash
# Runs es against EPICS base's softIoc and against pymodbus, on the loopback interface only.
# Arguments go to pytest.
set -euo pipefail

if [ -z "${EPICS_BASE:-}" ]; then
    export EPICS_BASE="$PWD/target/epics-base/epics"
    if [ ! -d "$EPICS_BASE" ]; then
        conda=$(command -v micromamba || command -v mamba || command -v conda) ||
            { echo "set EPICS_BASE, or install micromamba or conda" >&2; exit 1; }
        "$conda" create -q -y -p "$PWD/target/epics-base" --override-channels -c conda-forge epics-base
    fi
fi
python -c 'import pymodbus.simulator, xdist' 2>/dev/null ||
    pip install --quiet pytest pytest-xdist 'pymodbus>=3.16,<4'

# The tests mostly wait, so they need more workers than cores.
ES=$(realpath "${ES:-target/debug/es}") python -m pytest --quiet -n 6 es-connect/tests/machines "$@"
