#!/usr/bin/env bash
# Times the whole program against RTKLIB's convbin and rnx2rtkp, which give a position and no integrity.
# Usage: benchmarks/versus-rtklib.sh RTCM_LOG YYYY/MM/DD. Needs Debian's rtklib and tools/publish.sh.
set -euo pipefail
log=$(realpath "${1:?give an RTCM 3 log}") day=${2:?give the day of the log}
araim=$(realpath "$(dirname "$0")/../artifacts/linux-x64/araim")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

rtklib() { convbin -r rtcm3 -tr "$day" 12:00:00 -o log.obs -n log.nav "$log" && rnx2rtkp -p 0 -m 5 -sys G,E -o log.pos log.obs log.nav; }
default() { "$araim" run "$log" --constellations G,E --operation rnp0.1 "$@" >log.jsonl; }
gaussian() { default --overbound gaussian --no-forecast; }

# The three take turns, and each keeps its fastest of seven runs.
for _ in 1 2 3 4 5 6 7; do
  for name in rtklib default gaussian; do
    start=$(date +%s%N)
    "$name" 2>/dev/null
    echo "$name $((($(date +%s%N) - start) / 1000))"
  done
done | awk '!($1 in best) || $2 < best[$1] { best[$1] = $2 }
  END { for (name in best) printf "%-9s %7.1f ms  %5.1f times as fast as RTKLIB\n", name, best[name] / 1000, best["rtklib"] / best[name] }' | sort
