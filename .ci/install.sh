#!/bin/bash
# Installs the last commit as a stranger would, and uses it from outside the checkout.
set -euo pipefail
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Unoptimised and beside the tests' build, to reuse its dependencies.
cargo install --quiet --git "file://$PWD" --locked --debug --target-dir target --root "$work" es-runner
cd "$work"
bin/es new >first.ron
bin/es run first.ron --json | python -c '
import json, sys
x = json.load(sys.stdin)["estimate"]
assert abs(x[0] - 1) + abs(x[1] + 2) < 0.01, x'
bin/es paper --out paper
test "$(ls paper/*.svg | wc -l)" -eq 7
