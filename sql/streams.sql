\pset format unaligned
\pset tuples_only on
-- The answer after each instant. An instant is a word, and each letter is a tuple.
CREATE FUNCTION answers(formula text, VARIADIC instants text[]) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
	state synopsis := synopsis(formula);
	instant text;
	result text[];
BEGIN
	FOREACH instant IN ARRAY instants LOOP
		state := synopsis_step(state, (SELECT array_agg(ARRAY[c]) FROM string_to_table(instant, NULL) c));
		result := result || (SELECT coalesce(string_agg(concat(bindings->>'x', count), ' '), '-')
							 FROM synopsis_answer(state));
	END LOOP;
	RETURN array_to_string(result, ', ');
END $$;

-- Figure 1, with three a's and two b's: 6, 5, 1, none, 5, 1.
SELECT formula, answers(formula, 'aaabb') FROM unnest(ARRAY[
	$$S('a') and S('b')$$, $$S('a') or S('b')$$, $$S('a') and not S('b')$$,
	$$S('b') and not S('a')$$, $$exists y (S(y))$$, $$distinct(S('a'))$$]) formula;

-- Example 4.6 and its form with times: the a's lead by 1, 0, -1, 2, 2.
SELECT answers($$once(S('a')) and not once(S('b'))$$, 'a', 'b', 'b', 'aaa', '');
SELECT answers($$exists t (S@t('a')) and not exists t (S@t('b'))$$, 'a', 'b', 'b', 'aaa', '');

-- "since" counts the b's before an unbroken run of a's, and "since_max" the a's of the run.
SELECT answers($$S('a') since S('b')$$, 'bb', 'aaab', 'a', '', 'a');
SELECT answers($$S('a') since_max S('b')$$, 'bb', 'aaab', 'a', '', 'a');

-- Example 4.2: how long ago the first a was, and the last.
SELECT answers($$true since_max S('a')$$, 'a', '', 'a', '', '');
SELECT answers($$not S('a') since_max S('a')$$, 'a', '', 'a', '', '');
SELECT answers($$previous(previous(S(x)))$$, 'aab', 'c', '', '');

-- Pairs of a's at different instants: 0, 2 * 1, 2 + 3 * 2. An impossible order has none.
SELECT answers($$exists t, u (S@t(x) and S@u(x) and t < u)$$, 'aa', 'a', 'aa');
SELECT answers($$exists t, u (S@t(x) and S@u(x) and t < u and u < t)$$, 'aa', 'a', 'aa');

-- Counts pass 2^63 exactly, survive their text form, and come back down.
SELECT count = 1000::numeric ^ 8 FROM synopsis_answer((
	SELECT synopsis_agg(repeat('once(S(x)) and ', 8) || 'true', i, '{a}' ORDER BY i)::text::synopsis
	FROM generate_series(1, 1000) i));
SELECT synopsis_step($${version 1, steps 1, formula 'once(S(1)) and not once(S(2))',
	view [(): 9223372036854775807], view [(): 9223372036854775806], answer [(): 1]}$$, '{{1},{1}}');

-- Awkward values round-trip, and equal contents print alike whatever their order of arrival.
SELECT s, s::text::synopsis::text = s::text, synopsis_steps(s), synopsis_formula(s)
FROM synopsis_step(synopsis($$S(x) and x <> 'it''s'$$), $${{é},{""},{'},{"]}"},{it's}}$$) s;
SELECT synopsis_step('once(S(x))', '{{a},{b}}')::text = synopsis_step('once(S(x))', '{{b},{a}}')::text;

-- No tuples is an empty instant. No synopsis, or no rows, is NULL.
SELECT synopsis_step('true', NULL), synopsis_step(NULL, '{}') IS NULL,
	   synopsis_extend('true', NULL, NULL), (SELECT synopsis_agg('true', 1, '{a}') WHERE false) IS NULL;

-- Values that no view uses are forgotten, however many go by.
SELECT synopsis_agg('previous(S(x)) and not S(x)', i, ARRAY[i::text] ORDER BY i)
FROM generate_series(1, 100000) i;

-- Huge gaps are skipped when nothing changes in them, and counted when something does.
SELECT synopsis_extend('once(previous(S(x)))', '{0,1000000000000000000}', '{{a},{b}}');
SELECT * FROM synopsis_answer(synopsis_extend('true since_max S(x)', '{0,5000}', '{{a},{b}}'));

-- A chain of twelve times: 20 choose 12.
SELECT count = 125970 FROM synopsis_answer((
	SELECT synopsis_agg(formula, i, '{a}' ORDER BY i)
	FROM generate_series(1, 20) i, (
		SELECT format('exists %s (%s and %s)', string_agg('t' || n, ', '),
					  string_agg(format('S@t%s(x)', n), ' and '),
					  string_agg(format('t%s < t%s', n - 1, n), ' and ') FILTER (WHERE n > 1)) AS formula
		FROM generate_series(1, 12) n) f));

-- The deepest formulas allowed can be stepped.
SELECT answers(repeat('S(x) and not S(1) and ', 1000) || 'true', 'a');
SELECT answers(repeat('once(', 100) || 'S(x)' || repeat(')', 100), 'a', '');

CREATE FUNCTION failure(expression text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
	detail text;
BEGIN
	EXECUTE 'SELECT ' || expression;
	RETURN 'accepted';
EXCEPTION WHEN OTHERS THEN
	GET STACKED DIAGNOSTICS detail = PG_EXCEPTION_DETAIL;
	RETURN rtrim(format('%s %s. %s', SQLSTATE, SQLERRM, detail));
END $$;

-- Each of these is refused, with the place and the reason.
SELECT formula || E'\n    ' || failure(format('synopsis(%L::text)', formula)) FROM unnest(ARRAY[
	'', 'S(x', 'S(x) and', $$S('é') S(y)$$, $$S('a)$$, 'T(x)', 'S(x) and S(x, y)', 'exists (S(x))',
	'x = y', 'not S(x)', 'S(x) or S(y)', 'S(x) and not S(y)', 'exists y (S(x))',
	'S(x) and once(not S(x))', 'not S(y) since S(x)', 'S(x) and S(y) and x < y',
	'S@t(x)', 'exists t (S@t(t))', 'exists t (S@t(x) and t = x)', 'exists t, u (S@t(x) or S@u(x))',
	'exists t (S@t(x) and once(S@t(x)))', 'exists t (distinct(S@t(x)))']) formula;

-- The query of Theorem 3.1.
SELECT synopsis($$distinct(exists t, u (t < u
	and not (exists x (S@t(x)) and not exists x (S@u(x)))
	and not (exists x (S@u(x)) and not exists x (S@t(x)))))$$::text);

-- So is whatever passes a limit.
SELECT failure(format('synopsis(%L)', formula)) FROM unnest(ARRAY[
	repeat('(', 101) || 'true' || repeat(')', 101), repeat('true since ', 101) || 'true',
	repeat(' ', 100000) || 'true', 'S(' || repeat('x, ', 64) || 'x)',
	repeat('exists x (S(x)) and ', 65) || 'true', 'true' || repeat(' and not S(x)', 1001),
	'exists t (' || repeat('(S@t(1) or S@t(2)) and ', 40) || 'true)']) formula;
SELECT failure(format('synopsis(%L)', format('exists %s (%s)', string_agg('t' || n, ', '),
											 string_agg(format('S@t%s(x)', n), ' and '))))
FROM unnest('{12,13}'::int[]) times, generate_series(1, times) n GROUP BY times ORDER BY times;

-- And bad tuples, steps and stored forms.
SELECT failure(expression) FROM unnest(ARRAY[
	$$synopsis_step('S(x)', '{a}')$$, $$synopsis_step('S(x)', '{{a,b}}')$$,
	$$synopsis_step('S(x)', '{{NULL}}')$$, $$synopsis_agg('S(x)', NULL, '{a}')$$,
	$$synopsis_agg('S(x)', 1, '{{a}}')$$, $$synopsis_agg('S(x)', -i, '{a}') FROM generate_series(1, 2) i$$,
	$$synopsis_agg(f, 1, '{a}') FROM unnest('{S(x),S(y)}'::text[]) f$$,
	$$synopsis_extend('S(x)', '{1,2}', '{{a}}')$$,
	$$synopsis_extend('once(true)', '{1,2000000}', '{{a},{a}}')$$,
	$$synopsis_extend('S(x)', '{-9223372036854775808,9223372036854775807}', '{{a},{a}}')$$,
	$$synopsis_step('S(x) and S(y)', array_agg(ARRAY[i::text])) FROM generate_series(1, 50000) i$$,
	$$synopsis '{version 2}'$$, $$synopsis '{version 1, steps 1, formula ''once(true)'', answer []}'$$,
	$$synopsis '{version 1, steps 1, formula ''true'', answer [(): 0]}'$$,
	$$synopsis '{version 1, steps 1, formula ''true'', answer [(): 1, (): 1]}'$$,
	$$synopsis '{version 1, steps 1, formula ''S(x)'', answer [(): 1]}'$$,
	$$synopsis '{version 1, steps 1, formula ''true'', answer []} x'$$]) expression;

-- The trigger makes each INSERT an instant, under awkward names and any search_path.
CREATE TABLE "Watch list" ("the state" synopsis);
INSERT INTO "Watch list" VALUES ('once(S(x, _))'), ('previous(S(x, y))');
CREATE TABLE events (id int, "the zone" text);
CREATE TRIGGER feed AFTER INSERT ON events REFERENCING NEW TABLE AS "new rows" FOR EACH STATEMENT
	EXECUTE FUNCTION synopsis_trigger('"Watch list"', 'the state', 'id', 'the zone');
SET search_path = '';
INSERT INTO public.events VALUES (1, 'port'), (1, 'port'), (2, 'depot');
RESET search_path;
BEGIN;
INSERT INTO events VALUES (9, 'lost');
ROLLBACK;
\set SHOW_CONTEXT never
INSERT INTO events VALUES (9, NULL);
COPY events FROM STDIN;
2	port
\.
SELECT synopsis_steps("the state"), a.* FROM "Watch list", synopsis_answer("the state") a;

CREATE TRIGGER by_row AFTER INSERT ON events FOR EACH ROW EXECUTE FUNCTION synopsis_trigger();
INSERT INTO events VALUES (1, 'port');

DROP TABLE "Watch list", events;
DROP FUNCTION answers, failure;
