-- Random conditions on plain columns of every type, against a sequential scan.
\i test/sql/helpers.sql
SET datestyle = iso;
SET timezone = 'Europe/Berlin';

-- Values on which comparisons go wrong. Each is also tried as the other types of its family.
CREATE TABLE edges (family text, literal text);
INSERT INTO edges SELECT 'integer', unnest('{0, 1, -1, 32767, 32768, -32768, -32769, 2147483647,
    2147483648, -2147483648, -2147483649, 9007199254740992, 9007199254740993, 9223372036854775806,
    9223372036854775807, -9223372036854775807, -9223372036854775808}'::text[]);
INSERT INTO edges SELECT 'float', unnest('{0, -0, NaN, -NaN, Infinity, -Infinity, 0.1, -0.1,
    0.10000000149011612, 16777216, 16777217, 1e-45, -1e-45, 5e-324, -5e-324, 3.4028235e38, 3.5e38,
    1.7976931348623157e308, -1.7976931348623157e308}'::text[]);
INSERT INTO edges SELECT 'datetime', unnest('{infinity, -infinity, 4714-11-24 BC, 4714-11-25 BC,
    1999-12-31 23:59:59.999999, 2000-01-01, 2000-01-01 00:00:00.000001, 1970-01-01, 2024-03-31,
    2024-03-31 02:30, 2024-10-27 02:30, 294276-12-31, 294276-12-31 23:59:59.999999, 294277-01-01,
    5874897-12-31}'::text[]);

CREATE TABLE types (type text, family text, ordinary text);
INSERT INTO types VALUES
    ('int2', 'integer', 'i - 20'), ('int4', 'integer', '(i - 20) * 3'),
    ('int8', 'integer', '(i - 20) * 2'), ('float4', 'float', '(i - 20) / 10.0'),
    ('float8', 'float', '(i - 20) / 20.0'), ('date', 'datetime', $$date '2024-03-11' + i$$),
    ('timestamp', 'datetime', $$date '2024-03-21' + i * interval '12 hours'$$),
    ('timestamptz', 'datetime', $$date '2024-03-26' + i * interval '6 hours'$$);

CREATE TABLE pools (type text, literals text[]);
DO $$
DECLARE
    t types;
    ordinary text[];
BEGIN
    FOR t IN TABLE types LOOP
        EXECUTE format('SELECT array_agg((%s)::%s::text) FROM generate_series(0, 39) i',
                       t.ordinary, t.type) INTO ordinary;
        INSERT INTO pools SELECT t.type, ordinary || array_agg(literal) || '{NULL,NULL,NULL}'
        FROM edges
        WHERE family = t.family AND error_of(format('SELECT %L::%s', literal, t.type)) = 'no error';
    END LOOP;
END
$$;

CREATE FUNCTION pick(choices anyarray) RETURNS anyelement LANGUAGE sql AS
    'SELECT choices[1 + floor(random() * cardinality(choices))]';

CREATE FUNCTION random_condition(name text, column_type text, may_equal boolean) RETURNS text
LANGUAGE plpgsql AS $$
DECLARE
    value_type text := pick(array_agg(type)) FROM types
                       WHERE family = (SELECT family FROM types WHERE type = column_type);
    pool text[] := literals FROM pools WHERE type = value_type;
    operator text := pick('{<,<=,>=,>}' || CASE WHEN may_equal THEN '{=}'::text[] END);
    -- The planner would fold a constant NULL, so that the index never saw it.
    value text := coalesce(quote_literal(pick(pool)), '(SELECT NULL::' || value_type || ')');
    list text[] := ARRAY(SELECT pick(pool) FROM generate_series(1, pick('{0,1,2,5,20,60}'::int[])));
    -- It would also see that a list has no value, and then spare the index the other lists.
    list_form text := CASE WHEN array_remove(list[1:5], NULL) = '{}' THEN '(SELECT %L::%s[])::%2$s[]'
                           ELSE '%L::%s[]' END;
    form float8 := random();
BEGIN
    RETURN CASE
        WHEN form < 0.35 THEN format('%s %s %s::%s', name, operator, value, value_type)
        -- A bitmap scan would filter again by a commuted operator that depends on the time zone.
        WHEN form < 0.50 AND 'timestamptz' NOT IN (column_type, value_type)
            THEN format('%s::%s %s %s', value, value_type, operator, name)
        WHEN form < 0.75 THEN format('%s = ANY (%s)', name, format(list_form, list, value_type))
        WHEN form < 0.88
            THEN format('%s %s ANY (%s)', name, operator, format(list_form, list[1:5], value_type))
        WHEN form < 0.94 THEN name || ' IS NULL'
        ELSE name || ' IS NOT NULL' END;
END
$$;

-- Half of the rows are there for the build, and the rest end up in runs and the buffer.
CREATE PROCEDURE fill(column_types text[], rows int) LANGUAGE plpgsql AS $$
DECLARE
    names text := array_to_string(('{a,b,c}'::text[])[1:cardinality(column_types)], ', ');
    source text := format('SELECT %s FROM generate_series(1, %s)', (
        SELECT string_agg(format('(%L::%s[])[1 + floor(random() * %s)]', literals, type,
                                 cardinality(literals)), ', ' ORDER BY position)
        FROM unnest(column_types) WITH ORDINALITY c (type, position) JOIN pools USING (type)),
        rows / 2);
BEGIN
    EXECUTE format('CREATE UNLOGGED TABLE t (%s) AS %s', names, source);
    EXECUTE format('CREATE INDEX t_idx ON t USING range3d (%s)', names);
    EXECUTE 'INSERT INTO t ' || source;
    PERFORM range3d_verify('t_idx', true);
END
$$;

-- Returns how many of the queries found rows.
CREATE FUNCTION compare_random(column_types text[], rows int, queries int, OUT with_rows int)
LANGUAGE plpgsql AS $$
DECLARE
    conditions text;
BEGIN
    CALL fill(column_types, rows);
    with_rows := 0;
    FOR i IN 1..queries LOOP
        -- Of two equalities on a column, the planner would keep only one for the index.
        SELECT string_agg(random_condition(chr(96 + c), column_types[c], nth = 1), ' AND ')
        INTO conditions
        FROM (SELECT c, row_number() OVER (PARTITION BY c) AS nth
              FROM (SELECT 1 + floor(random() * cardinality(column_types))::int AS c
                    FROM generate_series(1, pick('{1,2,2,3,3,4}'::int[]))) chosen) numbered;
        with_rows := with_rows + sign(compare_scans('SELECT * FROM t WHERE ' || conditions));
    END LOOP;
    DROP TABLE t;
END
$$;

-- Every ordered pair of types, alone and before a third.
CREATE TABLE mixes AS
    WITH t AS (SELECT type, row_number() OVER (ORDER BY type) - 1 AS n FROM types)
    SELECT ARRAY[a.type, b.type, c.type] AS mix, b.n = (a.n + 3) % 8 AS is_large
    FROM t a, t b, t c WHERE c.n = (a.n + b.n) % 8 ORDER BY 1;
SELECT count(*) AS mixes, avg(compare_random(mix[1:2], 600, 8)) > 2 AS many_find_rows FROM mixes;
SELECT count(*) AS mixes, avg(compare_random(mix, 600, 8)) > 2 AS many_find_rows FROM mixes;

-- Large enough for trees and several runs.
SELECT mix, compare_random(mix, 24000, 20) > 3 AS some_find_rows FROM mixes WHERE is_large;
SELECT compare_random('{int8,float8}', 24000, 20) > 3 AS some_find_rows;

CALL clean_up();
