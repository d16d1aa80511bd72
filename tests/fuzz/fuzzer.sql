-- The fuzzer and its targets. The psql variable "library" is the path of the built module.

CREATE FUNCTION fuzz(type regtype, is_text boolean, uses text[], seeds bytea[],
                     seconds integer, mutants bigint, seed bigint,
                     OUT executions bigint, OUT accepted bigint, OUT edges integer,
                     OUT findings text[])
AS :'library' LANGUAGE c STRICT;

-- An input is read as a value of the type, from its text or its binary form, and must survive a
-- round trip through both. It is then $1 in each of the uses; one that gives false is a finding.
CREATE TABLE targets (name text PRIMARY KEY, type regtype, is_text boolean, uses text[], seeds bytea[],
                      id serial);

CREATE FUNCTION add_target(name text, type regtype, uses text[], seeds text[]) RETURNS void
BEGIN ATOMIC
    INSERT INTO targets
    VALUES (name, type, true, uses, ARRAY(SELECT convert_to(unnest(seeds), 'UTF8')));
END;

-- Adds a target for each of a type's two forms.
CREATE FUNCTION add_type(type regtype, uses text[], seeds text[]) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    PERFORM add_target(type || '_text', type, uses, seeds);
    EXECUTE format('INSERT INTO targets VALUES ($1 || ''_binary'', $1, false, $2,
                        ARRAY(SELECT %1$s_send(unnest($3)::%1$s)))', type)
    USING type, uses, seeds;
END $$;

\ir types.sql
\ir languages.sql
\ir files.sql
\ir tables.sql
