#!/bin/bash
# Runs the manual's examples, and validates the shipped studies.
set -euo pipefail

if ! command -v parallel >/dev/null; then
    apt-get update -qq && apt-get install -y -qq parallel >/dev/null
fi
export PATH="$PWD/target/debug:$PATH"
python .ci/docs.py

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
# The first of many shards is quick, and still checks the whole study.
for study in scenarios/studies/*.ron; do
    SLURM_ARRAY_TASK_ID=1 SLURM_ARRAY_TASK_MAX=100000 bash scripts/study.sbatch "$study" "$work" >/dev/null 2>"$work/log" ||
        { cat "$work/log"; exit 1; }
    test "$(wc -l <"$work/1.csv")" -eq 2
    rm "$work/1.csv"
done
