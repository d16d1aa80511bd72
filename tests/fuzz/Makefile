# The fuzzer, a module of its own that only scripts/fuzz and the tests load.
MODULE_big = fuzzer
OBJS = fuzzer.o mutate.o thread_storage.o trial.o

PG_CONFIG ?= pg_config
PGXS := $(shell $(PG_CONFIG) --pgxs)
override with_llvm = no
include $(PGXS)
include ../../scripts/lib/toolchain/toolchain.mk

$(OBJS): $(wildcard *.h ../../build/pg_config.out)
