#!/bin/sh
# Installs Coq from Debian, unless it is there already.
set -eu

have() { command -v "$1" >/dev/null 2>&1; }

fail() {
	echo "$1" >&2
	echo "Install Coq 8.16, for example with 'opam install coq.8.16.1', and put coqc on PATH." >&2
	exit 1
}

if have coqc && have coq_makefile; then
	exit 0
fi
have apt-get || fail "Coq is missing, and there is no apt-get to install it."

sudo=
if [ "$(id -u)" -ne 0 ]; then
	have sudo || fail "Coq is missing, and there is no sudo. As root, run: apt-get install -y coq"
	sudo="sudo "
fi

echo "Coq is missing. Installing it with: ${sudo}apt-get update; ${sudo}apt-get install -y coq"
# A new machine has no package lists. One stale source need not stop the install.
$sudo apt-get update || true
$sudo apt-get install -y coq || fail "apt-get could not install Coq."
have coqc || fail "apt-get installed Coq, but coqc is not on PATH."
