-- A filter column finds its rows whatever becomes of its type's hash.
\i test/sql/helpers.sql

-- Has a run and a buffer of each value, in a filter v beside one that always works.
CREATE PROCEDURE create_filtered(name text, value text) LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format('CREATE TABLE %1$I AS SELECT i AS x, i AS y, %2$s AS v, (i %% 2)::text AS side '
                   'FROM generate_series(1, 800) i; '
                   'CREATE INDEX %1$s_idx ON %1$I USING range3d (x, y, v, side); '
                   'INSERT INTO %1$I TABLE %1$I', name, value);
END
$$;
CREATE FUNCTION rows_of(name text, value text) RETURNS bigint LANGUAGE sql AS $$
    SELECT range3d_verify((name || '_idx')::regclass, true);
    SELECT compare_scans(format('SELECT x FROM %I WHERE x > 0 AND v = %s', name, value),
                         '{bitmap,index}', may_filter => true)
$$;

-- A composite changes, also within other types.
CREATE TYPE pair AS (a int, b int);
CREATE DOMAIN named_pair AS pair;
CREATE TABLE row_type (a int, b int);
CALL create_filtered('plain', '(i % 8, 1)::pair');
CALL create_filtered('in_array', 'ARRAY[(i % 8, 1)::pair]');
CALL create_filtered('in_domain', 'ARRAY[(i % 8, 1)::named_pair]');
CALL create_filtered('of_table', '(i % 8, 1)::row_type');
ALTER TYPE pair ADD ATTRIBUTE c int;
ALTER TABLE row_type DROP COLUMN b;
SELECT rows_of('plain', '(3, 1, NULL)::pair'), rows_of('in_array', 'ARRAY[(3, 1, NULL)::pair]'),
       rows_of('in_domain', 'ARRAY[(3, 1, NULL)::named_pair]'), rows_of('of_table', 'ROW(3)::row_type');

-- A range compares in its own way, and is hashed in its subtype's.
CREATE FUNCTION compare_sizes(a int, b int) RETURNS int IMMUTABLE RETURN btint4cmp(abs(a), abs(b));
CREATE OPERATOR CLASS size_ops FOR TYPE int USING btree AS FUNCTION 1 compare_sizes(int, int);
CREATE TYPE size_range AS RANGE (SUBTYPE = int, SUBTYPE_OPCLASS = size_ops);
CALL create_filtered('ranges', 'size_range(-(i % 8), 9)');
CALL create_filtered('multiranges', 'size_multirange(size_range(-(i % 8), 9))');
SELECT rows_of('ranges', 'size_range(3, 9)'), rows_of('multiranges', 'size_multirange(size_range(3, 9))');

-- A hash class is dropped, and another takes its place.
CREATE FUNCTION first_hash(varbit) RETURNS int IMMUTABLE RETURN hashtext($1::text);
CREATE FUNCTION second_hash(varbit) RETURNS int IMMUTABLE RETURN ~hashtext($1::text);
CREATE OPERATOR CLASS bits_ops DEFAULT FOR TYPE varbit USING hash AS OPERATOR 1 =, FUNCTION 1 first_hash(varbit);
CALL create_filtered('bits', '(i % 8)::bit(3)::varbit');
CALL create_filtered('bit_lists', 'ARRAY[(i % 8)::bit(3)::varbit]');
DROP OPERATOR FAMILY bits_ops USING hash;
ALTER INDEX bits_idx SET (depth = 1);
INSERT INTO bits VALUES (1, 1, B'101', '0');
VACUUM bits;
REINDEX INDEX bit_lists_idx;
SELECT rows_of('bits', $$B'101'::varbit$$) AS without_class;
SELECT error_of('CREATE INDEX ON bits USING range3d (x, y, v)');
CREATE OPERATOR CLASS bits_ops DEFAULT FOR TYPE varbit USING hash AS OPERATOR 1 =, FUNCTION 1 second_hash(varbit);
SELECT rows_of('bits', $$B'101'::varbit$$), rows_of('bit_lists', $$ARRAY[B'101'::varbit]$$);

-- A class overrides one of PostgreSQL's for a while.
CALL create_filtered('words', '(i % 8)::varchar');
CREATE FUNCTION other_hash(varchar) RETURNS int IMMUTABLE RETURN ~hashtext($1);
CREATE OPERATOR CLASS words_ops DEFAULT FOR TYPE varchar USING hash AS
    OPERATOR 1 = (text, text), FUNCTION 1 other_hash(varchar);
INSERT INTO words TABLE words;
SELECT rows_of('words', $$'3'$$) AS overridden;
DROP OPERATOR FAMILY words_ops USING hash;
SELECT rows_of('words', $$'3'$$) AS restored;
SELECT range3d_compact('words_idx');
SELECT rows_of('words', $$'3'$$) AS merged;

-- A hash class has another equality than the B-tree's.
CREATE FUNCTION same_length(a varbit, b varbit) RETURNS boolean IMMUTABLE LANGUAGE plpgsql AS
    'BEGIN RETURN length(a) = length(b); END';
CREATE OPERATOR =~= (FUNCTION = same_length, LEFTARG = varbit, RIGHTARG = varbit);
DROP OPERATOR FAMILY bits_ops USING hash;
CREATE OPERATOR CLASS bits_ops DEFAULT FOR TYPE varbit USING hash AS OPERATOR 1 =~=, FUNCTION 1 first_hash(varbit);
SELECT compare_scans($$SELECT x FROM bits WHERE x > 0 AND v =~= B'101'$$, '{bitmap,index}', may_filter => true);

-- Where the hash lasts, the index uses it: it returns only the rows that match.
CREATE EXTENSION citext SCHEMA test;
CREATE FUNCTION rows_fetched(name text, stored text, value text) RETURNS bigint LANGUAGE plpgsql AS $$
BEGIN
    CALL create_filtered(name, stored);
    PERFORM run_with('index', format('SELECT count(v) FROM %I WHERE v = %s', name, value));
    RETURN pg_stat_get_xact_tuples_returned((name || '_idx')::regclass);
END
$$;
SELECT name, rows_fetched(name, format(pattern, 'i % 8'), format(pattern, '3'))
FROM (VALUES ('a_varchar', '(%s)::varchar'), ('a_citext', '(%s)::text::citext'), ('a_name', '(%s)::name'),
             ('an_array', 'ARRAY[(%s)::text]'), ('a_range', 'numrange(%s, 9)'),
             ('a_multirange', 'int4multirange(int4range(%s, 9))'), ('a_jsonb', 'to_jsonb(%s)')) cases (name, pattern);

CALL clean_up();
