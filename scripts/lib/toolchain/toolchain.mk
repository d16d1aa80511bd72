# Read after PGXS, which describes the machine that built the server. Fits that to this machine.

STAND_IN_HEADERS := $(dir $(lastword $(MAKEFILE_LIST)))
override CPPFLAGS += -idirafter $(STAND_IN_HEADERS)

# conda-forge's servers name a compiler that is a package of its own.
ifeq ($(shell command -v $(firstword $(CC))),)
CC = cc
endif

# A later compiler knows more warnings.
is_accepted = $(shell $(CC) -Wall -Werror $(1) -fsyntax-only -x c /dev/null 2>/dev/null && echo yes)
WARNINGS := $(filter -W%,$(CFLAGS))
ifeq ($(call is_accepted,$(WARNINGS)),)
UNKNOWN_WARNINGS := $(foreach flag,$(WARNINGS),$(if $(call is_accepted,$(flag)),,$(flag)))
override CFLAGS := $(filter-out $(UNKNOWN_WARNINGS),$(CFLAGS))
endif
