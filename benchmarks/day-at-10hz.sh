#!/usr/bin/env bash
# Pipes a simulated day at 10 Hz through the program, and samples its resident memory on the way.
# Usage: benchmarks/day-at-10hz.sh [options of araim run]. Needs tools/publish.sh.
set -euo pipefail
cd "$(dirname "$0")/../artifacts/linux-x64"

./araim-hil simulate --constellations G,E --rate 10 --seconds 86400 | ./araim run - --timing "$@" >/dev/null &
monitor=$!
while sleep 2; do
  grep VmRSS "/proc/$monitor/status" 2>/dev/null || break
done | awk 'NR == 1 { first = $2 } $2 > most { most = $2 } END { printf "resident: %.1f MB at first, %.1f MB at most, in %d samples\n", first / 1000, most / 1000, NR }'
wait
