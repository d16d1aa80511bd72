# shellcheck shell=bash
# The viewer's web page and its tools, which alone need Node.js. Needs sandbox.sh.

has_node_packages() {
	cmp -s "$ROOT/viewer/package-lock.json" "$ROOT/viewer/node_modules/.installed"
}

# Says what install_node_packages will do, and adds npm to the next installation of packages.
plan_node_packages() {
	command -v npm >/dev/null || PLANNED_PACKAGES+=(nodejs npm ca-certificates)
	has_node_packages ||
		echo "Will install with npm, into viewer/node_modules, and with what they depend on:" \
			"$(sed -n 's/^    "\(.*\)": .*/\1/p' "$ROOT/viewer/package.json" | xargs)" >&2
}

# Installs the packages that viewer/package-lock.json pins, unless they are there.
install_node_packages() {
	! has_node_packages || return 0
	npm --prefix "$ROOT/viewer" ci --ignore-scripts --loglevel=error >&2
	cp "$ROOT/viewer/package-lock.json" "$ROOT/viewer/node_modules/.installed"
}

# The archive of "make dist" comes with the page.
has_current_page() {
	local page=$ROOT/build/viewer/index.html
	[ -f "$page" ] && [ -z "$(find "$ROOT/viewer/src" "$ROOT"/viewer/*.js* -newer "$page")" ]
}

plan_viewer() {
	has_current_page || plan_node_packages
}

# Writes build/viewer, unless it is newer than its sources. "make install" then installs it.
build_viewer() {
	! has_current_page || return 0
	install_node_packages
	node "$ROOT/viewer/build.js"
}
