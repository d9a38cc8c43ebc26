#!/usr/bin/env bash
# Times a replay with --carrier against RTKLIB's kinematic RTK, which fixes the integers and gives no integrity.
# Usage: benchmarks/versus-rtklib-rtk.sh ROVER BASE NAV, each a gzipped RINEX file. Needs Debian's rtklib and tools/publish.sh.
set -euo pipefail
araim=$(realpath "$(dirname "$0")/../artifacts/linux-x64/araim")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
zcat "${1:?give the rover}" >"$work/rover.obs"
zcat "${2:?give the base}" >"$work/base.obs"
zcat "${3:?give the navigation file}" >"$work/log.nav"
cd "$work"

rtklib() { rnx2rtkp -p 2 -sys G,E,C -o log.pos rover.obs base.obs log.nav; }
carrier() { "$araim" run rover.obs --base base.obs --nav log.nav --operation rnp0.1 --base-accuracy 0 --carrier >log.jsonl; }

# They take turns, and each keeps its least processor time of five runs.
TIMEFORMAT='%3U %3S'
for _ in 1 2 3 4 5; do
  for name in rtklib carrier; do
    echo "$name $({ time "$name" 2>/dev/null; } 2>&1)"
  done
done | awk '!($1 in best) || $2 + $3 < best[$1] { best[$1] = $2 + $3 }
  END { for (name in best) printf "%-9s %7.0f ms  %5.1f times as fast as RTKLIB\n", name, 1000 * best[name], best["rtklib"] / best[name] }' | sort
echo "$(awk '$6 == 1' log.pos | wc -l) epochs fixed by RTKLIB, and $(grep -c '"mode":"carrier"' log.jsonl) proved by araim"
