# shellcheck shell=bash
# A private PostgreSQL, which finds an extension that was installed with DESTDIR.
#
# PostgreSQL's programs find their libraries, their shared files and each other relative to
# themselves, after resolving links. So those that look are copied under DESTDIR, and all else is
# linked. The installation itself is only read.

COPIED_PROGRAMS=(postgres initdb pg_ctl pg_config pg_upgrade pg_rewind)

# Links what a folder has and its mirror lacks, except an installed copy of this extension.
link_entries() {
	local folder=$1 mirror=$2 entry lacking=()
	for entry in "$folder"/*; do
		[[ ! -e $entry || -e $mirror/${entry##*/} || ${entry##*/} == spatiotemporal* ]] ||
			lacking+=("$entry")
	done
	[ ${#lacking[@]} -eq 0 ] || ln -s -t "$mirror" "${lacking[@]}"
}

# mirror_server PG_CONFIG DESTDIR, after the extension was installed there. The private server's
# programs are then in DESTDIR followed by that pg_config's --bindir.
mirror_server() {
	local pg_config=$1 stage=$2 bindir sharedir folder folders program
	bindir=$("$pg_config" --bindir)
	sharedir=$("$pg_config" --sharedir)

	# Programs may also find their shared libraries relative to themselves.
	folders=("$bindir" "$sharedir" "$sharedir/extension" "$("$pg_config" --pkglibdir)"
		"$("$pg_config" --libdir)")
	mkdir -p "${folders[@]/#/"$stage"}"
	for program in "${COPIED_PROGRAMS[@]}"; do
		[ ! -e "$bindir/$program" ] || install "$bindir/$program" "$stage$bindir/"
	done
	for folder in "${folders[@]}"; do link_entries "$folder" "$stage$folder"; done

	[ "$("$stage$bindir/pg_config" --sharedir)" -ef "$stage$sharedir" ] ||
		fail "A copy of the programs in $bindir does not run, or does not look beside itself for its files." \
			'With this server, use "make install" and "make installcheck".'
}
