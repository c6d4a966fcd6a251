-- Key columns after the axes.
\i test/sql/helpers.sql

CREATE TYPE colour AS ENUM ('red', 'green', 'blue');
CREATE DOMAIN code AS varchar(8);
CREATE TABLE t (p point3d, tenant int, at timestamptz, weight float8, price numeric, kind text,
                flag bool, colour colour, device uuid);
CREATE FUNCTION sometimes_null(value anyelement) RETURNS anyelement LANGUAGE sql AS
    'SELECT CASE WHEN random() > 0.03 THEN value END';
CREATE PROCEDURE add_rows(n int) LANGUAGE sql AS $$
    INSERT INTO t
    SELECT sometimes_null(random_point()), sometimes_null(i % 200),
           sometimes_null(timestamptz '2025-01-01 UTC' + random() * interval '100 days'),
           sometimes_null(CASE i % 50 WHEN 0 THEN 'NaN' WHEN 1 THEN '-0' ELSE random() - 0.5 END),
           sometimes_null(i % 300 / 3.0), sometimes_null('kind ' || i % 37), sometimes_null(i % 3 = 0),
           sometimes_null((enum_range(NULL::colour))[1 + i / 7 % 3]),
           sometimes_null(md5((i % 5000)::text)::uuid)
    FROM generate_series(1, n) i
$$;
CALL add_rows(40000);
CREATE INDEX t_idx ON t USING range3d (p, tenant, at, weight, price, kind, flag, colour, device);
CALL add_rows(4000);
VACUUM ANALYZE t;
CALL add_rows(500);

CREATE TABLE conditions AS SELECT unnest(ARRAY[
    'tenant = 7', 'tenant < 7::int8', 'tenant BETWEEN 20 AND 22', 'tenant IN (1, 2, 150, 999, NULL)',
    'tenant >= ANY (''{190,195}'')', 'tenant IS NULL', 'tenant > 5 AND tenant < 6', 'tenant = (SELECT NULL::int)',
    'at < ''2025-01-03 UTC''', 'at >= date ''2025-04-09''', 'weight > 0.49', 'weight = 0', 'weight = ''NaN''',
    'price = 1 / 3.0', 'price <= 2 / 3.0', 'kind = ''kind 5''', 'kind IN (''kind 1'', ''kind 9'', ''no'')',
    'kind IS NULL', 'flag', 'NOT flag AND colour IS NOT NULL', 'flag IS NULL', 'colour = ''green''',
    'colour = ANY (''{red,blue}'')', 'device = md5(''17'')::uuid',
    'tenant < 100 AND kind = ''kind 3'' AND flag AND colour = ''red''']) AS condition;
-- A hash cannot be returned. And a bitmap scan repeats a bare boolean as a filter.
CREATE FUNCTION kinds_for(condition text) RETURNS text[] LANGUAGE sql AS $$
    SELECT array_remove(ARRAY[CASE WHEN condition !~ 'flag( AND|$)' THEN 'bitmap' END, 'index',
                              CASE WHEN condition !~ 'price|kind|device' THEN 'index only' END], NULL)
$$;

-- Alone, in a slab, in a rod, and under a nearest search.
SET timezone = 'UTC';
SELECT condition,
       compare_scans(query, kinds_for(condition)) AS alone,
       compare_scans(query || $$ AND p <@ '(0.5,0,0),(0.52,1,1)'$$, kinds_for(condition)) AS slab,
       compare_scans(query || $$ AND p <@ '(0,0.1,0.1),(1,0.3,0.3)'$$, kinds_for(condition)) AS rod,
       compare_order(format($$SELECT p <-> '(0.5,0.5,0.5)' FROM t WHERE %s ORDER BY 1 LIMIT 30$$, condition),
                     array_remove(kinds_for(condition), 'bitmap')) AS nearest
FROM conditions, format('SELECT p, tenant, at, weight, flag, colour FROM t WHERE %s', condition) query;

-- Random boxes and values, through merges and VACUUM.
CREATE FUNCTION compare_at_random() RETURNS boolean LANGUAGE sql AS $$
    SELECT sum(compare_scans(format(
        'SELECT p, at FROM t WHERE p <@ %L AND tenant >= %s AND weight < %L',
        random_box(dx, dy, dz), floor(200 * random()), random() - 0.5))) > 100
    FROM shapes(0.02)
$$;
DELETE FROM t WHERE tenant % 3 = 0;
VACUUM t;
UPDATE t SET tenant = tenant + 1 WHERE tenant % 10 = 1;
SELECT compare_at_random(), range3d_verify('t_idx', true);
SELECT range3d_compact('t_idx');
SELECT compare_at_random(), range3d_verify('t_idx', true);

-- A filter takes a join's values, and the axes may be fewer than three.
CREATE TABLE flat AS
    SELECT point(random(), random()) p, ('c' || i % 9)::code c, i % 100 AS n FROM generate_series(1, 9000) i;
CREATE INDEX ON flat USING range3d (p, c, n);
ANALYZE flat;
SELECT compare_scans($$SELECT wanted, (SELECT count(*) FROM flat WHERE p <@ box '(0,0),(0.5,0.5)' AND c = wanted AND n < 50)
                       FROM unnest('{c1,c2,none}'::text[]) wanted$$, '{bitmap,index}');

-- Any hashable type takes its own equality, under which unlike values may be equal.
CREATE EXTENSION citext SCHEMA test;
CREATE TYPE pair AS (a int, b text);
CREATE TABLE others AS
    SELECT random_point() p, (ARRAY['Abc', 'aBC', 'x'])[1 + i % 3]::citext word,
           (ARRAY['1 day', '24 hours', '1 hour'])[1 + i % 3]::interval span, ARRAY[i % 4] tags,
           jsonb_build_object('n', i % 5) doc, ('10.0.0.' || i % 6)::inet host, (i % 2, 'b')::pair pair,
           (i % 10)::char(4) padded, 'user' || i % 3 AS owner
    FROM generate_series(1, 600) i;
CREATE INDEX ON others USING range3d (p, word, span, tags, doc, host, pair, padded, owner);
SELECT condition, compare_scans('SELECT p FROM others WHERE ' || condition, '{index}'),
       compare_scans('SELECT p FROM others WHERE ' || condition, '{bitmap}', may_filter => true)
FROM unnest(ARRAY[$$word = 'abc'$$, $$'X' = word$$, $$word IN ('ABC', 'y')$$, $$span = '1440 minutes'$$,
                  $$tags = '{1}'$$, $$doc = '{"n": 2.0}'$$, $$host = '10.0.0.1'$$, $$pair = (1, 'b')::pair$$,
                  $$padded = '7  '$$]) condition;
SET enable_seqscan = off;
SET enable_bitmapscan = off;
EXPLAIN (COSTS OFF) SELECT p FROM others WHERE word = 'abc' AND padded = '7';
-- Two types may hash differently, so that is left to the executor.
EXPLAIN (COSTS OFF) SELECT p FROM others WHERE word = 'abc' AND owner = 'user1'::name COLLATE "default";
RESET enable_seqscan;
RESET enable_bitmapscan;
SELECT error_of($$SELECT '{}'::json =#= '{}'::json$$);

-- A nearest search for a rare value reads few pages, and only the rows that it returns.
CREATE TABLE rare AS SELECT i AS id, random_point() p, 'tenant ' || i % 200 AS tenant FROM generate_series(1, 200000) i;
CREATE INDEX rare_idx ON rare USING range3d (p, tenant);
ANALYZE rare;
SELECT max(index_pages('rare_idx', query, 'index') + index_pages('rare', query, 'index')) <= 60 AS few_pages
FROM generate_series(1, 10) i,
     format('SELECT id FROM rare WHERE tenant = %L ORDER BY p <-> %L LIMIT 10', 'tenant ' || i, random_point()) query;

CALL clean_up();
