# shellcheck shell=bash
# Builds the extension into a throwaway folder and runs a throwaway cluster on it. Nothing is
# installed into the system's PostgreSQL, and everything is removed when the script ends.

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
PG_CONFIG=${PG_CONFIG:-pg_config}
unset MAKEFLAGS MAKELEVEL MFLAGS
unset PGHOSTADDR PGSERVICE PGOPTIONS PGDATA PGTZ PGDATESTYLE PGCLIENTENCODING
SERVER_ENVIRONMENT=()
# shellcheck source=scripts/lib/sanitize.sh
. "$ROOT/scripts/lib/sanitize.sh"

as_root() {
	if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

# The server refuses to run as root.
as_server_user() {
	if [ "$(id -u)" -eq 0 ]; then
		(cd "$SANDBOX" && HOME=$SANDBOX USER=nobody LOGNAME=nobody \
			exec setpriv --reuid=nobody --regid=nogroup --clear-groups "$@")
	else
		(cd "$SANDBOX" && exec "$@")
	fi
}

give_to_server_user() {
	if [ "$(id -u)" -eq 0 ]; then chown -R nobody:nogroup "$@"; fi
}

install_packages() {
	local package missing=()
	command -v dpkg-query >/dev/null || return 0
	for package in "$@"; do
		[ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] ||
			missing+=("$package")
	done
	[ ${#missing[@]} -gt 0 ] || return 0
	echo "Installing ${missing[*]}" >&2
	as_root apt-get update -qq >&2
	as_root env DEBIAN_FRONTEND=noninteractive \
		apt-get install -qq -y --no-install-recommends "${missing[@]}" >/dev/null
}

# Installs a compiler and PostgreSQL with its headers, and sets PG_MAJOR.
install_build_packages() {
	install_packages gcc make libc6-dev python3
	"$PG_CONFIG" --version >/dev/null 2>&1 || install_packages postgresql libpq-dev
	PG_MAJOR=$("$PG_CONFIG" --version | sed -E 's/^PostgreSQL ([0-9]+).*/\1/')
	[ -x "$("$PG_CONFIG" --bindir)/initdb" ] || install_packages "postgresql-$PG_MAJOR"
	[ -f "$("$PG_CONFIG" --includedir-server)/postgres.h" ] ||
		install_packages "postgresql-server-dev-$PG_MAJOR"
}

distribution_version() {
	sed -n 's/^  "version": "\(.*\)",$/\1/p' "$ROOT/META.json"
}

remove_sandbox() {
	local pid_file
	find "$SANDBOX" -name postmaster.pid | while IFS= read -r pid_file; do
		as_server_user pg_ctl -D "$(dirname "$pid_file")" -m immediate -s stop || true
	done || true
	rm -rf "$SANDBOX"
}

# PostgreSQL 18 has search paths for extensions. Before it, Debian's servers have a setting.
staging_settings() {
	if [ "$PG_MAJOR" -ge 18 ]; then
		echo "extension_control_path = '$SANDBOX/stage$("$PG_CONFIG" --sharedir):\$system'"
		echo "dynamic_library_path = '$SANDBOX/stage$("$PG_CONFIG" --pkglibdir):\$libdir'"
	else
		echo "extension_destdir = '$SANDBOX/stage'"
	fi
}

# Builds and stages the extension. $SANDBOX/extension.conf makes a server find it there.
create_sandbox() {
	local bindir
	bindir=$("$PG_CONFIG" --bindir)
	SANDBOX=$(mktemp -d /tmp/spatiotemporal.XXXXXX)
	trap remove_sandbox EXIT
	trap 'exit 130' INT TERM HUP
	export PATH="$SANDBOX/stage$bindir:$bindir:$PATH"
	staging_settings >"$SANDBOX/extension.conf"
	if [ "${SANITIZE:-0}" = 1 ]; then
		stage_sanitized_build
	else
		make -s -C "$ROOT" -j"$(nproc)" PG_CONFIG="$PG_CONFIG" >&2
		make -s -C "$ROOT" install PG_CONFIG="$PG_CONFIG" DESTDIR="$SANDBOX/stage" >&2
	fi
	# LOAD, with which pg_upgrade tries a library, searches the path only for a bare name.
	[ "$PG_MAJOR" -lt 18 ] ||
		sed -i 's|[$]libdir/||' "$SANDBOX/stage$("$PG_CONFIG" --sharedir)"/extension/*.control
	give_to_server_user "$SANDBOX"
}

# Starts a cluster with the given "name = value" settings and points libpq at it.
start_cluster() {
	export PGHOST=$SANDBOX PGPORT=5432 PGUSER=postgres PGDATABASE=postgres
	as_server_user initdb -D data -U postgres -A trust -E UTF8 --no-locale --no-sync >/dev/null
	printf '%s\n' "include '$SANDBOX/extension.conf'" "listen_addresses = ''" \
		"unix_socket_directories = '$SANDBOX'" "timezone = 'UTC'" "fsync = off" "$@" |
		as_server_user tee -a data/postgresql.conf >/dev/null
	as_server_user env "${SERVER_ENVIRONMENT[@]}" pg_ctl -D data -l server.log -s -w start ||
		{ cat "$SANDBOX/server.log" >&2; return 1; }
}
