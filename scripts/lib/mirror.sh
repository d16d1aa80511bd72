# shellcheck shell=bash
# A private PostgreSQL, which finds an extension that was installed with DESTDIR.
#
# PostgreSQL's programs find their libraries, their shared files and each other relative to
# themselves, after resolving links. So those that look are copied under DESTDIR, and all else is
# linked. The installation itself is only read.

COPIED_PROGRAMS=(postgres initdb pg_ctl pg_config pg_upgrade pg_rewind)

# Their folder may hold others too, which must not get ahead of the machine's own on the PATH.
SERVER_PROGRAMS='^(pg.*|psql|(cluster|create|drop|reindex|vacuum)(db|user|lo))$'

# link_entries FOLDER MIRROR [PATTERN]: links what the folder has and its mirror lacks, except an
# installed copy of this extension.
link_entries() {
	local folder=$1 mirror=$2 pattern=${3:-.} entry name lacking=()
	for entry in "$folder"/*; do
		name=${entry##*/}
		[[ ! -e $entry || -e $mirror/$name || $name == spatiotemporal* || ! $name =~ $pattern ]] ||
			lacking+=("$entry")
	done
	[ ${#lacking[@]} -eq 0 ] || ln -s -t "$mirror" "${lacking[@]}"
}

# has_moved PG_CONFIG FOLDER: whether that copy of pg_config takes the folder for its shared files.
has_moved() {
	[ "$("$1" --sharedir)" -ef "$2" ]
}

# mirror_server PG_CONFIG DESTDIR, after the extension was installed there. The private server's
# programs are then in DESTDIR followed by that pg_config's --bindir.
mirror_server() {
	local pg_config=$1 stage=$2 bindir sharedir pkglibdir folder folders program copies=()
	bindir=$("$pg_config" --bindir)
	sharedir=$("$pg_config" --sharedir)
	pkglibdir=$("$pg_config" --pkglibdir)

	# Programs may also find their shared libraries relative to themselves.
	folders=("$sharedir" "$sharedir/extension" "$pkglibdir" "$("$pg_config" --libdir)")
	mkdir -p "$stage$bindir" "${folders[@]/#/"$stage"}"
	for program in "${COPIED_PROGRAMS[@]}"; do
		[ -e "$bindir/$program" ] || continue
		install "$bindir/$program" "$stage$bindir/"
		copies+=("$stage$bindir/$program")
	done
	link_entries "$bindir" "$stage$bindir" "$SERVER_PROGRAMS"
	for folder in "${folders[@]}"; do link_entries "$folder" "$stage$folder"; done

	! has_moved "$stage$bindir/pg_config" "$stage$sharedir" || return 0
	printf '%s\n' "${copies[@]}" |
		python3 "$ROOT/scripts/lib/move_folders.py" "$stage" "$sharedir" "$pkglibdir"
	has_moved "$stage$bindir/pg_config" "$stage$sharedir" ||
		fail "A copy of the programs in $bindir does not run, or does not look beside itself for its files." \
			'With this server, use "make install" and "make installcheck".'
}
