/*
 * The triggers through which an archive, sharded or not, takes its reports.
 */
#ifndef ARCHIVE_TRIGGERS_H
#define ARCHIVE_TRIGGERS_H

/* The text of a Statement. */
#define FEED_TRIGGERS_SQL                                                                          \
	"CREATE TRIGGER begin_batch BEFORE INSERT OR DELETE ON {reports}"                              \
	" EXECUTE FUNCTION {@}.archive_feed();"                                                        \
	"CREATE TRIGGER take_report INSTEAD OF INSERT OR DELETE ON {reports}"                          \
	" FOR EACH ROW EXECUTE FUNCTION {@}.archive_feed();"                                           \
	"CREATE TRIGGER end_batch AFTER INSERT OR DELETE ON {reports}"                                 \
	" EXECUTE FUNCTION {@}.archive_feed()"

#endif
