#!/usr/bin/env bash
# Counts the arm64 instructions of each epoch of one `araim bench` scenario, under qemu.
# Usage: benchmarks/arm64-instructions.sh SCENARIO [EPOCHS [SATELLITES]]. Needs gcc, qemu-user and tools/publish.sh linux-arm64.
set -euo pipefail
cd "$(dirname "$0")/.."
scenario=${1:?give a scenario of araim bench} epochs=${2:-128} satellites=${3:-48}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

gcc -O2 -shared -fPIC -o "$work/count.so" benchmarks/count-instructions.c
qemu-aarch64 -L /usr/aarch64-linux-gnu -cpu cortex-a53 -plugin "$work/count.so" artifacts/linux-arm64/araim bench \
  --scenario "$scenario" --epochs "$epochs" --satellites "$satellites" >/dev/null 2>"$work/log" || true

# The last readings of the clock are the timed ones, six an epoch. The first of each six ends the pause between epochs.
grep '^instructions' "$work/log" | tail -n $((6 * epochs)) |
  awk 'NR % 6 != 1 { sum += $2 } NR % 6 == 0 { print sum; sum = 0 }' | sort -n |
  awk -v name="$scenario" '{ all[NR] = $1 } END { printf "%s: %d epochs, median %.1f million instructions, most %.1f million\n", name, NR, all[int((NR + 1) / 2)] / 1e6, all[NR] / 1e6 }'
