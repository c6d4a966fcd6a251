-- ORDER BY distance, and point3d_dwithin(), through the index.
\i test/sql/helpers.sql

-- Compares both the order of the distances and, without a limit, the rows.
CREATE FUNCTION compare_nearest(source regclass, origin text, condition text DEFAULT 'true',
                                OUT first_ten bigint, OUT all_rows bigint)
LANGUAGE plpgsql AS $$
DECLARE
    clauses text := format('FROM %s WHERE %s ORDER BY p <-> %s', source, condition, origin);
BEGIN
    first_ten := compare_order(format('SELECT p <-> %s %s LIMIT 10', origin, clauses));
    all_rows := compare_order(format('SELECT p <-> %s %s', origin, clauses), '{index}');
    PERFORM compare_scans('SELECT p ' || clauses, '{index only}');
END
$$;

-- Several runs, a buffer, dead entries, dead rows, NULL and NaN.
CREATE TEMP TABLE t (id int, p point3d);
INSERT INTO t SELECT i, random_point() FROM generate_series(1, 14000) i;
INSERT INTO t VALUES (1, NULL), (1, '(NaN,0.5,0.5)'), (1, '(0.5,0.5,Inf)');
CREATE INDEX ON t USING range3d (p);
INSERT INTO t SELECT i, random_point() FROM generate_series(1, 6000) i;
INSERT INTO t VALUES (1, NULL), (1, '(0.5,NaN,0.5)'), (1, '(-Inf,0.5,0.5)');
DELETE FROM t WHERE id % 10 = 0;
VACUUM t;
DELETE FROM t WHERE id % 1000 = 5;

SELECT origin, nearest.*
FROM unnest(ARRAY[$$'(0.5,0.5,0.5)'$$, $$'(-3,0.2,40)'$$, $$'(1e300,0,0)'$$, $$'(0,0,Inf)'$$,
                  $$'(NaN,0,0)'$$, '(SELECT NULL::point3d)']) origin,
     compare_nearest('t', origin) nearest;
SELECT condition, nearest.*
FROM unnest(ARRAY[
         $$p <@ '(0.4,0.4,0.4),(0.6,0.6,0.6)'$$, $$p <@ '(0,0,0.99),(1,1,1)'$$,
         $$p <@ '(2,2,2),(3,3,3)'$$, 'p <@ (SELECT NULL::bbox3d)', 'p IS NULL', 'p IS NOT NULL',
         $$p <@ ANY (ARRAY['(0,0,0),(.2,.2,.2)', '(.1,.1,.1),(.2,.3,.2)', '(.9,.9,.9),(1,1,1)']::bbox3d[])$$
     ]) condition,
     compare_nearest('t', $$'(0.5,0.5,0.5)'$$, condition) nearest;

SET enable_seqscan = off;
SELECT p <-> '(0,0,0)' AS last_distances FROM t ORDER BY p <-> '(0,0,0)' OFFSET 17980;
RESET enable_seqscan;
SELECT compare_order($$SELECT point3d '(1,0,1)' <-> p FROM t ORDER BY 1 LIMIT 50$$) AS commuted;

-- On a lattice most distances tie, or differ in their last bit only.
CREATE TABLE lattice AS
    SELECT point3d(x * 0.1, y * 0.1, z * 0.1) AS p
    FROM generate_series(0, 19) x, generate_series(0, 19) y, generate_series(0, 19) z;
CREATE INDEX ON lattice USING range3d (p);
INSERT INTO lattice VALUES (NULL), ('(NaN,0,0)'), ('(1,1,1)');
SELECT * FROM compare_nearest('lattice', $$'(1,1,1)'$$);
SELECT second, compare_order(format(
           $$SELECT p <-> '(1,1,1)', p <-> %s FROM lattice ORDER BY 1, 2$$, second))
FROM unnest(ARRAY[$$'(0,0.3,0.7)'$$, '(SELECT NULL::point3d)']) second;
SELECT compare_order($$SELECT p <-> (SELECT NULL::point3d), p <-> '(0,0.3,0.7)' FROM lattice
                       WHERE p <@ '(0,0,0),(1,1,1)' ORDER BY 1, 2$$) AS null_first_key;

-- Squares of these differences overflow or vanish.
CREATE TABLE scales AS
    SELECT point3d((random() - 0.5) * scale, (random() - 0.5) * scale, random() * scale) AS p
    FROM unnest('{1e-305,1e-160,1,1e154,1.7e308}'::float8[]) scale, generate_series(1, 1000);
CREATE INDEX ON scales USING range3d (p);
SELECT origin, nearest.*
FROM unnest(ARRAY[$$'(0,0,0)'$$, $$'(1e154,0,0)'$$, $$'(1.7e308,0,-1.7e308)'$$]) origin,
     compare_nearest('scales', origin) nearest;

-- From the centre of a sphere no page can be ruled out, so the search outgrows work_mem and sorts
-- on disk, as the refusal of a temporary file shows.
CREATE UNLOGGED TABLE sphere AS
    SELECT point3d(sqrt(1 - z * z) * cos(angle), sqrt(1 - z * z) * sin(angle), z) AS p
    FROM (SELECT 2 * random() - 1 AS z, 2 * pi() * random() AS angle
          FROM generate_series(1, 200000)) s
    UNION ALL SELECT random_point() FROM generate_series(1, 100)
    UNION ALL VALUES (NULL::point3d), ('(NaN,0,0)');
CREATE INDEX ON sphere USING range3d (p) WITH (depth = 0);
VACUUM sphere;
SET work_mem = '64kB';
SELECT compare_order($$SELECT p <-> '(0,0,0)' FROM sphere ORDER BY 1$$, '{index only}');
SET temp_file_limit = 0;
SELECT left(error_of($$SELECT run_with('index', 'SELECT count(*) FROM (
                SELECT p FROM sphere ORDER BY p <-> point3d(0, 0, 0) LIMIT 199000) s')$$), 5);
RESET temp_file_limit;
RESET work_mem;

-- Many of these points lie at the very radius.
SELECT arguments, compare_scans(format('SELECT p FROM lattice WHERE point3d_dwithin(%s)', arguments),
                                may_filter => true) AS rows
FROM unnest(ARRAY[
    $$p, '(1,1,1)', 0$$, $$p, '(1,1,1)', 0.1$$, $$'(1,1,1)', p, 0.3$$, $$p, '(0.3,0.7,0.1)', 0.5$$,
    $$p, '(1,1,1)', -1$$, $$p, '(1,1,1)', 'Inf'$$, $$p, '(1,1,1)', 'NaN'$$, $$p, '(NaN,1,1)', 1$$,
    $$p, '(Inf,1,1)', 'Inf'$$, $$p, '(1e17,0,0)', 1e17$$, 'p, (SELECT NULL::point3d), 1',
    $$p, '(1,1,1)', (SELECT NULL::float8)$$]) arguments;
-- The radius is exactly the distance of some row.
SELECT count(*) FILTER (WHERE compare_scans(format(
           $$SELECT p FROM scales WHERE point3d_dwithin(p, %L, %L)$$, origin, p <-> origin),
           '{index}', true) > 0) AS found
FROM (SELECT p, lag(p) OVER () AS origin, row_number() OVER () AS n FROM scales) pairs
WHERE n % 250 = 2 AND origin IS NOT NULL;

CALL clean_up();
