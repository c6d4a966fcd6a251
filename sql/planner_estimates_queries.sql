-- Row estimates for parameters, subqueries, joins and odd data. ANALYZE reads all of these tables,
-- so the figures are repeatable.
\i test/sql/helpers.sql
\i test/sql/estimates.sql
\pset format unaligned
\pset tuples_only on

-- A tilted sheet, on which the axes are far from independent.
CREATE TABLE sheet AS
SELECT i, x, y, x + y AS z, point3d(x, y, x + y) AS p
FROM generate_series(1, 20000) i, pg_temp.noise(i, 1) x, pg_temp.noise(i, 2) y;
CREATE TEMP TABLE sites AS
SELECT i, x, y, z, p, bbox3d_expand(bbox3d(p, p), 0.05) AS box FROM sheet WHERE i <= 50;
CREATE INDEX ON sheet (point3d(y, x, z));
ANALYZE sheet, sites;

-- The standard statistics are still there.
SELECT null_frac, n_distinct, histogram_bounds IS NOT NULL FROM pg_stats
WHERE tablename = 'sheet' AND attname = 'p';

SELECT query, c.* FROM unnest(ARRAY[
    $$sheet WHERE p <@ '(0,0,0),(0.3,0.3,0.3)'$$,
    $$sheet WHERE '(0,0,0),(0.3,0.3,0.3)' @> p$$,
    $$sheet WHERE NOT p <@ '(0,0,0),(0.9,0.9,2)'$$,
    $$sheet WHERE p <@ '(0,0,1),(0.4,0.4,2)'$$,
    $$sheet WHERE p <@ '(5,5,5),(6,6,6)'$$,
    $$sheet WHERE p <@ '(-inf,-inf,-inf),(inf,inf,inf)'$$,
    $$sheet WHERE p <@ ANY ('{"0 0 0,0.2 0.2 1","0.8 0.8 1,1 1 2"}'::bbox3d[])$$,
    $$sheet WHERE point3d(y, x, z) <@ '(0,0,0),(0.3,0.3,0.3)'$$,
    $$sheet WHERE p <@ (SELECT '(0,0,0),(0.3,0.3,0.3)'::bbox3d)$$,
    $$sheet WHERE p <@ (SELECT box FROM sites WHERE i = 7)$$,
    $$sheet WHERE p <@ (SELECT bbox3d_expand(box, 0.1) FROM sites WHERE i = 7)$$,
    $$sheet WHERE p <@ (SELECT NULL::bbox3d)$$,
    $$sheet WHERE point3d_dwithin(p, '0.5,0.5,1', 0.1)$$,
    $$sheet WHERE point3d_dwithin('0.5,0.5,1', p, 'Infinity')$$,
    $$sheet WHERE point3d_dwithin(p, '0.5,0.5,1', -1)$$,
    $$sheet WHERE point3d_dwithin(p, '0.5,0.5,1', 'NaN')$$,
    $$sites WHERE box @> point3d(0.5, 0.5, 1)$$,
    $$sites WHERE box && '(0,0,0),(0.5,1,2)'$$,
    $$sheet t, sites s WHERE t.p <@ s.box$$,
    $$sheet t, sites s WHERE bbox3d_expand(s.box, 0.1, 0.1, 0) @> t.p$$,
    $$sheet t, sites s WHERE t.p <@ bbox3d_expand(bbox3d(s.p, s.p), 0.01)$$,
    $$sheet t, sites s WHERE t.p <@ bbox3d(point3d(s.x - 0.1, 0, 0), point3d(0.1 + s.x, 1, 2))$$,
    $$sheet t, sites s WHERE point3d_dwithin(t.p, s.p, 0.1)$$,
    $$sheet t, sites s WHERE point3d_dwithin(point3d(s.x, s.y, s.z), t.p, 0.1)$$,
    $$sheet t, sites s WHERE point3d_dwithin(t.p, s.p, 0)$$,
    $$sheet t WHERE EXISTS (SELECT FROM sites s WHERE t.p <@ s.box)$$,
    $$sheet t WHERE NOT EXISTS (SELECT FROM sites s WHERE point3d_dwithin(t.p, s.p, 0.05))$$
]) query, pg_temp.check(query) c;

-- Generic plans use the size that the expression shows: a tenth of x, or a ball of about 360 rows.
-- Without one they take a row in a thousand.
SET plan_cache_mode = force_generic_plan;
PREPARE slab (int) AS
SELECT FROM sheet WHERE p <@ bbox3d(point3d($1, '-inf', '-inf'), point3d($1 + 0.1, 'inf', 'inf'));
PREPARE ball (point3d) AS SELECT FROM sheet WHERE point3d_dwithin(p, $1, 0.1);
PREPARE any_ball (float8) AS SELECT FROM sheet WHERE point3d_dwithin(p, '0,0,0', $1);
PREPARE any_box (bbox3d) AS SELECT FROM sheet WHERE p <@ $1;
SELECT pg_temp.estimate('EXECUTE slab(0)') BETWEEN 1700 AND 2200,
       pg_temp.estimate('EXECUTE ball(NULL)') BETWEEN 250 AND 500,
       pg_temp.estimate('EXECUTE any_ball(1)'), pg_temp.estimate('EXECUTE any_box(NULL)');
RESET plan_cache_mode;

-- Subqueries that show nothing of their box.
SELECT pg_temp.estimate('SELECT FROM sheet WHERE p <@ (SELECT bbox3d_extent(p) FROM sites)'),
       pg_temp.estimate('SELECT FROM sheet WHERE p <@ (SELECT box FROM sites UNION SELECT NULL)'),
       pg_temp.estimate('SELECT FROM sheet WHERE p <@ (SELECT box FROM sites WHERE false)') > 0;

-- Under row-level security, an estimate does not tell whether a hidden row is in a tiny box.
CREATE ROLE regress_range3d_reader;
GRANT SELECT ON sheet TO regress_range3d_reader;
INSERT INTO sheet (p) SELECT '0.5,0.5,0.95' FROM generate_series(1, 20);
ANALYZE sheet;
ALTER TABLE sheet ENABLE ROW LEVEL SECURITY;
CREATE POLICY numbered ON sheet USING (i IS NOT NULL);
SELECT pg_temp.estimate($$SELECT FROM sheet WHERE p <@ '(0.5,0.5,0.95),(0.5,0.5,0.95)'$$);
SET ROLE regress_range3d_reader;
SELECT pg_temp.estimate($$SELECT FROM sheet WHERE p <@ '(0.5,0.5,0.95),(0.5,0.5,0.95)'$$);
SELECT * FROM pg_temp.check($$sheet WHERE p <@ '(0,0,0),(0.3,0.3,0.3)'$$);
RESET ROLE;
DROP TABLE sheet;
DROP ROLE regress_range3d_reader;

-- NULL, NaN, infinities and duplicates, in a domain. This tree is stored compressed.
CREATE DOMAIN pg_temp.place AS point3d;
CREATE TEMP TABLE odd (p pg_temp.place);
INSERT INTO odd SELECT v FROM generate_series(1, 1000), unnest('{NULL,"NaN,0,0","1,1,1","1,1,1",
    "inf,0,-inf","-1.7e308,0,1.7e308","1.7e308,-0,5e-324"}'::point3d[]) v;
ANALYZE odd;
SELECT pg_column_compression(stavalues3) IS NOT NULL FROM pg_statistic
WHERE starelid = 'odd'::regclass;
SELECT query, c.* FROM unnest(ARRAY[
    $$odd WHERE p <@ '(-inf,-inf,-inf),(inf,inf,inf)'$$,
    $$odd WHERE p <@ '(1,1,1),(1,1,1)'$$,
    $$odd WHERE p <@ '(2,2,2),(3,3,3)'$$,
    $$odd WHERE p <@ '(inf,0,-inf),(inf,0,0)'$$,
    $$odd WHERE p <@ '(-inf,0,-inf),(inf,0,inf)'$$
]) query, pg_temp.check(query) c;

-- New statistics replace what the backend has decompressed.
UPDATE odd SET p = '2,2,2';
ANALYZE odd;
SELECT * FROM pg_temp.check($$odd WHERE p <@ '(2,2,2),(3,3,3)'$$);

-- No point for a tree, and a single one.
UPDATE odd SET p = 'NaN,0,0';
ANALYZE odd;
SELECT * FROM pg_temp.check($$odd WHERE p <@ '(2,2,2),(3,3,3)'$$);
INSERT INTO odd VALUES ('2,2,2');
ANALYZE odd;
SELECT * FROM pg_temp.check($$odd WHERE p <@ '(2,2,2),(3,3,3)'$$);

CALL clean_up();
