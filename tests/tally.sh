#!/bin/sh
# usage: tally.sh RESULT...
# Adds up what record.sh saved. A test that left no result did not build, and counts as one failure.
for result in "$@"; do
    printf '%s %s\n' "$(cat "$result" 2>/dev/null || echo 0 1 0 0)" "$result"
done | awk '
    { passed += $1; failed += $2; skipped += $3 }
    $2 { print "FAILED: " $5 }
    END { print passed " passed, " failed " failed" (skipped ? ", " skipped " skipped" : ""); exit failed > 0 }'
