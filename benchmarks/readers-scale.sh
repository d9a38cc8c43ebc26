#!/usr/bin/env bash
# Times each reader on a log and on one ten times as long, and gives the peak memory of both.
# Usage: benchmarks/readers-scale.sh [EPOCHS]     It needs tools/publish.sh, convbin, GNU time, compress, bzip2 and zip.
set -euo pipefail
programs=$(cd "$(dirname "$0")/../artifacts/linux-x64" && pwd)
short=${1:-1000}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

prepare() {
  mkdir "$1" && cd "$1"
  "$programs/araim-hil" simulate --seconds "$1" --constellations G,E --output log.ubx 2>/dev/null
  convbin -r ubx -v 2.11 -od -os -o rinex2.obs log.ubx 2>/dev/null
  compress -c rinex2.obs >rinex2.Z
  bzip2 -k rinex2.obs
  zip -q rinex2.zip rinex2.obs
  split -b 512 --filter='cat >part; printf "%x\r\n" "$(stat -c %s part)"; cat part; printf "\r\n"' <(head -c $(($1 * 100)) log.ubx) >chunked.bin
  "$programs/araim" run log.ubx --operation rnp0.1 --no-forecast --format csv >records.csv 2>/dev/null
  cd ..
}

measure() {
  env time -f '%U %S %M' -o usage "$@" >/dev/null 2>&1 || true
  tail -n 1 usage | awk '{ printf "%8.2f s %6.1f MB", $1 + $2, $3 / 1024 }'
}

prepare "$short"
prepare $((10 * short))
printf '%-16s %20s %20s\n' input "$short epochs" "$((10 * short)) epochs"
for input in rinex2.obs rinex2.Z rinex2.obs.bz2 rinex2.zip chunked.bin records.csv; do
  [ $input = records.csv ] && command=("$programs/araim-ground" report --format json) || command=("$programs/araim" run --format none --no-forecast)
  printf '%-16s %s %s\n' $input "$(measure "${command[@]}" "$short/$input")" "$(measure "${command[@]}" "$((10 * short))/$input")"
done
