-- numeric columns are compared exactly, whatever their digits.
\i test/sql/helpers.sql
\i test/sql/faces.sql

-- Short values, long ones that share their doubles, and those that no double can hold.
CREATE FUNCTION any_numeric() RETURNS numeric LANGUAGE sql AS $$
    SELECT one_of(1, -1) * one_of(
        base, base, base + 1e-30, base - 1e-30, base + 1e-16, base + 2e-16, base * 1e-3 + 1e-18,
        base * 1e400, base * 1e-400, base * 1e-320, 123456789012345678 + base * 10, random()::numeric,
        one_of('NaN'::numeric, 'Infinity', 0, 0.000, NULL, 1.797693134862315e308, 2.2250738585072e-308))
    FROM (SELECT floor(random() * 30)::numeric / 10 AS base) b
$$;
CREATE TABLE numbers AS
    SELECT id, any_numeric() AS a, any_numeric() AS b, id % 7 AS c FROM generate_series(1, 4000) id;
CALL index_in_halves('numbers', 'a, c, b');
CREATE TABLE queries AS SELECT id, any_numeric() AS a, any_numeric() AS b FROM generate_series(1, 60) id;

SELECT condition, compare_join('numbers', condition) > 0 AS has_matches
FROM unnest(ARRAY['t.a < q.a', 't.a <= q.a', 't.a = q.a', 't.a >= q.a', 't.a > q.a',
                  't.a BETWEEN q.a AND q.b AND t.b > q.a AND t.c = 3',
                  't.a = ANY (ARRAY[q.a, q.b, 1, 0.1000000000000000000001]) AND t.b IS NOT NULL',
                  't.b < ANY (ARRAY[q.a, q.b]) AND t.a IS NULL']) condition;

-- A short bound needs no recheck, even beside long values, so rows equal to it cost nothing.
SELECT node->'Rows Removed by Index Recheck' AS removed, node->'Actual Rows' > '0' AS has_rows
FROM plan_nodes(run_with('index', 'EXPLAIN (ANALYZE, FORMAT JSON) '
                                  'SELECT id FROM numbers WHERE a > 1 AND a < 1.2')::jsonb) node;

-- A type modifier lets an index-only scan restore the value, with its scale.
CREATE DOMAIN latitude AS numeric(8, 6);
CREATE TABLE shops (id int, lng numeric(15, 6), lat latitude);
INSERT INTO shops SELECT id, (random() * 360 - 180) * one_of(1, 1e6), random() * 180 - 90 FROM generate_series(1, 9000) id;
INSERT INTO shops VALUES (0, 'NaN', 0), (1, NULL, 1), (2, 999999999.999999, -0.000001);
CALL index_in_halves('shops', 'lng, lat');
VACUUM shops;
SELECT compare_scans('SELECT lng, lat FROM shops WHERE lat > -99'),
       compare_scans('SELECT lng, lat FROM shops WHERE lng BETWEEN 1.0 AND 90.00000000000000000001 AND lat > 2') > 0 AS some;
SELECT uses_index('SELECT id FROM shops WHERE lng BETWEEN 1.0 AND 1.1 AND lat BETWEEN 2.0 AND 2.1');

-- Widening the type keeps the index's file, and then takes values that no key can restore.
SELECT pg_relation_filenode('shops_idx') AS file \gset
ALTER TABLE shops ALTER lng TYPE numeric;
INSERT INTO shops VALUES (3, 1.00000000000000000001, 3);
SELECT pg_relation_filenode('shops_idx') = :file AS same_file,
       pg_index_column_has_property('shops_idx', 1, 'returnable') AS returnable,
       compare_scans('SELECT lng FROM shops WHERE lng > 1 AND lng < 1.000001', '{bitmap,index}');

CALL clean_up();
