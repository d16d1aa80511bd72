/*
 * A server built against glibc 2.25 or older, as conda-forge's is, includes <xlocale.h>. Later
 * versions declare all of it in <locale.h>. This stands in only where the system has none.
 */
