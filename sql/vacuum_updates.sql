-- Updates and VACUUM, down to an index with nothing left in it.
\i test/sql/helpers.sql

-- The table is temporary so that no other session's snapshot can keep VACUUM from removing rows.
CREATE TEMP TABLE t (id int, p point3d) WITH (fillfactor = 90);
INSERT INTO t SELECT 1, random_point() FROM generate_series(1, 20000);
CREATE INDEX ON t USING range3d (p);
CREATE TEMP VIEW state AS
    SELECT compare_shapes('t') AS rows,
           compare_order($$SELECT p <-> '(0.2,0.2,0.2)' FROM t ORDER BY 1 LIMIT 500$$) AS nearest,
           (SELECT coalesce(sum(entries - dead_entries), 0) FROM range3d_info('t_p_idx')) AS entries
    FROM range3d_verify('t_p_idx', true);

-- An update of another column adds no entry, and scans follow its chain.
BEGIN;
UPDATE t SET id = 2 WHERE p <@ '(0,0,0),(0.2,0.2,0.2)';
UPDATE t SET id = 3 WHERE p <@ '(0,0,0),(0.2,0.2,0.2)';
SELECT pg_stat_get_xact_tuples_hot_updated('t'::regclass) = 2 * count(*) AS all_hot FROM t WHERE id = 3;
COMMIT;
SELECT compare_scans($$SELECT id, p FROM t WHERE p <@ '(0,0,0),(0.3,0.3,0.3)'$$, '{bitmap,index}');
TABLE state;
REINDEX INDEX t_p_idx;
TABLE state;

-- Whole pages die, in a run that is too full to be rewritten.
DELETE FROM t WHERE p <@ '(0,0,0),(0.5,0.5,0.5)';
VACUUM t;
TABLE state;
SELECT sum(dead_entries) > 2000 AS has_dead FROM range3d_info('t_p_idx');

-- After VACUUM an index-only scan needs no heap page.
SELECT node->'Heap Fetches' AS heap_fetches
FROM plan_nodes(run_with('index only', $$EXPLAIN (ANALYZE, FORMAT JSON)
                                         SELECT p FROM t WHERE p <@ '(0,0,0),(1,1,1)'$$)::jsonb) node;

-- A run that is mostly dead is rewritten.
DELETE FROM t WHERE point3d_z(p) < 0.8;
VACUUM t;
SELECT sum(entries) = (SELECT count(*) FROM t) AS rewritten,
       sum(entries) = (SELECT reltuples FROM pg_class WHERE relname = 't_p_idx') AS counted
FROM range3d_info('t_p_idx');

-- The oldest run dies, then the buffer and the other runs.
INSERT INTO t SELECT 4, random_point() FROM generate_series(1, 5000);
DELETE FROM t WHERE id <> 4;
VACUUM t;
TABLE state;
DELETE FROM t;
VACUUM t;
TABLE state;
SELECT range3d_compact('t_p_idx');
VACUUM t;
TABLE state;

-- A buffer fills up with entries that are all dead, and is merged.
DO $$ BEGIN
    INSERT INTO t SELECT 5, random_point() FROM generate_series(1, 3000);
    ROLLBACK;
END $$;
VACUUM t;
INSERT INTO t SELECT 6, random_point() FROM generate_series(1, 6000);
TABLE state;

CALL clean_up();
