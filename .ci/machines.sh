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

# After 11 s, libca greets this computer's own repeater at its outer address, and no setting stops
# that. So where the system allows it, the tests get a network that has only the loopback interface.
alone=(unshare --map-root-user --net sh -c 'ip link set lo up && exec "$@"' sh)
if ! "${alone[@]}" true 2>/dev/null; then
    echo "no network namespace is available, so the tests use this computer's loopback interface"
    alone=(env)
fi

# The tests mostly wait, so they need more workers than cores.
ES=$(realpath "${ES:-target/debug/es}")
ES=$ES "${alone[@]}" python -m pytest --quiet -n 6 es-connect/tests/machines "$@"
