#!/bin/sh
# usage: record.sh RESULT COMMAND...
# Runs a cmocka program or a unittest module, and saves "PASSED FAILED SKIPPED SECONDS" in the file RESULT.
result=$1
shift
mkdir -p "${result%/*}"
started=$(date +%s)
{ "$@" 2>&1; echo $? >"$result.status"; } | tee "$result.log"
status=$(cat "$result.status")

# A crash counts as one failure.
awk -v status="$status" -v seconds=$(($(date +%s) - started)) '
    function count(name) { return match($0, "[( ]" name "=[0-9]+") ? substr($0, RSTART + length(name) + 2) + 0 : 0 }
    /^\[       OK \] / { passed++ }
    /^\[  FAILED  \] [0-9]+ test/ { failed += $4 }
    /^\[  SKIPPED \] [0-9]+ test/ { skipped += $4 }
    /^Ran [0-9]+ tests? in / { ran = $2 }
    ran && /^(OK|FAILED)( \(.*\))?$/ {
        failed = count("failures") + count("errors")
        skipped = count("skipped")
        passed = ran > failed + skipped ? ran - failed - skipped : 0
    }
    END { print passed + 0, (status && !failed ? 1 : failed + 0), skipped + 0, seconds }
' "$result.log" >"$result"
rm -f "$result.status"
exit "$status"
