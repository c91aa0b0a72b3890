#!/bin/sh
# Installs the Debian packages that the named groups need, if they are missing.
# With --check it only names the missing build tools, on any system.
set -eu

groups='build report mpi test lint bench validate fuzz deb'

packages_of() {
    case $1 in
    build) echo gcc libc6-dev make flex bison pkgconf libjansson-dev nettle-dev libhdf5-dev ;;
    report) echo gnuplot-nox fonts-dejavu-core ;;
    mpi) echo libopenmpi-dev openmpi-bin libtrilinos-zoltan-dev ;;
    test) echo libcmocka-dev clang libomp-dev "$(packages_of report)" chromium texlive-latex-base \
        groff-base vim python3 python3-numpy python3-h5py python3-meshio python3-vtk9 "$(packages_of mpi)" \
        mpich libmpich-dev python3-pip python3-venv git ;;
    lint) echo clang-format clang-tidy libomp-dev flake8 mypy python3-numpy ;;
    bench) echo python3 python3-numpy python3-pysph python3-dev g++ "$(packages_of mpi)" ;;
    validate) echo python3 python3-numpy python3-h5py python3-pysph python3-dev g++ "$(packages_of report)" ;;
    fuzz) echo clang libclang-rt-dev ;;
    deb) echo build-essential debhelper dpkg-dev "$(packages_of mpi)" ;;
    *) echo "usage: need-packages.sh --check | GROUP..., where the groups are: $groups" >&2 && exit 2 ;;
    esac
}

has() {
    command -v "$1" >/dev/null 2>&1
}

missing_build_tools() {
    for tool in flex bison pkg-config; do
        has $tool || echo $tool
    done
    has pkg-config || return 0
    for library in jansson nettle; do
        pkg-config --exists $library || echo "$library (with its headers)"
    done
    [ -n "${SPHC_HAS_HDF5:-}" ] || pkg-config --exists hdf5 || echo 'hdf5 (with its headers; or set HDF5_DIR)'
}

check_build_tools() {
    missing=$(missing_build_tools)
    [ -n "$missing" ] || return 0
    echo 'Building sphc needs these, which are missing:' >&2
    echo "$missing" | sed 's/^/    /' >&2
    echo 'On Debian or Ubuntu, this installs them: sh compiler/packaging/need-packages.sh build' >&2
    return 1
}

missing_packages() {
    installed=$(dpkg-query -W -f '${db:Status-Status} ${Package}\n' "$@" 2>/dev/null | sed -n 's/^installed //p')
    for package in "$@"; do
        echo "$installed" | grep -qxF -- "$package" || echo "$package"
    done | sort -u | xargs
}

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

install_packages() {
    if [ "$(id -u)" != 0 ] && ! has sudo; then
        echo "Packages are missing. As root, run: apt-get install $*" >&2
        return 1
    fi
    echo "Installing missing Debian packages: $*" >&2
    as_root apt-get -qq update || echo 'apt-get update failed; trying with the lists at hand' >&2
    as_root env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300 \
        install --no-install-recommends "$@" </dev/null >&2
}

[ $# -gt 0 ] || packages_of none
[ "$1" != --check ] || { check_build_tools; exit; }

wanted=
for group in "$@"; do
    wanted="$wanted $(packages_of "$group")"
done

if has dpkg-query && has apt-get; then
    missing=$(missing_packages $wanted)
    [ -z "$missing" ] || install_packages $missing
else
    echo "This is not Debian, so nothing is installed for you. By their Debian names, you need:$wanted" >&2
    check_build_tools
fi
