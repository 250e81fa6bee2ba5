#!/bin/bash
# Times `hastings build` on the requests of docs/build-sine.md, and sets each proved bound beside the
# measured error. Usage: scripts/benchmark-build.sh [--exhaustive]
set -euo pipefail
cd "$(dirname "$0")/.."
if [ -z "${HASTINGS:-}" ]; then
    cargo build -q --release
    HASTINGS=target/release/hastings
fi
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
TIMEFORMAT='processor   %U s'
while read -r -a request; do
    echo "hastings build ${request[*]}"
    time "$HASTINGS" build "${request[@]}" "${1:---quick}" -o "$folder/routine.json" |
        grep -E '^(cost|bound|measured|absolute|ULP)'
    echo
done 2>&1 <<'REQUESTS'
sin --format f32 --on -50:50 --max-error 1ulp
sin --format f32 --max-error 2ulp
sin --format f64 --on -1e6:1e6 --max-error 1ulp
sin --format f32 --unit degrees --max-error 1ulp
sin --format q15 --unit turns --max-error 1ulp
sin --format q31 --method cordic --max-error 1e-8
sin --format datatron220 --on -2*pi:2*pi --max-error 2e-7
REQUESTS
