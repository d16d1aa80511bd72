EXTENSION = spatiotemporal spatiotemporal_postgis
EXTVERSION = 1.1
LAST_RELEASE = 1.0
MODULE_big = spatiotemporal

# The layers. A folder may include only those before it, and its SQL is run in this order.
FOLDERS = base geometry server \
	types/trajectory types/motion types/window \
	index/runs index/split index/mvrtree index/pratree index/pratree/count \
	planner/csth planner/statistics planner/estimate planner/pruning \
	io/formats io/tiles io/postgis archive \
	analysis/road_graph analysis/routes analysis/snapping analysis/road_matching \
	analysis/road_tracker analysis/encounters analysis/similarity analysis/patterns \
	analysis/scenes analysis/streams analysis/clustering analysis/grids

SOURCES = src/spatiotemporal.c $(sort $(wildcard $(FOLDERS:%=src/%/*.c)))
OBJS = $(SOURCES:.c=.o)

# The planner's support functions come first and the types next, so that anything may name them.
CORE_FOLDERS = $(filter-out io/postgis,$(FOLDERS))
FIRST_SQL = $(wildcard $(CORE_FOLDERS:%=src/%/support.sql) $(CORE_FOLDERS:%=src/%/type.sql))
INSTALL_SQL = src/spatiotemporal.sql $(FIRST_SQL) $(filter-out $(FIRST_SQL) %/update.sql, \
	$(foreach folder,$(CORE_FOLDERS),$(sort $(wildcard src/$(folder)/*.sql))))
POSTGIS_SQL = src/io/postgis/extension.sql

# A folder's update.sql takes its objects from the last release to what the other files declare.
UPDATE_SQL = src/update.sql $(wildcard $(CORE_FOLDERS:%=src/%/update.sql))
DATA_built = $(foreach name,$(EXTENSION),$(name)--$(EXTVERSION).sql \
	$(name)--$(LAST_RELEASE)--$(EXTVERSION).sql)

# Once this version is frozen, releases/ has its scripts too, and a test compares the two.
DATA = $(filter-out $(DATA_built:%=releases/%),$(wildcard releases/*.sql))
SCRIPTS = bin/spatiotemporal-load bin/spatiotemporal-view

REGRESS = $(sort $(basename $(notdir $(wildcard sql/*.sql))))
REGRESS_OPTS = --load-extension=spatiotemporal --encoding=UTF8 --no-locale
ISOLATION = $(sort $(basename $(notdir $(wildcard specs/*.spec))))
ISOLATION_OPTS = --load-extension=spatiotemporal

# An operator and its index must round alike, so no multiply-add is ever fused.
PG_CPPFLAGS = -Isrc
PG_CFLAGS = -MMD -MP -ffp-contract=off -fno-math-errno
SHLIB_LINK = -lm
EXTRA_CLEAN = $(SOURCES:.c=.d) exports.map build/pg_config.out

# Export only what the server calls: other extensions share its symbol table.
ifeq ($(shell uname -s),Linux)
PG_CFLAGS += -fno-semantic-interposition
SHLIB_LINK += -Wl,--version-script=exports.map
endif

PG_CONFIG ?= pg_config
PGXS := $(shell $(PG_CONFIG) --pgxs 2>/dev/null)
override with_llvm = no

# These goals install what they need, so they must work before PGXS is there.
SCRIPT_GOALS = test demo view viewer bench lint soak fuzz deb dist reference

# The same on other versions of PostgreSQL. The benchmarks need Debian's MobilityDB.
TEST_GOALS = test-15 test-16 test-17 test-18
BENCH_GOALS = bench-17 bench-18
VERSION_GOALS = $(TEST_GOALS) $(BENCH_GOALS)
DEBIAN_FOR_17 = trixie
DEBIAN_FOR_18 = testing

ifneq ($(filter-out $(SCRIPT_GOALS) $(VERSION_GOALS),$(or $(MAKECMDGOALS),all)),)
ifeq ($(wildcard $(PGXS)),)
$(error "$(PG_CONFIG) --pgxs" names no file: install PostgreSQL's server headers, or set PG_CONFIG)
endif
include $(PGXS)
include scripts/lib/toolchain/toolchain.mk
-include $(SOURCES:.c=.d)

$(shlib): exports.map
$(OBJS): build/pg_config.out

# The loader's modules go where the command looks for them.
LOADER_FOLDER = $(DESTDIR)$(dir $(bindir))share/spatiotemporal-load
.PHONY: install-loader uninstall-loader
install: install-loader
install-loader: all installdirs install-lib
	$(MKDIR_P) '$(LOADER_FOLDER)/spatiotemporal_load'
	$(INSTALL_DATA) bin/spatiotemporal_load/*.py '$(LOADER_FOLDER)/spatiotemporal_load/'
	@case '$(DESTDIR)':":$$PATH:" in [!:]* | *:'$(bindir)':*) ;; *) printf '\n%s\n%s\n\n' \
		'The commands ($(notdir $(SCRIPTS))) go into $(bindir), which is not on the PATH.' \
		'To add it: export PATH="$(bindir):$$PATH"' ;; esac
uninstall: uninstall-loader
uninstall-loader:
	rm -rf '$(LOADER_FOLDER)'

# PGXS installs a script under its bare name, but tries to remove it under its whole path.
uninstall: SCRIPTS := $(notdir $(SCRIPTS))

# Likewise the viewer's, and its page if "make viewer" has built that.
VIEWER_FOLDER = $(DESTDIR)$(dir $(bindir))share/spatiotemporal-view
.PHONY: install-viewer uninstall-viewer
install: install-viewer
install-viewer:
	$(MKDIR_P) '$(VIEWER_FOLDER)/spatiotemporal_view' '$(VIEWER_FOLDER)/page'
	$(INSTALL_DATA) bin/spatiotemporal_view/*.py '$(VIEWER_FOLDER)/spatiotemporal_view/'
	[ ! -f build/viewer/index.html ] || $(INSTALL_DATA) build/viewer/* '$(VIEWER_FOLDER)/page/'
	@[ -f build/viewer/index.html -o -n '$(DESTDIR)' ] || printf '\n%s\n\n' \
		'spatiotemporal-view lacks its web page: run "make viewer", which needs npm, and install again.'
uninstall: uninstall-viewer
uninstall-viewer:
	rm -rf '$(VIEWER_FOLDER)'
endif

# Changes when the server does, so that objects built for one are never installed into another.
build/pg_config.out: FORCE
	@mkdir -p $(@D)
	@$(PG_CONFIG) | cmp -s - $@ || $(PG_CONFIG) > $@

spatiotemporal--$(EXTVERSION).sql: JOINED = $(INSTALL_SQL)
spatiotemporal--$(LAST_RELEASE)--$(EXTVERSION).sql: JOINED = $(UPDATE_SQL)
spatiotemporal_postgis--$(EXTVERSION).sql: JOINED = $(POSTGIS_SQL)
spatiotemporal_postgis--$(LAST_RELEASE)--$(EXTVERSION).sql: JOINED = src/io/postgis/update.sql
$(DATA_built): $(wildcard src/*.sql $(FOLDERS:%=src/%/*.sql))
	scripts/join-sql $(JOINED) > $@

.DELETE_ON_ERROR:

exports.map: $(SOURCES)
	{ echo '{ global: _PG_init; Pg_magic_func; spatiotemporal_*; pg_finfo_*;'; \
	  sed -n 's/^PG_FUNCTION_INFO_V1(\(.*\));/\1;/p' $^; echo 'local: *; };'; } > $@

.PHONY: FORCE $(SCRIPT_GOALS) $(VERSION_GOALS)
$(SCRIPT_GOALS):
	@PG_CONFIG='$(PG_CONFIG)' scripts/$@ $(ONLY)

$(TEST_GOALS): test-%:
	@scripts/with-postgres $* scripts/test $(ONLY)

$(BENCH_GOALS): bench-%:
	@scripts/in-debian $(DEBIAN_FOR_$*) scripts/bench $(ONLY)

# Through the environment, a name may hold spaces and quotes. PWD is where make was called.
demo view: export DEMO_FILE := $(value FILE)
demo view: export DEMO_FOLDER := $(PWD)

# In a shell, SECONDS is the shell's own clock.
fuzz: export FUZZ_SECONDS := $(SECONDS)
