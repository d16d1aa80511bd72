# shellcheck shell=bash
# What a script needs of the machine, under Debian's names. With apt, what is missing is named and
# then installed. Without it, the script stops and names it. In a name, NN is PostgreSQL's version.

# shellcheck disable=SC2034
{
	LINT_PACKAGES=(git clang-format clang-tidy shellcheck flake8 mypy)
	TAP_PACKAGES=(perl libipc-run-perl)
}

# These join the next installation, so that a script asks for root once.
PLANNED_PACKAGES=()

as_root() {
	if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

has_apt() {
	command -v apt-get >/dev/null && command -v dpkg-query >/dev/null
}

# Whether a machine without apt has what the package would bring.
has_equivalent() {
	case $1 in
	ca-certificates) ;;
	gcc) command -v cc || command -v "$("$PG_CONFIG" --cc)" ;;
	libc6-dev) ! command -v cc || cc -E - <<<'#include <stdio.h>' ;;
	libcgal-dev) g++ -E -x c++ - <<<'#include <CGAL/version_macros.h>' ;;
	libipc-run-perl) perl -MIPC::Run -MTest::More -e 1 ;;
	python3-gdal) python3 -c 'import osgeo' ;;
	python3-*) python3 -c "import ${1#python3-}" ;;
	gdal-bin) command -v ogr2ogr ;;
	nodejs) command -v node ;;
	*) command -v "$1" ;;
	esac >/dev/null 2>&1
}

has_package() {
	if has_apt; then
		[ "$(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null)" = installed ]
	else
		has_equivalent "$1"
	fi
}

version_that_apt_offers() {
	apt-cache depends postgresql 2>/dev/null | sed -n 's/.*Depends: postgresql-\([0-9]*\)$/\1/p'
}

# shellcheck disable=SC2120 # The planned ones may be all.
install_packages() {
	local package missing=()
	for package in "${PLANNED_PACKAGES[@]}" "$@"; do
		has_package "$package" || [[ " ${missing[*]} " == *" $package "* ]] || missing+=("$package")
	done
	PLANNED_PACKAGES=()
	[ ${#missing[@]} -gt 0 ] || return 0
	has_apt || fail "Install these first (the names are Debian's): ${missing[*]}"
	[ "$(id -u)" -eq 0 ] || command -v sudo >/dev/null ||
		fail "Have root run this first: apt-get install ${missing[*]}"

	echo "Will install with apt, as root, and with what they depend on: ${missing[*]}" >&2
	[[ ${missing[*]} != *NN* ]] || echo "NN is the version of PostgreSQL that apt offers." >&2
	as_root apt-get update -qq >&2
	[[ ${missing[*]} != *NN* ]] || missing=("${missing[@]/NN/$(version_that_apt_offers)}")
	as_root env DEBIAN_FRONTEND=noninteractive \
		apt-get install -qq -y --no-install-recommends "${missing[@]}" >/dev/null
}

has_server() {
	"$PG_CONFIG" --version >/dev/null 2>&1
}

server_version() {
	"$PG_CONFIG" --version | sed -E 's/^PostgreSQL ([0-9]+).*/\1/'
}

# Whether apt's packages for PostgreSQL would go to the server of $PG_CONFIG.
is_debian_server() {
	has_apt && { ! has_server || [[ $("$PG_CONFIG" --bindir) == /usr/lib/postgresql/*/bin ]]; }
}

check_server() {
	local file
	[ "$PG_MAJOR" -ge 15 ] || fail "This needs PostgreSQL 15 or later, and $PG_CONFIG is of $PG_MAJOR."
	for file in "$("$PG_CONFIG" --bindir)"/{postgres,initdb,psql} "$("$PG_CONFIG" --pgxs)" \
		"$("$PG_CONFIG" --includedir-server)/postgres.h"; do
		[ -e "$file" ] || fail "There is no $file." \
			"Install PostgreSQL's server with its headers, or set PG_CONFIG to another pg_config."
	done
}

# Installs a compiler, PostgreSQL with its headers, and the given packages. Leaves out those with
# NN unless the server is Debian's. Sets PG_MAJOR, and makes PG_CONFIG a whole path.
# shellcheck disable=SC2120
install_build_packages() {
	local package major
	PLANNED_PACKAGES+=(gcc make libc6-dev python3)
	if has_server; then
		major=$(server_version)
	elif [ "$PG_CONFIG" = pg_config ] && has_apt; then
		major=$(version_that_apt_offers || true)
		PLANNED_PACKAGES+=(libpq-dev)
	else
		fail "\"$PG_CONFIG\" does not run." \
			"Install PostgreSQL 15 or later with its server headers, and set PG_CONFIG to its pg_config."
	fi
	for package in postgresql-NN postgresql-server-dev-NN "$@"; do
		if [[ $package != *NN* ]] || is_debian_server; then
			PLANNED_PACKAGES+=("${package/NN/${major:-NN}}")
		fi
	done
	install_packages

	PG_MAJOR=$(server_version)
	PG_CONFIG=$(realpath -s "$(command -v "$PG_CONFIG")")
	export PG_CONFIG
	check_server
}

require_extension() {
	[ -e "$("$PG_CONFIG" --sharedir)/extension/$1.control" ] ||
		fail "This needs the extension $1. Install it for the server of $PG_CONFIG."
}
