#!/usr/bin/env bash
# What a differential epoch costs over a standalone one: the processor time of an hour's replay with and without a base,
# under the default settings. The base's decoding is counted. Needs tools/publish.sh.
set -euo pipefail
programs=$(dirname "$0")/../artifacts/linux-x64
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT

# The least of five runs, in seconds.
least() {
  local TIMEFORMAT=%U
  for _ in 1 2 3 4 5; do
    { time "$programs/araim" run "$work/rover.ubx" --format none "$@" 2>/dev/null; } 2>&1
  done | sort -n | head -n 1
}

for constellations in G,E G,E,C,R; do
  "$programs/araim-hil" simulate --seconds 3600 --constellations "$constellations" --output "$work/rover.ubx" --base "$work/base.rtcm3"
  for operation in lpv200 rnp0.1; do
    alone=$(least --operation "$operation")
    both=$(least --operation "$operation" --base "$work/base.rtcm3")
    awk -v name="$constellations $operation" -v alone="$alone" -v both="$both" \
      'BEGIN { printf "%-15s %4.0f us alone, %4.0f us with a base: %.2f times\n", name, alone / 0.0036, both / 0.0036, both / alone }'
  done
done
