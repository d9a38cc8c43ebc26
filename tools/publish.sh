#!/usr/bin/env bash
# Writes the NativeAOT programs to artifacts/<rid>/.
# Usage: tools/publish.sh [linux-x64|linux-arm64] [PROGRAM...]
set -euo pipefail
cd "$(dirname "$0")/.."

declare -A projects=([araim]=src/Receiver.Cli [araim-hil]=hil/Receiver.Hil [araim-ground]=tools/Receiver.Ground)
[ "$(uname -m)" = aarch64 ] && native=linux-arm64 || native=linux-x64
rid=${1:-$native}
programs=("${@:2}")
[ ${#programs[@]} -gt 0 ] || programs=(araim araim-hil araim-ground)

usage() {
  echo "usage: tools/publish.sh [linux-x64|linux-arm64] [araim] [araim-hil] [araim-ground]" >&2
  exit 2
}
[[ $rid == linux-x64 || $rid == linux-arm64 ]] || usage
if [[ $rid == linux-arm64 && $rid != "$native" ]] && ! command -v aarch64-linux-gnu-gcc >/dev/null; then
  echo "linux-arm64 needs a cross linker: apt-get install gcc-aarch64-linux-gnu libc6-dev-arm64-cross" >&2
  exit 1
fi

mkdir -p "artifacts/$rid"
for program in "${programs[@]}"; do
  [ -n "${projects[$program]:-}" ] || usage
  staging="artifacts/build/$rid/staging/$program"
  digest=$(tools/source-digest.sh "$program")
  dotnet publish "${projects[$program]}" -c Release -r "$rid" -p:NativeRid="$rid" \
    --artifacts-path "artifacts/build/$rid" -o "$staging" --nologo -v quiet
  install "$staging/$program" "artifacts/$rid/"
  echo "$digest" >"artifacts/$rid/.$program.sources"
  echo "artifacts/$rid/$program"
done
