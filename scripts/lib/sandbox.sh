# shellcheck shell=bash
# Builds the extension into a throwaway folder and runs a throwaway cluster on it, with the server of
# any $PG_CONFIG. Nothing is installed into that server, and all is removed when the script ends.

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
PG_CONFIG=${PG_CONFIG:-pg_config}
unset MAKEFLAGS MAKELEVEL MFLAGS
unset PGHOSTADDR PGSERVICE PGOPTIONS PGDATA PGTZ PGDATESTYLE PGCLIENTENCODING
SERVER_ENVIRONMENT=()
# shellcheck source=scripts/lib/packages.sh
. "$ROOT/scripts/lib/packages.sh"
# shellcheck source=scripts/lib/mirror.sh
. "$ROOT/scripts/lib/mirror.sh"
# shellcheck source=scripts/lib/sanitize.sh
. "$ROOT/scripts/lib/sanitize.sh"

# Ends the script, with a line for each argument.
fail() {
	printf '%s\n' "$@" >&2
	exit 2
}

# The server refuses to run as root.
as_server_user() {
	if [ "$(id -u)" -eq 0 ]; then
		(cd "$SANDBOX" && HOME=$SANDBOX USER=nobody LOGNAME=nobody \
			exec setpriv --reuid=nobody --regid="$(id -g nobody)" --clear-groups "$@")
	else
		(cd "$SANDBOX" && exec "$@")
	fi
}

give_to_server_user() {
	if [ "$(id -u)" -eq 0 ]; then chown -R --no-dereference "nobody:$(id -g nobody)" "$@"; fi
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

# Every server of the sandbox reads the settings in $SANDBOX/extension.conf.
create_empty_sandbox() {
	SANDBOX=$(mktemp -d /tmp/spatiotemporal.XXXXXX)
	trap remove_sandbox EXIT
	trap 'exit 130' INT TERM HUP
	touch "$SANDBOX/extension.conf"
}

stage_build() {
	make -s -C "$ROOT" -j"$(nproc)" PG_CONFIG="$PG_CONFIG" >&2
	make -s -C "$ROOT" install PG_CONFIG="$PG_CONFIG" DESTDIR="$SANDBOX/stage" >&2
}

# Adds a private server to what is staged, and puts its programs first on the PATH.
stage_server() {
	local bindir
	bindir=$("$PG_CONFIG" --bindir)
	mirror_server "$PG_CONFIG" "$SANDBOX/stage"
	export PATH="$SANDBOX/stage$bindir:$PATH"
	give_to_server_user "$SANDBOX"
	as_server_user test -x "$bindir/postgres" ||
		fail "A server does not run as root, and the user nobody cannot read $bindir." \
			"Run this as another user, or put PostgreSQL where everyone can read it."
}

create_sandbox() {
	create_empty_sandbox
	if [ "${SANITIZE:-0}" = 1 ]; then stage_sanitized_build; else stage_build; fi
	stage_server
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
