#!/bin/bash
# Makes each kind of page, inspects it in headless Chromium, and presses the live page's buttons.
# Given a folder, it leaves the pages and their screenshots there.
set -euo pipefail

if ! command -v chromium >/dev/null && ! command -v chromium-browser >/dev/null; then
    as_root=$([ "$(id -u)" = 0 ] || echo sudo)
    $as_root apt-get update -qq
    $as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qq --no-install-recommends chromium fonts-liberation fonts-dejavu-core >/dev/null
fi
python -c 'import playwright' 2>/dev/null || pip install --quiet playwright

root=$PWD
es=${ES:-$root/target/debug/es}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkdir -p "${1:-$scratch}"
cd "${1:-$scratch}"

# run NAME STATUS SCENARIO: the run must exit with STATUS, and leaves NAME.html.
run() {
    echo "$3" >"$1.ron"
    local status=0
    "$es" run "$1.ron" --report "$1.html" >"$1.log" 2>&1 || status=$?
    [ "$status" = "$2" ] || { cat "$1.log"; echo "$1: exit status $status, not $2"; exit 1; }
}
zeros() { python -c "print([0] * $1)"; }

run fixed-gain 0 "$(cat "$root/scenarios/penalty.ron")"
run constrained 0 "$(cat "$root/scenarios/formula.ron")"
run noisy 0 '(plant: Builtin(name: "braking", params: {"switch_time": 50}), goal: Maximize, start: [0.4],
    bounds: [(0.01, 0.5)], sensor: (noise: 0.002), dt: 0.05, duration: 100)'
run fitted 0 '(plant: Formula(cost: "0", outputs: {"dx": "x1 - 1 + x2", "dy": "x2 + 0.5", "loss": "x1^2"}), start: [0, 0],
    objective: "abs(dx) + abs(dy)", trips: [(output: "loss", max: 6)], amplitude: 0.3, steps: 40)'
run fifty-inputs 0 "(plant: Builtin(name: \"chained-lq\"), start: $(zeros 50), amplitude: 0.5, steps: 3000)"
run many-inputs 0 "(plant: Builtin(name: \"chained-lq\"), start: $(zeros 2000), amplitude: 0.1, steps: 100)"
run extreme 0 '(plant: Formula(cost: "1e-290 * ((x1 - 1e9)^2 + abs(x2 * 1e200))"),
    start: [1000000001, 1e-200], amplitude: [0.5, 5e-201], steps: 300)'
run diverged 4 '(plant: Formula(cost: "x1^4 + x2^2"), start: [3, 1], amplitude: 0.1, gain: 1, omega: 0.5, steps: 500)'
run failed 3 '(title: "<b>markup</b> & <script>alert(1)</script>", start: [0, 0], amplitude: 1, steps: 100,
    names: ["<img src=x>", "a very long name for an input, such as a control system might give it"],
    plant: Process(command: ["sh", "-c", "for i in $(seq 30); do read -r _; echo $((i % 7)); done; echo \"<b>\""]))'

cat >study.ron <<'END'
(
    scenarios: ["fixed-gain.ron"],
    designs: ["kepler", "sinusoidal", "triangle-quadratic", "triangle-cosine", "classical-sine", "classical-triangle"],
    random_starts: (count: 12, low: -2, high: 2),
    grid: {"amplitude": [0.05, 0.1, 0.25], "gain": [0.5, 2, 200]},
)
END
"$es" compare study.ron --report study.html >/dev/null 2>&1
for shard in 1 2; do "$es" compare study.ron --shard $shard/2 --runs "$scratch/$shard.csv" >/dev/null 2>&1; done
"$es" merge "$scratch"/[12].csv --report merged.html >/dev/null
"$es" verify kepler --inputs 50 --report matched-design.html >/dev/null
"$es" verify classical-sine --report classical-design.html >/dev/null
"$es" paper --out . >/dev/null

python "$root/.ci/pages.py" ${1:+--shots .} ./*.html ./*.svg

cat >live.py <<'END'
import json, sys, time
for line in sys.stdin:
    x, y = json.loads(line)["input"]
    time.sleep(0.01)
    print((x - 1) ** 2 + (y + 2) ** 2, flush=True)
END
echo '(title: "<b>live</b>", names: ["<img src=x>", "y"], start: [0, 0], amplitude: 0.3, hold: 1, steps: 100000,
    plant: Process(command: ["python", "live.py"]))' >live.ron
python -B "$root/.ci/live.py" "$es" live.ron ${1:+--shots .}

# The inspection must be able to fail.
sed 's|<main>|<main><img src="missing.png">|; s|<polyline|<g|; s|<polygon|<g|' noisy.html >"$scratch/broken.html"
if python "$root/.ci/pages.py" "$scratch/broken.html" >"$scratch/faults" ||
    ! grep -q 'console' "$scratch/faults" || ! grep -q 'no data' "$scratch/faults"; then
    echo "the inspection missed a broken page"
    exit 1
fi
