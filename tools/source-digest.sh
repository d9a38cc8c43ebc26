#!/usr/bin/env bash
# Prints one digest of the files that a program is built from. The tests use a published program only while its digest holds.
# Usage: tools/source-digest.sh PROGRAM
set -euo pipefail
cd "$(dirname "$0")/.."

declare -A own=([araim]=src [araim-hil]=hil [araim-ground]=tools/Receiver.Ground)
find src "${own[$1]}" ./*.props ./*.targets \( -name bin -o -name obj \) -prune -o -type f -print0 |
  LC_ALL=C sort -zu | xargs -0 sha256sum | sha256sum | cut -d ' ' -f 1
