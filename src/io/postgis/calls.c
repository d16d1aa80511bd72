/*
 * Geometries as arguments and results, and what is looked up once for each place of a call.
 */
#include "postgres.h"

#include "utils/lsyscache.h"

#include "compat.h"
#include "io/postgis/calls.h"
#include "io/postgis/library.h"

typedef struct CallSite
{
	FmgrInfo send; /* these two have no fn_oid until they are needed */
	FmgrInfo receive;
	FmgrInfo inner;
} CallSite;

static CallSite *
call_site(FmgrInfo *caller)
{
	if (caller->fn_extra == NULL)
	{
		CallSite *site = MemoryContextAllocZero(caller->fn_mcxt, sizeof(CallSite));

		fmgr_info_copy(&site->inner, caller, caller->fn_mcxt);
		caller->fn_extra = site;
	}
	return caller->fn_extra;
}

static Oid
send_function(Oid type)
{
	Oid send;
	bool is_varlena;

	load_postgis(type);
	getTypeBinaryOutputInfo(type, &send, &is_varlena);
	return send;
}

static WkbGeometry
read_sent(bytea *bytes)
{
	return wkb_read(VARDATA(bytes), VARSIZE(bytes) - VARHDRSZ);
}

WkbGeometry
geometry_read(Oid type, Datum value)
{
	return read_sent(OidSendFunctionCall(send_function(type), value));
}

WkbGeometry
geometry_argument(FunctionCallInfo fcinfo, int argument)
{
	CallSite *site = call_site(fcinfo->flinfo);

	if (!OidIsValid(site->send.fn_oid))
	{
		Oid *types;
		int count;

		get_func_signature(fcinfo->flinfo->fn_oid, &types, &count);
		fmgr_info_cxt(send_function(types[argument]), &site->send, fcinfo->flinfo->fn_mcxt);
	}
	return read_sent(SendFunctionCall(&site->send, PG_GETARG_DATUM(argument)));
}

Datum
geometry_result(FunctionCallInfo fcinfo, StringInfo bytes)
{
	CallSite *site = call_site(fcinfo->flinfo);

	if (!OidIsValid(site->receive.fn_oid))
	{
		Oid type = get_func_rettype(fcinfo->flinfo->fn_oid);
		Oid receive;
		Oid parameter;

		load_postgis(type);
		getTypeBinaryInputInfo(type, &receive, &parameter);
		fmgr_info_cxt(receive, &site->receive, fcinfo->flinfo->fn_mcxt);
	}
	return ReceiveFunctionCall(&site->receive, bytes, InvalidOid, -1);
}

FunctionCallInfo
inner_call(FunctionCallInfo fcinfo)
{
	Size size = SizeForFunctionCallInfo(PG_NARGS());
	FunctionCallInfo call = memcpy(palloc(size), fcinfo, size);

	call->flinfo = &call_site(fcinfo->flinfo)->inner;
	return call;
}

void **
call_site_memory(FunctionCallInfo fcinfo)
{
	return &call_site(fcinfo->flinfo)->inner.fn_extra;
}
