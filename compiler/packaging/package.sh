#!/bin/sh
# usage: package.sh dist|deb BUILD VERSION
# `dist` makes BUILD/sphc-VERSION.tar.gz, and `deb` builds a Debian package from that.
set -eu

build=$2 version=$3
name=sphc-$version
tarball=$build/$name.tar.gz

is_checkout() {
    [ -e .git ] && git rev-parse HEAD >/dev/null 2>&1
}

source_time() {
    if is_checkout; then git log -1 --format=%ct; else date -r Makefile +%s; fi
}

source_files() {
    if is_checkout; then
        git ls-files -z
    else
        find . -mindepth 1 \( -path ./build -o -path "./$build" -o -name __pycache__ \) -prune \
            -o -type f -printf '%P\0'
    fi
}

make_tarball() {
    mkdir -p "$build"
    source_files | LC_ALL=C sort -z | tar --create --gzip --file "$tarball.part" --transform "s|^|$name/|S" \
        --owner=0 --group=0 --numeric-owner --mode=go-w --mtime="@$SOURCE_DATE_EPOCH" --null --files-from -
    mv "$tarball.part" "$tarball"
    printf 'Wrote %s\n' "$tarball"
}

changelog() {
    printf 'sphc (%s) unstable; urgency=medium\n\n  * Version %s.\n\n -- %s  %s\n' "$version" "$version" \
        "$(sed -n 's/^Maintainer: //p' debian/control)" "$(date -R -u -d "@$SOURCE_DATE_EPOCH")"
}

# The package is built afresh, with Debian's flags and none of this make's.
make_package() {
    work=$(mktemp -d)
    trap 'rm -rf "$work"' EXIT
    tar --extract --file "$tarball" --directory "$work"
    (
        cd "$work/$name"
        cp -R compiler/packaging/debian debian
        changelog >debian/changelog
        { printf 'sphc is under this licence.\n\n' && cat LICENSE; } >debian/copyright
        unset MAKEFLAGS MAKELEVEL MFLAGS BUILD PREFIX DESTDIR SANITIZE CFLAGS
        dpkg-buildpackage --build=binary --no-sign >../log 2>&1 || { tail -n 40 ../log >&2 && exit 1; }
    )
    for package in "$work"/sphc_*.deb; do
        cp "$package" "$build"
        printf 'Wrote %s\n' "$build/${package##*/}"
    done
}

SOURCE_DATE_EPOCH=${SOURCE_DATE_EPOCH:-$(source_time)}
if [ "$1" = dist ]; then make_tarball; else make_package; fi
