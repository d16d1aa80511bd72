# Unit tests, which need PostgreSQL's headers but no server. Each unit_NAME.c is a program, linked
# with base/ and with the sources that a line below adds. scripts/test knows it by that name.
#
#   make -C tests/unit [NAMES=unit_chunk]
#   make -C tests/unit CROSS=aarch64     with Debian's cross compiler, under qemu-user
#   make -C tests/unit CROSS=s390x       likewise, for the other byte order
#
# With another compiler the headers are still this machine's, so the target must have 64 bits too.

PG_CONFIG ?= pg_config
SRC = ../../src
OUT = ../../build/unit$(CROSS:%=-%)
NAMES = $(basename $(wildcard unit_*.c))
CFLAGS = -O2 -g

ifdef CROSS
override CC = $(CROSS)-linux-gnu-gcc
override LDFLAGS = -static
RUN = qemu-$(CROSS)
endif

BIG_ENDIAN := $(shell $(CC) -dM -E - </dev/null | grep '__BYTE_ORDER__ __ORDER_BIG_ENDIAN__')
INCLUDES := -I$(SRC) -isystem $(shell $(PG_CONFIG) --includedir-server) \
	-idirafter ../../scripts/lib/toolchain

# The linker drops functions that no test reaches, so the shim need not supply what they call.
FLAGS = $(INCLUDES) -D_GNU_SOURCE $(if $(BIG_ENDIAN),-DWORDS_BIGENDIAN=1) -MMD -MP \
	-fwrapv -fno-strict-aliasing -ffp-contract=off -fno-math-errno -ffunction-sections -fdata-sections
COMMON = $(OUT)/unit.o $(OUT)/shim.o $(patsubst $(SRC)/%.c,$(OUT)/%.o,$(wildcard $(SRC)/base/*.c))

.PHONY: check programs
check: programs
	@status=0; for name in $(NAMES); do $(RUN) $(OUT)/$$name || status=1; done; exit $$status

programs: $(NAMES:%=$(OUT)/%)

$(OUT)/unit_chunk: $(OUT)/types/trajectory/chunk.o $(OUT)/geometry/track.o
$(OUT)/unit_chunk_lanes: $(addprefix $(OUT)/,types/trajectory/chunk_lanes.o \
	types/trajectory/chunk.o geometry/track.o)
$(OUT)/unit_leaf: $(OUT)/index/mvrtree/leaf.o
$(OUT)/unit_node_filter: $(OUT)/index/mvrtree/filter.o
$(OUT)/unit_page_test: $(OUT)/index/pratree/page_test.o
$(OUT)/unit_screen: $(OUT)/geometry/screen.o $(OUT)/geometry/track.o
$(OUT)/unit_sphere_length: $(addprefix $(OUT)/geometry/,sphere_length.o space.o track.o)

$(OUT)/unit_%: $(OUT)/unit_%.o $(COMMON)
	$(CC) $(CFLAGS) $(LDFLAGS) -Wl,--gc-sections -o $@ $^ -lm

vpath %.c $(SRC)
$(OUT)/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(FLAGS) $(CFLAGS) -c -o $@ $<

.SECONDARY:
-include $(wildcard $(OUT)/*.d $(OUT)/*/*.d $(OUT)/*/*/*.d)
