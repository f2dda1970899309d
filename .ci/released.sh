#!/bin/bash
# Runs what the released commit shipped against the present code: its scenarios, its C example,
# its example crates and its Python tests. Run it after c.sh and python.sh, whose builds it uses.
set -euo pipefail
release=58106e1
root=$PWD
work=$root/target/released
if [ "$(git rev-parse --is-shallow-repository)" = true ]; then
    echo "released: not checked, since a shallow clone lacks the commit $release"
    exit
fi
rm -rf "$work"
mkdir -p "$work/target/debug"
git archive $release scenarios examples bindings docs | tar -x -C "$work"
cd "$work"
ln -s "$root/target/debug/es" target/debug/es

for scenario in scenarios/*.ron examples/python-plant/scenario.ron; do
    target/debug/es run "$scenario" >log 2>&1 || { cat log; exit 1; }
done

cc -std=c99 -ffp-contract=off -I bindings/c/include bindings/c/examples/seek.c \
    "$root/target/debug/libmatched_es.a" -lpthread -ldl -lm -o seek
./seek | xargs | awk '{ exit !(($1 - 1)^2 + ($2 + 2)^2 < 1e-4) }'

sed -i "s#\.\./\.\./es-#$root/es-#" examples/*/Cargo.toml
printf '[workspace]\nresolver = "3"\nmembers = ["examples/triangle-radial", "examples/rust-plant"]\n[profile.dev]\ndebug = false\n' >Cargo.toml
cp "$root/Cargo.lock" .
cargo test --quiet --workspace --target-dir "$root/target"

# These expect a refusal that is lifted, or that the generator drops results at other points.
lifted=(
    "test_bad_settings_are_explained and settings25"
    "test_minimize and test_what_it_cannot_do_is_refused and (keywords0 or keywords2)"
    "test_minimize and test_what_it_cannot_do_is_refused and keywords1 and not (keywords10 or keywords11)"
    "test_gest and test_what_it_cannot_do_is_refused and keywords13"
    "test_results_that_it_did_not_suggest_are_no_steps"
)
cd bindings/python
python -m pytest --quiet -k "$(printf 'not (%s) and ' "${lifted[@]}")test_"
