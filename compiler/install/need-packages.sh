#!/bin/sh
# The path that earlier manuals give.
exec sh "$(dirname "$0")/../packaging/need-packages.sh" "$@"
