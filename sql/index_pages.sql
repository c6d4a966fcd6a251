-- The pages that an index takes up, and those that a query reads.
\i test/sql/helpers.sql

CREATE FUNCTION at_most(actual numeric, bound numeric) RETURNS text LANGUAGE sql AS
    $$SELECT CASE WHEN actual <= bound THEN 'at most ' || bound ELSE actual::text END$$;

CREATE UNLOGGED TABLE uniform WITH (autovacuum_enabled = off) AS
    SELECT random_point() AS p FROM generate_series(1, 1000000);
CREATE INDEX ON uniform USING range3d (p);
VACUUM ANALYZE uniform;
SELECT at_most(pg_relation_size('uniform_p_idx') / 1e6, 60) AS bytes_a_row;
SELECT kind, entries, layers FROM range3d_info('uniform_p_idx');

-- Boxes of about 100 rows.
CREATE TABLE queries AS
    SELECT shape, n, format('SELECT p FROM uniform WHERE p <@ %L::bbox3d',
                            random_box(dx, dy, dz)) AS query
    FROM shapes(1e-4), generate_series(1, 30) n;
SELECT shape, at_most(avg(index_pages('uniform_p_idx', query)), 12) AS pages,
       sum(compare_scans(query)) FILTER (WHERE n = 1) BETWEEN 60 AND 140 AS about_100_rows
FROM queries GROUP BY shape ORDER BY shape;

-- A coarse layer returns a few rows from just outside.
CREATE FUNCTION extra_percent(query text) RETURNS numeric LANGUAGE sql AS $$
    SELECT 100 * sum((node->'Rows Removed by Index Recheck')::numeric) / sum((node->'Actual Rows')::numeric)
    FROM plan_nodes(run_with('index', 'EXPLAIN (ANALYZE, TIMING OFF, FORMAT JSON) ' || query)::jsonb) node
$$;
SELECT shape, at_most(avg(extra_percent(query)), 5) AS percent_fetched_in_vain
FROM queries GROUP BY shape ORDER BY shape;

-- Scans stream, so LIMIT stops them early.
SELECT kind, at_most(index_pages('uniform_p_idx', $$
           SELECT p FROM uniform WHERE p <@ '(0.01,0.01,0.01),(0.99,0.99,0.99)' LIMIT 1$$, kind), 12)
       AS huge_box,
       at_most(index_pages('uniform_p_idx', $$
           SELECT p FROM uniform ORDER BY p <-> '(0.3,0.6,0.2)' LIMIT 10$$, kind), 30) AS ten_nearest
FROM unnest('{index,index only}'::text[]) kind;

-- The count is real: all rows take at least the pages of one packed copy.
SELECT index_pages('uniform_p_idx', $$SELECT p FROM uniform WHERE p <@ '(0,0,0),(1,1,1)'$$)
       BETWEEN 600 AND 3000 AS reads_one_layer;

-- Far-apart alternatives are searched one by one, not as the box around them all.
SELECT at_most(index_pages('uniform_p_idx', $$SELECT p FROM uniform WHERE p <@ ANY (ARRAY[
    '(0,0,0),(0.02,0.02,0.02)', '(0.98,0.98,0.98),(1,1,1)']::bbox3d[])$$), 40) AS two_corners;

-- Thin ones each take their own coarse layer, and need no lookups.
SELECT at_most(index_pages('uniform_p_idx', $$SELECT p FROM uniform WHERE p <@ ANY (ARRAY[
    '(0,0,0.1),(1,1,0.101)', '(0,0,0.7),(1,1,0.701)']::bbox3d[])$$), 20) AS two_slabs;
DROP TABLE uniform;

-- Like airborne lidar: two decimals, far from the origin, in sweeps over hills with trees.
CREATE UNLOGGED TABLE lidar WITH (autovacuum_enabled = off) AS
    SELECT point3d(round(100 * (636000 + x)) / 100, round(100 * (851000 + y)) / 100,
                   round(100 * (420 + 30 * sin(x / 170) * cos(y / 110) + 60 * random() ^ 8)) / 100)
           AS p
    FROM (SELECT i % 600 * 1.25 + random() AS x, i / 600 * 1.25 + random() AS y
          FROM generate_series(0, 359999) i) sweeps;
CREATE INDEX ON lidar USING range3d (p);
SELECT at_most(pg_relation_size('lidar_p_idx') / 360000.0, 42) AS bytes_a_row;
SELECT kind, entries, layers FROM range3d_info('lidar_p_idx');
SELECT compare_scans(format('SELECT p FROM lidar WHERE p <@ %L::bbox3d', box)) > 0 AS found
FROM unnest(ARRAY['(636100.07,851200.11,0),(636130.29,851240.57,440.1)',
                  '(-Inf,-Inf,430.03),(Inf,Inf,430.03)']) box;

-- The same as LAS readers compute it, which is seldom the nearest double to a decimal.
CREATE UNLOGGED TABLE computed WITH (autovacuum_enabled = off) AS
    SELECT point3d(round(100 * point3d_x(p) - 63500012) * 0.01 + 635000.123,
                   round(100 * point3d_y(p) - 85000045) * 0.01 + 850000.456,
                   round(100 * point3d_z(p)) * 0.01 + 0.789) AS p
    FROM lidar;
CREATE INDEX ON computed USING range3d (p);
VACUUM computed;
SELECT at_most(pg_relation_size('computed_p_idx') / 360000.0, 60) AS bytes_a_row;

-- Faces on stored values, for scans that need no keys, that return them, and that filter lists.
CREATE TABLE faces AS
    SELECT bbox3d(point3d(x, '-Inf', '-Inf'), point3d(x + 0.03, 'Inf', 'Inf')) AS slab,
           bbox3d(point3d('-Inf', y, z), point3d('Inf', y + 9, z + 2)) AS rod, p
    FROM computed, point3d_x(p) x, point3d_y(p) y, point3d_z(p) z ORDER BY random() LIMIT 3;
CREATE VIEW checks AS
    SELECT compare_scans(format('SELECT p FROM computed WHERE p <@ %L::bbox3d', slab)) > 0 AS slab,
           compare_scans(format('SELECT p FROM computed WHERE p <@ ANY (%L::bbox3d[])', ARRAY[slab, rod])) > 0 AS list,
           compare_order(format('SELECT p <-> %L FROM computed WHERE p <@ %L::bbox3d ORDER BY 1', p, slab)) > 0 AS nearest,
           index_pages('computed_p_idx', format('SELECT p FROM computed WHERE p <@ %L::bbox3d', slab), 'index only') <= 8
               AS index_only_reads_few_pages
    FROM faces;
TABLE checks;
ALTER INDEX computed_p_idx SET (exact_layers = on);
SELECT range3d_compact('computed_p_idx');
TABLE checks;

CREATE TABLE plane AS SELECT random() AS x, random() AS y FROM generate_series(1, 200000);
CREATE INDEX ON plane USING range3d (x, y);
SELECT at_most(pg_relation_size('plane_x_y_idx') / 200000.0, 32) AS bytes_a_row;

CREATE TABLE tiny (p point3d);
CREATE INDEX inserted ON tiny USING range3d (p);
INSERT INTO tiny VALUES ('(1,2,3)');
CREATE INDEX built ON tiny USING range3d (p);
SELECT pg_size_pretty(pg_relation_size('inserted')) AS inserted, pg_size_pretty(pg_relation_size('built')) AS built;

-- Plain columns read as few pages, whichever of them a query names.
CREATE UNLOGGED TABLE pings WITH (autovacuum_enabled = off) AS
    SELECT (random() * 1e6)::int AS device, random() AS level,
           timestamptz '2024-01-01 UTC' + random() * interval '1000 hours' AS seen_at
    FROM generate_series(1, 200000);
CREATE INDEX ON pings USING range3d (device, level, seen_at);
SELECT condition, at_most(index_pages('pings_device_level_seen_at_idx',
                                      'SELECT * FROM pings WHERE ' || condition), 30) AS pages
FROM unnest(ARRAY[
    'device BETWEEN 5000 AND 5500', 'level < 0.0005', $$seen_at >= '2024-02-11 15:30 UTC'$$,
    $$seen_at < date '2023-12-25'$$, 'device IN (10, 999000)', 'level IS NULL']) condition;

CALL clean_up();
