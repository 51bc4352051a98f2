#!/bin/sh
# Usage: examples.sh IMPEXC PATH...
# Verifies each .imp file with the installed Z3 and with the current one, and
# fails if the verdict on any item differs.
set -eu
impexc=$1
shift
current=$(cd "$(dirname "$0")" && pwd)/z3.js
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Prints a line for each item, without the timing-dependent details, and any error.
verdicts() {
	"$impexc" verify --timeout 60s "$@" 2>&1 |
		awk '/error: / { print; next } /^ *[^ :]+  +(proved|refuted|unproved)( |$)/ { print $1, $2 }'
}

echo "installed: $("${IMPEXC_Z3:-z3}" --version)"
echo "current:   $(echo '(get-info :version)' | "$current")"
find "$@" -name '*.imp' | sort >"$work/files"
status=0
while read -r file; do
	verdicts "$file" >"$work/installed"
	verdicts --z3 "$current" "$file" >"$work/current"
	if [ -s "$work/installed" ] && diff "$work/installed" "$work/current" >"$work/difference"; then
		echo "same     $file"
	else
		echo "DIFFERS  $file"
		cat "$work/difference"
		status=1
	fi
done <"$work/files"
exit $status
