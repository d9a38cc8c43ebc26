#!/usr/bin/env bash
# Times the whole program against RTKLIB's convbin and rnx2rtkp, which give a position and no integrity. Both use four constellations.
# Usage: benchmarks/versus-rtklib.sh RTCM_LOG YYYY/MM/DD. Needs Debian's rtklib and tools/publish.sh.
set -euo pipefail
log=$(realpath "${1:?give an RTCM 3 log}") day=${2:?give the day of the log}
araim=$(realpath "$(dirname "$0")/../artifacts/linux-x64/araim")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

rtklib() { convbin -r rtcm3 -tr "$day" 12:00:00 -o log.obs -n log.nav "$log" && rnx2rtkp -p 0 -m 5 -sys G,E,C,R -o log.pos log.obs log.nav; }
default() { "$araim" run "$log" "$@" >log.jsonl; }
rnp() { default --operation rnp0.1; }
lean() { default --operation rnp0.1 --constellations G,E --overbound gaussian --no-forecast; }

# They take turns, and each keeps its least processor time of seven runs.
TIMEFORMAT='%3U %3S'
for _ in 1 2 3 4 5 6 7; do
  for name in rtklib default rnp lean; do
    echo "$name $({ time "$name" 2>/dev/null; } 2>&1)"
  done
done | awk '!($1 in best) || $2 + $3 < best[$1] { best[$1] = $2 + $3 }
  END { for (name in best) printf "%-9s %7.0f ms  %5.1f times as fast as RTKLIB\n", name, 1000 * best[name], best["rtklib"] / best[name] }' | sort
