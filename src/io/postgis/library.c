/*
 * Some builds of PostGIS, such as Debian's 3.3, have a handler for SIGINT that writes a
 * thread-local variable. In a library that is loaded late, the first use of such a variable calls
 * malloc(), so a cancellation or timeout that arrives inside malloc() aborts the process. Its
 * ExecutorStart_hook writes the same variable, so the danger lasts from the load until the next
 * query starts: for all the rest of a statement that loads it. We therefore start a query straight
 * after the load, and hold the signal until then.
 */
#include "postgres.h"

#include <signal.h>

#include "executor/spi.h"
#include "miscadmin.h"
#include "utils/lsyscache.h"
#include "utils/snapmgr.h"

#include "io/postgis/library.h"

/* A cancellation that is already pending must not come between the two. */
static void
load_and_start_query(Oid function)
{
	FmgrInfo unused;

	HOLD_INTERRUPTS();
	fmgr_info(function, &unused);
	SPI_connect();
	if (SPI_execute("SELECT", true, 0) != SPI_OK_SELECT)
		elog(ERROR, "could not run an empty query");
	SPI_finish();
	RESUME_INTERRUPTS();
}

void
load_postgis(Oid type)
{
	static bool is_loaded;
	sigset_t cancellation;
	sigset_t before;
	Oid output;
	bool is_varlena;

	if (is_loaded || !ActiveSnapshotSet())
		return;
	getTypeOutputInfo(type, &output, &is_varlena);
	sigemptyset(&cancellation);
	sigaddset(&cancellation, SIGINT);
	sigprocmask(SIG_BLOCK, &cancellation, &before);
	PG_TRY();
	{
		load_and_start_query(output);
	}
	PG_FINALLY();
	{
		sigprocmask(SIG_SETMASK, &before, NULL);
	}
	PG_END_TRY();
	is_loaded = true;
}
