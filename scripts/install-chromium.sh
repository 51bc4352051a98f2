#!/bin/sh
# Installs Debian's Chromium for the playground's test, unless there is one already.
set -eu

have() { command -v "$1" >/dev/null 2>&1; }

if [ -n "${CHROMIUM:-}" ] || have chromium || have chromium-browser || have google-chrome; then
	exit 0
fi
if ! have apt-get; then
	echo "Install Chromium, then put it on PATH or set CHROMIUM to its path." >&2
	exit 1
fi

sudo=
[ "$(id -u)" -eq 0 ] || sudo=sudo
echo "Chromium is missing. Installing it with apt-get."
$sudo apt-get update -qq || true
$sudo apt-get install -y -qq --no-install-recommends chromium fonts-dejavu-core
