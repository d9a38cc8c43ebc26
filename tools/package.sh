#!/usr/bin/env bash
# Writes the packages to artifacts/packages/. A .deb takes the programs that tools/publish.sh wrote.
# Usage: tools/package.sh [amd64] [arm64] [nuget]     (all three by default)
set -euo pipefail
cd "$(dirname "$0")/.."
umask 022

out=artifacts/packages
version=$(sed -n 's:.*<Version>\(.*\)</Version>.*:\1:p' Directory.Build.props)
mkdir -p "$out"

deb() {
  local architecture=$1 rid=$2 root=artifacts/build/deb/$1
  rm -rf "$root"
  install -d "$root/usr/bin" "$root/usr/share/man/man1"
  for program in araim araim-ground; do
    [ -x "artifacts/$rid/$program" ] || tools/publish.sh "$rid" "$program"
    install -D -t "$root/usr/lib/araim" "artifacts/$rid/$program"
    ln -s "../lib/araim/$program" "$root/usr/bin/$program"
    gzip -9n <"packaging/$program.1" >"$root/usr/share/man/man1/$program.1.gz"
  done
  install -D -m 644 -t "$root/etc/araim" packaging/araim.toml packaging/watch.conf
  install -D -m 644 -t "$root/lib/systemd/system" packaging/araim.service packaging/araim-watch.service
  install -D -m 644 -t "$root/usr/share/doc/araim" docs/*.md
  for folder in examples images; do
    install -D -m 644 -t "$root/usr/share/doc/araim/$folder" docs/$folder/*
  done
  # What lies outside docs/ is not in the package, so links to it become plain text.
  sed -i -E 's:\[([^]]*)\]\(\.\./[^)]*\):\1:g' "$root"/usr/share/doc/araim/*.md
  install -m 644 LICENSE "$root/usr/share/doc/araim/copyright"
  grep -q "^araim ($version)" packaging/debian/changelog || { echo "packaging/debian/changelog has no entry for $version" >&2; exit 1; }
  gzip -9n <packaging/debian/changelog >"$root/usr/share/doc/araim/changelog.gz"
  install -D -m 644 packaging/debian/lintian-overrides "$root/usr/share/lintian/overrides/araim"
  install -D -t "$root/DEBIAN" packaging/debian/{postinst,prerm,postrm}
  install -m 644 -t "$root/DEBIAN" packaging/debian/conffiles
  (cd "$root" && find lib usr -type f -print0 | sort -z | xargs -0 md5sum >DEBIAN/md5sums)
  sed "s/@VERSION@/$version/; s/@ARCHITECTURE@/$architecture/; s/@SIZE@/$(du -sk "$root" | cut -f1)/" \
    packaging/debian/control >"$root/DEBIAN/control"
  dpkg-deb --root-owner-group -Zxz --build "$root" "$out/araim_${version}_$architecture.deb" >/dev/null
  echo "$out/araim_${version}_$architecture.deb"
}

nuget() {
  # Packing the program builds the libraries too.
  local options=(-c Release --artifacts-path artifacts/build/nuget -o "$out" --nologo -v quiet)
  dotnet pack src/Receiver.Cli "${options[@]}"
  for library in Files Gnss Protocols Integrity Monitor; do
    dotnet pack "src/Receiver.$library" --no-build "${options[@]}"
  done
  ls "$out"/*."$version".nupkg
}

[ $# -gt 0 ] || set -- amd64 arm64 nuget
for kind; do
  case $kind in
    amd64) deb amd64 linux-x64 ;;
    arm64) deb arm64 linux-arm64 ;;
    nuget) nuget ;;
    *) echo "usage: tools/package.sh [amd64] [arm64] [nuget]" >&2; exit 2 ;;
  esac
done
