#!/bin/sh
# Installs Z3 with the system's package manager, unless it is there already.
set -eu

have() { command -v "$1" >/dev/null 2>&1; }

fail() {
	echo "$1" >&2
	echo "Install Z3 4.8 or later (https://github.com/Z3Prover/z3/releases), then put it on PATH or set IMPEXC_Z3." >&2
	exit 1
}

if [ -n "${IMPEXC_Z3:-}" ]; then
	"$IMPEXC_Z3" --version >/dev/null 2>&1 || fail "IMPEXC_Z3 names $IMPEXC_Z3, which does not run."
	exit 0
fi
if have z3; then
	exit 0
fi

if have apt-get; then
	install="apt-get install -y z3"
elif have dnf; then
	install="dnf install -y z3"
elif have pacman; then
	install="pacman -S --needed --noconfirm z3"
elif have brew; then
	install="brew install z3"
else
	fail "Z3 is missing, and there is no apt-get, dnf, pacman or brew to install it."
fi
manager=${install%% *}

sudo=
if [ "$manager" != brew ] && [ "$(id -u)" -ne 0 ]; then
	have sudo || fail "Z3 is missing, and there is no sudo. As root, run: $install"
	sudo="sudo "
fi

if [ "$manager" = apt-get ]; then
	echo "Z3 is missing. Installing it with: ${sudo}apt-get update; $sudo$install"
	# A new machine has no package lists. One stale source need not stop the install.
	$sudo apt-get update || true
else
	echo "Z3 is missing. Installing it with: $sudo$install"
fi
$sudo $install || fail "$manager could not install Z3."
have z3 || fail "$manager installed Z3, but z3 is not on PATH."
