-- PostgreSQL's own point, alone and beside a plain column.
\i test/sql/helpers.sql
\i test/sql/faces.sql

-- Some lie at the edge of the operators' tolerance.
CREATE FUNCTION fuzzy(x float8) RETURNS float8 LANGUAGE sql AS
    'SELECT near(x + one_of(0, 0, 0, 1e-6, -1e-6, 5e-7, 1.1e-6)::float8)';
CREATE TABLE places AS
    SELECT id, CASE WHEN id % 50 > 0 THEN point(fuzzy(any_coordinate()), fuzzy(any_coordinate())) END AS p,
           id % 10 AS day
    FROM generate_series(1, 3000) id;
CREATE TABLE visits AS TABLE places;
CALL index_in_halves('places', 'p');
CALL index_in_halves('visits', 'day, p');
VACUUM places, visits;

CREATE TABLE queries AS
    SELECT id, point(fuzzy(p[0]), fuzzy(p[1])) AS a, point(fuzzy(any_coordinate()), fuzzy(any_coordinate())) AS b
    FROM places WHERE id <= 60;
-- Arithmetic on extreme values raises errors of its own.
CREATE TABLE tame_queries AS SELECT * FROM queries WHERE a <@ box '(-1e9,-1e9),(1e9,1e9)' AND b <@ box '(-1e9,-1e9),(1e9,1e9)';

SELECT condition, compare_join('places', condition, '{bitmap,index,index only}', 't.p') > 0 AS alone,
       compare_join('visits', condition || ' AND t.day BETWEEN 2 AND 5', '{bitmap,index,index only}', 't.p, t.day') > 0 AS with_day
FROM unnest(ARRAY['t.p <@ box(q.a, q.b)', 'box(q.a, q.b) @> t.p', 't.p ~= q.a', 't.p ~= ANY (ARRAY[q.a, q.b])',
                  't.p << q.a', 't.p >> q.a', 't.p <<| q.a', 't.p |>> q.a', 't.p <^ q.a', 't.p >^ q.a']) condition;
SELECT condition, compare_join('places', condition, queries => 'tame_queries') > 0 AS has_matches
FROM unnest(ARRAY['t.p <@ circle(q.a, q.a <-> q.b)', 't.p <@ circle(q.a, 0)', 't.p <@ circle(q.a, 1)',
                  $$t.p <@ circle(q.a, 'Infinity')$$, 't.p <@ polygon(box(q.a, q.b))',
                  $$t.p <@ format('(%s,%s,(0,3))', q.a, q.b)::polygon$$]) condition;
CREATE TABLE tame_places AS SELECT * FROM places WHERE abs(p[0] + p[1]) < 1e9 OR p[0] = 'NaN';
CALL index_in_halves('tame_places', 'p');
SELECT condition, compare_join('tame_places', condition, queries => 'tame_queries') > 0 AS has_matches
FROM unnest(ARRAY['t.p <-> q.a <= (q.a <-> q.b)', '1 > (q.a <-> t.p)', $$t.p <-> q.a <= 'NaN' AND q.id < 5$$]) condition;
SELECT compare_scans('SELECT p FROM places WHERE p IS NULL') AS nulls,
       compare_scans('SELECT p FROM places WHERE p IS NOT NULL') AS others,
       compare_scans('SELECT p, day FROM visits WHERE day = 0') AS one_day;

SELECT compare_nearest('places', 't.p <-> q.a', 40) AS alone,
       compare_nearest('visits', 't.p <-> q.a', 40, 't.day = 3') AS on_one_day,
       compare_order($$SELECT p <-> '(1,1)' FROM places ORDER BY 1$$, '{index}') AS every_row;

-- Rows that tie come one at a time. Points on a circle differ in the last bit of their distance.
CREATE TABLE customers AS
    SELECT id, CASE WHEN id > 400 THEN point(id % 10 * 1.1, id % 10 * 2.3)
                    ELSE point(30 + 0.7 * cos(id), 0.7 * sin(id)) END AS town, id % 100 AS day
    FROM generate_series(1, 40000) id;
CREATE INDEX ON customers USING range3d (town, day);
VACUUM ANALYZE customers;
SELECT (plan_of('SELECT id FROM customers ORDER BY town <-> point(3, 3) LIMIT 5', 'ANALYZE, BUFFERS')
        ->0->'Plan'->'Shared Hit Blocks')::int < 20 AS reads_little,
       compare_order('SELECT town <-> point(30, 0) FROM customers ORDER BY 1 LIMIT 500', '{index}') AS on_circle;

-- Where the executor's reordering would go wrong, the rows are sorted. With ctid, that depends on its
-- minor release.
SELECT run_with('index', $$EXPLAIN (COSTS OFF) SELECT p FROM places WHERE p >> '(0,0)' ORDER BY p <-> '(1,1)', p <-> '(0,2)'$$);
SET enable_seqscan = off;
SELECT count(*) AS locked FROM (SELECT id FROM places ORDER BY p <-> '(1,1)' LIMIT 3 FOR UPDATE SKIP LOCKED) nearest;
SELECT count(*) AS found_by_ctid FROM places WHERE ctid = ANY (ARRAY(SELECT ctid FROM places ORDER BY p <-> '(1,1)' LIMIT 3));
RESET enable_seqscan;

-- The executor could not recheck a distance in an index-only scan.
SELECT run_with('index only', $$EXPLAIN (COSTS OFF) SELECT p FROM places ORDER BY p <-> '(1,1)'$$);

CALL clean_up();
