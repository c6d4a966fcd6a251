-- Conditions on a point3d column: faces, special values, lists, and scans without a condition.
\i test/sql/helpers.sql

-- The next float8 above or below one between 1 and 2.
CREATE FUNCTION nudge(p point3d, ulps int) RETURNS point3d LANGUAGE sql AS $$
    SELECT point3d(point3d_x(p) + ulps * 2 ^ -52, point3d_y(p) + ulps * 2 ^ -52,
                   point3d_z(p) + ulps * 2 ^ -52)
$$;

-- Boxes between two stored points, and one ulp larger and smaller. Short decimals are packed as
-- integers, so they meet a face in another way than other doubles do.
CREATE FUNCTION compare_faces(rows int, decimals int) RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
    is_closed boolean;
BEGIN
    CREATE UNLOGGED TABLE faces AS
        SELECT point3d(round((1.01 + random() / 2)::numeric, decimals),
                       round((1.01 + random() / 2)::numeric, decimals),
                       round((1.01 + random() / 2)::numeric, decimals)) AS p
        FROM generate_series(1, rows);
    CREATE INDEX ON faces USING range3d (p);
    SELECT bool_and(counts[1] < counts[2] AND counts[2] = counts[3]) INTO is_closed
    FROM (SELECT bbox3d(p, lead(p) OVER ()) FROM faces LIMIT least(rows - 1, 3)) boxes (box),
         LATERAL (SELECT array_agg(compare_scans(format(
                      'SELECT p FROM faces WHERE p <@ %L::bbox3d',
                      bbox3d(nudge(bbox3d_min(box), -ulps), nudge(bbox3d_max(box), ulps)))))
                  FROM generate_series(-1, 1) ulps) c (counts);
    DROP TABLE faces;
    RETURN is_closed;
END
$$;
SELECT rows, compare_faces(rows, 3) AS decimals, compare_faces(rows, 15) AS doubles
FROM unnest('{7,8,9,63,64,65,340,1025,5000,20000}'::int[]) rows;

-- Every combination of special coordinates, in a run and in the buffer.
CREATE TABLE special AS
    WITH c (v) AS (SELECT unnest('{-Inf,-1.7976931348623157e308,-1,-5e-324,-0,0,5e-324,1,
                                   1.7976931348623157e308,Inf,NaN,-NaN}'::float8[]))
    SELECT point3d(x.v, y.v, z.v) AS p FROM c x, c y, c z UNION ALL SELECT NULL;
CREATE INDEX ON special USING range3d (p);
INSERT INTO special TABLE special;
VACUUM special;
SELECT condition, compare_scans('SELECT p FROM special WHERE ' || condition) / 2 AS points
FROM unnest(ARRAY[
    $$p <@ '(-Inf,-Inf,-Inf),(Inf,Inf,Inf)'$$, $$p <@ '(0,0,0),(0,0,0)'$$,
    $$p <@ '(-0,-0,-0),(-0,-0,-0)'$$, $$p <@ '(Inf,Inf,-Inf),(Inf,Inf,-Inf)'$$,
    $$p <@ '(5e-324,-1,0),(1,-5e-324,Inf)'$$, $$bbox3d '(0,0,0),(1,1,1)' @> p$$,
    $$p <@ '(-1,-1,-1),(1,1,1)' AND p <@ '(0,1,0),(9,9,9)' AND p <@ '(-9,-9,-9),(0,9,9)'$$,
    $$p <@ '(0,0,0),(0,0,0)' AND p <@ '(1,1,1),(2,2,2)'$$,
    $$p = '(1,1,1)'$$, $$p = '(0,-0,1)'$$, $$p = '(NaN,1,Inf)'$$, $$p = '(2,2,2)'$$,
    'p IS NULL', 'p IS NOT NULL', $$p IS NULL AND p <@ '(0,0,0),(Inf,Inf,Inf)'$$,
    'p <@ (SELECT NULL::bbox3d)', 'p = (SELECT NULL::point3d)',
    $$p IN ('(1,1,1)', '(1,1,1)', '(0,1,1)', '(-0,1,1)', '(NaN,1,1)', NULL)$$,
    $$p <@ ANY ('{}'::bbox3d[])$$, 'p <@ ANY (ARRAY[NULL]::bbox3d[])',
    $$p <@ ANY (ARRAY['(0,0,0),(1,1,1)', NULL, '(0,0,0),(1,1,1)', '(1,1,1),(Inf,1,1)']::bbox3d[])$$
    ]) condition;

-- With no condition, every row counts, NULLs too.
SELECT compare_scans('SELECT p FROM special', '{index only}'),
       compare_scans('SELECT FROM special', '{index only}');

-- A row in several boxes of a list comes once.
CREATE TABLE t AS SELECT random_point() AS p FROM generate_series(1, 20000);
CREATE INDEX ON t USING range3d (p);
INSERT INTO t SELECT random_point() FROM generate_series(1, 6000);
VACUUM t;
CREATE FUNCTION random_boxes(count int, side float8) RETURNS bbox3d[] LANGUAGE sql AS
    'SELECT array_agg(random_box(side, side, side)) FROM generate_series(1, count)';
SELECT count, compare_scans(format('SELECT p FROM t WHERE p <@ ANY (%L::bbox3d[])',
                                   random_boxes(count, side))) AS one_list,
       compare_scans(format('SELECT p FROM t WHERE p <@ ANY (%L::bbox3d[]) AND p <@ ANY (%L::bbox3d[])',
                            random_boxes(count, side), random_boxes(count, side))) AS two_lists
FROM (VALUES (2, 0.6), (10, 0.3), (50, 0.15)) lists (count, side);
SELECT compare_scans(format('SELECT p FROM t WHERE p = ANY (%L::point3d[]) AND p <@ %L::bbox3d',
                            array_agg(p), '(0,0,0),(1,1,1)'))
FROM (SELECT p FROM t LIMIT 100) some_points;
SELECT compare_scans($$SELECT p FROM t WHERE p <@ '(0,0,0),(0.3,0.3,0.3)'
                                          OR p <@ '(0.2,0.2,0.2),(0.4,0.4,0.4)'$$, '{bitmap}');

-- A bitmap that outgrows work_mem keeps only pages.
CREATE TABLE wide AS SELECT p, repeat('x', 900) AS filler FROM t;
CREATE INDEX ON wide USING range3d (p);
SET work_mem = '64kB';
SELECT compare_scans($$SELECT p FROM wide WHERE p <@ '(0,0,0),(0.7,0.7,0.7)'$$, '{bitmap}');
RESET work_mem;

-- More copies of one point than a page holds.
CREATE TABLE copies AS SELECT point3d(1, 2, i / 20000) AS p FROM generate_series(1, 20000) i;
CREATE INDEX ON copies USING range3d (p);
SELECT compare_scans($$SELECT p FROM copies WHERE p = '(1,2,0)'$$),
       compare_scans($$SELECT p FROM copies WHERE p <@ '(1,2,0.5),(1,2,1)'$$);

CALL clean_up();
