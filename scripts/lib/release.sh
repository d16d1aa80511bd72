# shellcheck shell=bash
# Earlier releases, taken from the repository's history. A source archive or a shallow clone has none.

release_commit() {
	sed -n "s/^$1 //p" "$ROOT/releases/COMMITS"
}

has_release() {
	git -C "$ROOT" cat-file -e "$(release_commit "$1")^{commit}" 2>/dev/null
}

# extract_release VERSION FOLDER, unless it is there already.
extract_release() {
	[ ! -e "$2/Makefile" ] || return 0
	has_release "$1" || fail "The repository's history lacks release $1."
	mkdir -p "$2"
	git -C "$ROOT" archive "$(release_commit "$1")" | tar -C "$2" -x
}

# make_release FOLDER ARGUMENT..., for a folder directly in build/.
make_release() {
	make -s -C "$1" -f Makefile -f ../../scripts/lib/toolchain/toolchain.mk -j"$(nproc)" "${@:2}" >&2
}

# Gives a release a private server of its own, that of $RELEASE_PG_CONFIG if there is one, and sets
# RELEASE_SERVER to the folder above its programs. Without optimisation the build takes seconds.
stage_release_server() {
	local build=$ROOT/build/release-$1-quick stage=$SANDBOX/release pg_config=${RELEASE_PG_CONFIG:-$PG_CONFIG}
	has_release "$1" || return 0
	extract_release "$1" "$build"
	make_release "$build" install PG_CONFIG="$pg_config" COPT='-O0 -g0 -w' DESTDIR="$stage"
	mirror_server "$pg_config" "$stage"
	give_to_server_user "$stage"
	RELEASE_SERVER=$stage$(dirname "$("$pg_config" --bindir)")
	export RELEASE_SERVER
}
