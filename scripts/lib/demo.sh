# shellcheck shell=bash
# What "make demo" and "make view" share: the user's file, loaded into a throwaway cluster. Needs
# sandbox.sh.

# "make -C" leaves the folder that a relative name was typed in.
CALLER=${DEMO_FOLDER:-$PWD}

# Sets FILE to the whole path of a file or folder, or to nothing if none is given.
find_file() {
	FILE=${1/#\~\//$HOME/}
	if [ -n "$FILE" ] && [[ $FILE != /* ]]; then
		if [ -e "$CALLER/$FILE" ]; then FILE=$CALLER/$FILE; else FILE=$ROOT/$FILE; fi
	fi
	if [ -n "$FILE" ] && [ ! -e "$FILE" ]; then
		echo "There is no file or folder $1" >&2
		exit 1
	fi
}

# Loads FILE, or generated traffic, into the table "tracks", with $OPTIONS. The arguments are the
# goal's name, for a message, and more options for the loader.
load_into_new_cluster() {
	local goal=$1
	shift
	echo "Building the extension and starting a throwaway cluster"
	create_sandbox
	start_cluster "shared_buffers = 256MB" "jit = off" "max_parallel_workers_per_gather = 0"
	psql -X -q -c 'CREATE EXTENSION spatiotemporal'

	if [ -z "$FILE" ]; then
		echo "Generating traffic"
		FILE="$SANDBOX/Generated traffic" OPTIONS="--srid 0"
		python3 "$ROOT/scripts/lib/demo/traffic.py" >"$FILE"
	fi
	echo
	printf '%s' "${OPTIONS:-}" | xargs spatiotemporal-load --table tracks --values "$@" "$FILE" ||
		{ echo "Pass options as in: make $goal FILE=my.csv OPTIONS='--time-format day_first'" >&2; exit 1; }
}
