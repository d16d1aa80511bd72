/*
 * The setting spatiotemporal.vector_instructions.
 */
#include "postgres.h"

#include "utils/guc.h"

#include "base/vector.h"
#include "server/vector_setting.h"

static int allowed_level = VECTOR_AVX512;

static const struct config_enum_entry level_names[] = {{"portable", VECTOR_PORTABLE, false},
													   {"neon", VECTOR_NEON, false},
													   {"avx2", VECTOR_AVX2, false},
													   {"avx512", VECTOR_AVX512, false},
													   {NULL, 0, false}};

static void
assign_level(int allowed, void *extra)
{
	vector_allow(allowed);
}

void
vector_define_setting(void)
{
	DefineCustomEnumVariable("spatiotemporal.vector_instructions",
							 "Sets the widest vector instructions that index scans may use.",
							 "Narrower ones are used if the processor lacks them: on Arm, NEON.",
							 &allowed_level, VECTOR_AVX512, level_names, PGC_USERSET, 0, NULL,
							 assign_level, NULL);
}
