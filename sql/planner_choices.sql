-- The planner's choices under its default settings, and what the statistics views count.
\i test/sql/helpers.sql

CREATE UNLOGGED TABLE t WITH (autovacuum_enabled = off) AS
    SELECT i AS id, point3d(x, y, z) AS p, x, y, z
    FROM (SELECT i, random() AS x, random() AS y, random() AS z FROM generate_series(1, 60000) i) s;
CREATE INDEX points ON t USING range3d (p);
CREATE INDEX plain ON t USING range3d (x, y, z);
VACUUM ANALYZE t;

CREATE FUNCTION box_uses_index(box bbox3d, OUT point boolean, OUT plain boolean) LANGUAGE sql AS $$
    SELECT uses_index(format('SELECT * FROM t WHERE p <@ %L::bbox3d', box)),
           uses_index(format('SELECT * FROM t WHERE x BETWEEN %1$s AND %4$s AND y BETWEEN %2$s AND %5$s
                                                    AND z BETWEEN %3$s AND %6$s',
                             VARIADIC ARRAY(SELECT unnest(box::float8[]))))
$$;
SELECT shape, used.* FROM shapes(0.002), box_uses_index(random_box(dx, dy, dz)) used;
SELECT shape, used.* FROM shapes(0.9), box_uses_index(random_box(dx, dy, dz)) used
WHERE shape <> 'section';

CREATE TABLE probes AS
    SELECT random_point() AS center, random_box(0.05, 0.05, 0.05) AS box FROM generate_series(1, 20);
ANALYZE probes;
SELECT query, uses_index(query) FROM unnest(ARRAY[
    $$SELECT * FROM t WHERE p = '(0.5,0.5,0.5)'$$,
    'SELECT * FROM t WHERE z < 0.001',
    'SELECT * FROM t WHERE y IN (0.1, 0.2, 0.3)',
    'SELECT * FROM t WHERE y IS NULL',
    'SELECT * FROM t WHERE y IS NOT NULL',
    $$SELECT * FROM t ORDER BY p <-> '(0,0,0)' LIMIT 10$$,
    $$SELECT * FROM t ORDER BY p <-> '(0,0,0)' DESC LIMIT 10$$,
    $$SELECT * FROM t WHERE point3d_dwithin(p, '(0.5,0.5,0.5)', 0.05)$$,
    $$SELECT * FROM t WHERE point3d_dwithin(p, '(0.5,0.5,0.5)', 2)$$,
    'SELECT * FROM t WHERE p <@ (SELECT box FROM probes LIMIT 1)',
    'SELECT * FROM probes JOIN t ON p <@ box',
    'SELECT * FROM probes JOIN t ON point3d_dwithin(p, center, 0.02)',
    'SELECT * FROM t a JOIN t b ON point3d_dwithin(a.p, b.p, 0.001)',
    'SELECT * FROM probes, LATERAL (SELECT * FROM t ORDER BY p <-> center LIMIT 3) nearest']) query;

-- A generic plan knows nothing of its box.
PREPARE in_box (bbox3d) AS SELECT count(id) FROM t WHERE p <@ $1;
PREPARE nearest (point3d) AS SELECT id FROM t ORDER BY p <-> $1 LIMIT 1;
SET plan_cache_mode = force_generic_plan;
SELECT uses_index($$EXECUTE in_box ('(0,0,0),(0.1,0.1,0.1)')$$) AS in_box,
       uses_index($$EXECUTE nearest ('(0,0,0)')$$) AS nearest;
EXECUTE in_box ('(0,0,0),(0.1,0.1,0.1)');
SELECT count(*) FROM t WHERE x <= 0.1 AND y <= 0.1 AND z <= 0.1;
EXECUTE in_box (NULL);
RESET plan_cache_mode;

-- With nearly all rows in one corner, a box's volume says nothing.
CREATE UNLOGGED TABLE clustered AS
    SELECT id, CASE WHEN id % 500 = 0 THEN p ELSE point3d(x / 1000, y / 1000, z / 1000) END AS p FROM t;
CREATE INDEX ON clustered USING range3d (p);
ANALYZE clustered;
SELECT uses_index($$SELECT * FROM clustered WHERE p <@ '(0,0,0),(0.001,0.001,0.001)'$$) AS tiny_but_full,
       uses_index($$SELECT * FROM clustered WHERE p <@ '(0.01,0.01,0.01),(1,1,1)'$$) AS huge_but_empty,
       uses_index($$SELECT * FROM clustered WHERE p <@ '(0,0,0.0005),(1,1,0.000501)'$$) AS thin_slab;

-- Parallel workers share a bitmap.
SET max_parallel_workers_per_gather = 2;
SET parallel_setup_cost = 0;
SET parallel_tuple_cost = 0;
SET min_parallel_table_scan_size = 0;
SET min_parallel_index_scan_size = 0;
SET enable_indexscan = off;
EXPLAIN (COSTS OFF) SELECT count(id) FROM t WHERE p <@ '(0,0,0),(0.3,0.3,0.3)';
SELECT count(id) FROM t WHERE p <@ '(0,0,0),(0.3,0.3,0.3)';
SELECT count(id) FROM t WHERE x + 0 <= 0.3 AND y + 0 <= 0.3 AND z + 0 <= 0.3;
RESET enable_indexscan;
SET max_parallel_workers_per_gather = 0;

-- Four searches of ten rows each. Only the plain index scans count heap fetches for the index.
CREATE TABLE counted WITH (autovacuum_enabled = off) AS
    SELECT point3d(i, 0, 0) AS p FROM generate_series(1, 1000) i;
CREATE INDEX ON counted USING range3d (p);
SELECT run_with(kind, $$SELECT count(p) FROM counted WHERE p <@ '(1,0,0),(10,0,0)'$$)
FROM unnest('{bitmap,bitmap,index}'::text[]) kind;
SELECT run_with('index', $$SELECT count(*) FROM (
                               SELECT FROM counted ORDER BY p <-> '(0,0,0)' LIMIT 10) s$$);
SELECT pg_stat_force_next_flush();
SELECT idx_scan, idx_tup_read, idx_tup_fetch FROM pg_stat_user_indexes
WHERE indexrelname = 'counted_p_idx';

CALL clean_up();
