/*
 * Whether a loaded library's first use of a thread-local variable is still to call malloc().
 */
#include "postgres.h"

#include "fmgr.h"
#include "utils/builtins.h"

#ifdef __GLIBC__
#include <link.h>

static int
stop_if_unallocated(struct dl_phdr_info *library, size_t size, void *name)
{
	return strstr(library->dlpi_name, name) != NULL && library->dlpi_tls_modid != 0 &&
		   library->dlpi_tls_data == NULL;
}
#endif

PG_FUNCTION_INFO_V1(lacks_thread_storage);
Datum
lacks_thread_storage(PG_FUNCTION_ARGS)
{
#ifdef __GLIBC__
	PG_RETURN_BOOL(dl_iterate_phdr(stop_if_unallocated, text_to_cstring(PG_GETARG_TEXT_PP(0))) !=
				   0);
#else
	PG_RETURN_BOOL(false);
#endif
}
