# shellcheck shell=bash
# What the other scripts share: installing Debian packages and building.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

# The Debian package depends on these three lists, which source/cmake/install.cmake reads from here.
library_packages=(libdeal.ii-dev libxsimd-dev libboost-program-options-dev libicu-dev libcsv-dev
  libnetcdf-dev)
raster_packages=(libgdal-dev)
plot_packages=(python3-matplotlib python3-numpy python3-h5py)

build_packages=(g++ cmake ninja-build ccache nlohmann-json3-dev "${library_packages[@]}")
# shellcheck disable=SC2034
test_packages=("${build_packages[@]}" "${raster_packages[@]}" "${plot_packages[@]}"
  libgtest-dev libbenchmark-dev python3-pytest python3-meshio openmpi-bin gmsh git gdal-bin
  python3-netcdf4)

# Installs those of the named packages that are missing, and says so first.
install_packages() {
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian; assuming that the equivalents of these are installed: $*" >&2
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    if [[ $(dpkg-query -W -f='${db:Status-Status}\n' "$package" 2>/dev/null) != installed* ]]; then
      missing+=("$package")
    fi
  done
  ((${#missing[@]} > 0)) || return 0
  echo "Installing missing Debian packages: ${missing[*]}" >&2
  ((EUID == 0)) || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# Configures build/ with the given options; without any, only if that has not been done.
configure() {
  if [[ ! -f $root/build/CMakeCache.txt ]]; then
    cmake -S "$root" -B "$root/build" -G Ninja -DCMAKE_BUILD_TYPE=Release "$@" >&2
  elif (($# > 0)) || [[ ! -f $root/build/build.ninja && ! -f $root/build/Makefile ]]; then
    cmake -S "$root" -B "$root/build" "$@" >&2
  fi
}

# Builds the given targets. A compiler that reads deal.II needs up to 1.5 GB.
build() {
  local jobs
  jobs=$(awk -v cores="$(nproc)" '/^MemTotal/ { n = int($2 / 2e6); print (n < 1 ? 1 : n < cores ? n : cores) }' /proc/meminfo)
  cmake --build "$root/build" --parallel "$jobs" --target "$@" >&2
}
