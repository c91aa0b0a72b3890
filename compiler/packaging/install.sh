#!/bin/sh
# usage: install.sh install BUILD VERSION LIBRARIES | install.sh uninstall
# Works under $SPHC_DESTDIR$SPHC_PREFIX. A list of the installed files lets a later install or
# uninstall remove those, and nothing else.
set -eu
umask 022

case $SPHC_PREFIX in
'~/'*) SPHC_PREFIX=$HOME/${SPHC_PREFIX#??} ;;
/*) ;;
*) [ -n "$SPHC_DESTDIR" ] && SPHC_PREFIX=/$SPHC_PREFIX || SPHC_PREFIX=$PWD/$SPHC_PREFIX ;;
esac
root=$SPHC_DESTDIR${SPHC_PREFIX%/}
list=share/sphc/installed-files
heading='# sphc installed files 1'

# put MODE SOURCE TARGET
put() {
    install -D -m "$1" "$2" "$root/$3"
    printf '%s\n' "$3" >>"$root/$list"
}

# put_tree FOLDER TARGET
put_tree() {
    find "$1" -type f ! -name '.*' ! -name '*.pyc' | LC_ALL=C sort | while IFS= read -r file; do
        put 644 "$file" "$2/${file#"$1"/}"
    done
}

# put_filled TEMPLATE TARGET
put_filled() {
    sed -e "s|@VERSION@|$version|" -e "s|@LIBRARIES@|$libraries|" "$1" | put 644 /dev/stdin "$2"
}

remove_installed() {
    [ -f "$root/$list" ] && [ "$(head -n 1 "$root/$list")" = "$heading" ] || return 1
    sed 1d "$root/$list" | while IFS= read -r file; do
        rm -f "$root/$file"
    done
    sed -n 's|/sphc/__init__\.py$|/sphc|p' "$root/$list" | while IFS= read -r module; do
        rm -rf "$root/$module/__pycache__"
        rmdir "$root/$module" 2>/dev/null || true
    done
    rm "$root/$list" || exit 1
    for folder in share/sphc share/doc/sphc include/sphc; do
        [ ! -d "$root/$folder" ] || find "$root/$folder" -type d -empty -delete
    done
}

# Prints a folder under the prefix that some Python here imports from, if there is one.
python_folder() {
    [ -n "${SPHC_PYTHON:-}" ] || return 0
    for python in "$SPHC_PYTHON" "$SPHC_PREFIX/bin/python3" python3; do
        "$python" -c 'import os, site, sys
for folder in site.getsitepackages() + [site.getusersitepackages()]:
    prefix, *inside = folder.rsplit("/", 3)
    if os.path.realpath(prefix) == os.path.realpath(sys.argv[1]):
        print("/".join(inside))
        sys.exit(0)
sys.exit(1)' "$SPHC_PREFIX" 2>/dev/null && return 0
    done
    return 0
}

put_all() {
    put 755 "$build/sphc" bin/sphc
    put 644 "$build/libsphc.a" lib/libsphc.a
    for file in libsphc-mpi.a libsphc-mpi.libs; do
        [ ! -f "$build/libsphc-mpi.a" ] || put 644 "$build/$file" lib/$file
    done
    put_filled compiler/packaging/sphc.pc.in lib/pkgconfig/sphc.pc
    put_tree "$build/python/sphc" "$modules/sphc"
    put_tree runtime/include include
    put_tree schemes share/sphc/schemes
    put_tree examples share/sphc/examples
    put_tree compiler/packaging/editors/vscode share/sphc/vscode
    put_tree compiler/packaging/editors/vim share/vim/vimfiles
    put 644 compiler/packaging/completion/sphc.bash share/bash-completion/completions/sphc
    put_filled docs/sphc.1 share/man/man1/sphc.1
    put_tree docs share/doc/sphc/docs
    for file in README.md LICENSE; do
        [ ! -f $file ] || put 644 $file share/doc/sphc/$file
    done
}

do_install() {
    if ! mkdir -p "$root/share/sphc" 2>/dev/null || [ ! -w "$root/share/sphc" ]; then
        echo "Cannot write to '$root'. Use sudo, or: make install PREFIX=~/.local" >&2
        exit 1
    fi
    remove_installed || true
    mkdir -p "$root/share/sphc"
    echo "$heading" >"$root/$list"
    known_folder=$(python_folder)
    modules=${known_folder:-lib/python3/dist-packages}
    put_all
    printf 'Installed %s\n' "$root/bin/sphc"
    case :$PATH: in
    *:"$root/bin":*) ;;
    *) [ -n "$SPHC_DESTDIR" ] || echo 'Add its folder to your PATH.' ;;
    esac
    [ -n "$known_folder$SPHC_DESTDIR" ] || printf 'For `import sphc`, add %s to PYTHONPATH.\n' "$root/$modules"
}

if [ "$1" = install ]; then
    build=$2 version=$3 libraries=$4
    do_install
elif remove_installed; then
    printf 'Removed sphc from %s\n' "$root"
else
    printf "sphc is not installed in '%s'; give the PREFIX that it was installed with\n" "$root" >&2
    exit 1
fi
