#!/bin/bash
# Tunes a third party's simulator, with no gain and no hold given, by each rule that needs none.
set -euo pipefail
python -m pip install --quiet tclab

# The simulator's thermometers read in steps of 0.32 °C, which is about 1% of a heater's power.
near='
import json, math, sys
summary = json.load(sys.stdin)
print(summary["rule"], summary["estimate"], "with a hold of", summary["hold"], "s")
sys.exit(math.dist(summary["estimate"], (44.33, 48.62)) > 2)
'
tune() {
    target/debug/es run examples/tclab/scenario.ron --json "$@" | python -c "$near"
}
tune
tune --set 'objective="(T1 - 50)^2 + (T2 - 40)^2"' --set steps=1000
