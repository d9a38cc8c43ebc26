#!/usr/bin/env bash
# Installs what tools/package.sh wrote into a scratch folder outside the checkout, and runs each as a user would.
# It also runs the demo from a clone of the last commit. Needs an x64 host, dpkg, lintian, git, curl, python3 and qemu-user.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
packages=$checkout/artifacts/packages
version=$(sed -n 's:.*<Version>\(.*\)</Version>.*:\1:p' "$checkout/Directory.Build.props")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

check_demo() {
  local name=$1
  shift
  "$@" demo --overbound gaussian --no-forecast >records 2>summary || { cat records summary >&2; exit 1; }
  if ! grep -q '"status":"excluded"' records || ! grep -q 'is used again' summary; then
    echo "$name: the demo did not exclude its satellite and take it back" >&2
    exit 1
  fi
  echo "ok: $name"
}

# The page's server must answer with the demo's exclusion, and its unit must be there and off.
check_watch() {
  local root=$1 port news=
  shift
  port=$(python3 -c 'import socket; s = socket.socket(); s.bind(("127.0.0.1", 0)); print(s.getsockname()[1])')
  "$@" "$root/usr/bin/araim-ground" watch records --listen "127.0.0.1:$port" 2>log &
  for _ in $(seq 120); do
    news=$(curl --silent --noproxy '*' "http://127.0.0.1:$port/news") && break || sleep 0.5
  done
  kill $! && wait $! || { cat log >&2; exit 1; }
  if [[ $news != *'is excluded'* ]] || [ ! -f "$root/lib/systemd/system/araim-watch.service" ] || [ -e "$root/etc/systemd" ]; then
    echo "$root: the live page did not show the exclusion, or its unit is missing or enabled" >&2
    exit 1
  fi
  echo "ok: the live page of the $root .deb"
}

dpkg_in() {
  PATH=$PATH:/usr/sbin:/sbin dpkg --root="$scratch/$1" --log=/dev/null --force-depends,architecture,not-root,script-chrootless \
    "${@:2}" >log 2>&1 || { cat log >&2; exit 1; }
}

install_deb() {
  mkdir -p "$1"/var/lib/dpkg/{info,updates}
  touch "$1/var/lib/dpkg/status"
  dpkg_in "$1" --install "$packages/araim_${version}_$1.deb"
}

lintian --fail-on error,warning "$packages"/araim_"$version"_{amd64,arm64}.deb
echo "ok: lintian"

install_deb amd64
(cd amd64 && md5sum --check --quiet var/lib/dpkg/info/araim.md5sums)
for link in $(grep -ohE '\]\([^)#:]+[)#]' amd64/usr/share/doc/araim/*.md | sed -E 's/^..|.$//g' | sort -u); do
  [ -e "amd64/usr/share/doc/araim/$link" ] || { echo "the package's documents link to $link, which it lacks" >&2; exit 1; }
done
echo "ok: checksums and documents"
check_demo "amd64 .deb" amd64/usr/bin/araim
check_watch amd64
install_deb arm64
check_demo "arm64 .deb, under qemu" qemu-aarch64 -L /usr/aarch64-linux-gnu arm64/usr/bin/araim
check_watch arm64 qemu-aarch64 -L /usr/aarch64-linux-gnu

dotnet tool install araim --version "$version" --tool-path tool --source "$packages" >/dev/null
check_demo "dotnet tool" env DOTNET_ROOT="${DOTNET_ROOT:-$(dirname "$(readlink -f "$(command -v dotnet)")")}" tool/araim

git clone --quiet "file://$checkout" clone
check_demo "clone" dotnet run --project clone/src/Receiver.Cli --

amd64/usr/bin/araim demo --format none --record raw 2>/dev/null
mkdir library
cp "$checkout/packaging/PrintLevels.cs" library/
# A package folder of its own keeps an earlier build of the same version from being taken out of the cache.
cat >library/library.csproj <<PROJECT
<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup>
    <OutputType>Exe</OutputType>
    <TargetFramework>net10.0</TargetFramework>
    <ImplicitUsings>enable</ImplicitUsings>
    <NuGetAudit>false</NuGetAudit>
    <RestoreAdditionalProjectSources>$packages</RestoreAdditionalProjectSources>
    <RestorePackagesPath>$scratch/cache</RestorePackagesPath>
  </PropertyGroup>
  <ItemGroup>
    <PackageReference Include="Araim.Monitor" Version="$version" />
  </ItemGroup>
</Project>
PROJECT
dotnet run --project library -- raw/run0001-00001.raw >levels
grep -Eq 'Ok HPL [0-9]+\.[0-9]+ VPL [0-9]+' levels || { echo "library: no protection levels were printed" >&2; exit 1; }
echo "ok: library package"

mkdir amd64/var/lib/araim
mv raw amd64/var/lib/araim/
dpkg_in amd64 --purge araim
if [ -e amd64/etc/araim ] || [ ! -s amd64/var/lib/araim/raw/run0001-00001.raw ]; then
  echo "purge: it must remove the settings and keep the recordings" >&2
  exit 1
fi
echo "ok: purge"
