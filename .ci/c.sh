#!/bin/bash
# Runs the C example against both libraries under valgrind, and compares it with `es run`.
set -euo pipefail
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

if ! command -v valgrind >/dev/null; then
    apt-get update -qq && apt-get install -y -qq valgrind >/dev/null
fi
cargo build --quiet -p es-c

flags=(-Wall -Wextra -Werror -pedantic -ffp-contract=off -I bindings/c/include)
static=(target/debug/libmatched_es.a -lpthread -ldl -lm)
shared=(-L target/debug -lmatched_es -lm "-Wl,-rpath,$PWD/target/debug")
example=bindings/c/examples/seek.c
cc -std=c99 "${flags[@]}" $example "${static[@]}" -o "$work/static"
cc -std=c99 "${flags[@]}" $example "${shared[@]}" -o "$work/shared"

target/debug/es run bindings/c/examples/seek.ron --json >"$work/es.json"
for library in static shared; do
    valgrind --quiet --error-exitcode=1 --leak-check=full --show-leak-kinds=all \
        --errors-for-leak-kinds=all "$work/$library" >"$work/estimate"
    python - "$work/es.json" "$work/estimate" <<'PYTHON'
import json, sys

expected = json.load(open(sys.argv[1]))["estimate"]
found = [float(number) for number in open(sys.argv[2]).read().split()]
assert found == expected, f"C ends at {found}, and es at {expected}"
assert abs(found[0] - 1) + abs(found[1] + 2) < 0.01, f"{found} is not the minimum"
PYTHON
    echo "C, $library library: clean under valgrind, and the same run as es"
done

# The header serves C++, and one program can use it beside the plug-in header.
if command -v c++ >/dev/null; then
    c++ -x c++ "${flags[@]}" $example "${shared[@]}" -o "$work/c++"
fi
cc "${flags[@]}" -fsyntax-only -include es-plugin/include/*.h $example

sed -n '/^```c$/,/^```$/{/^```/!p}' docs/python-and-c.md >"$work/manual.c"
cc -std=c99 "${flags[@]}" "$work/manual.c" "${shared[@]}" -o "$work/manual"
"$work/manual"
