# Writers of a table with synopsis_trigger take turns, and only committed instants count.

setup
{
	CREATE TABLE watches (state synopsis);
	INSERT INTO watches VALUES ('once(S(x))');
	CREATE TABLE events (value text);
	CREATE TRIGGER feed AFTER INSERT ON events REFERENCING NEW TABLE AS inserted
		FOR EACH STATEMENT EXECUTE FUNCTION synopsis_trigger('watches', 'state', 'value');
}

teardown { DROP TABLE events, watches; }

session first
setup { BEGIN; }
step insert_a { INSERT INTO events VALUES ('a'), ('a'); }
step commit_a { COMMIT; }
step rollback_a { ROLLBACK; }

session second
step repeatable { SET default_transaction_isolation = 'repeatable read'; }
step insert_b { INSERT INTO events VALUES ('a'), ('b'); }
step compare
{
	SELECT value, stored.count AS stored, kept.count AS kept
	FROM (SELECT value, count(*) FROM events GROUP BY value) stored
	FULL JOIN (SELECT bindings->>'x' AS value, count FROM watches, synopsis_answer(state)) kept
		USING (value)
	ORDER BY value;
}
teardown { RESET default_transaction_isolation; }

permutation insert_a compare insert_b commit_a compare
permutation insert_a insert_b rollback_a compare
permutation repeatable insert_a insert_b commit_a compare
