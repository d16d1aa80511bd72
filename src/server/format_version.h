/*
 * The error for a stored or transmitted value that another release wrote.
 */
#ifndef SERVER_FORMAT_VERSION_H
#define SERVER_FORMAT_VERSION_H

/* `format` names what has the version, as "trajectory" or "road tracker" does. */
extern void refuse_format_version(const char *format, int64 version)
	__attribute__((noreturn, cold));

#endif
