-- Parallel index and index-only scans.
\i test/sql/helpers.sql

CREATE TABLE t AS SELECT i AS id, CASE WHEN i % 1000 > 0 THEN random_point() END p, i % 5 AS kind
FROM generate_series(1, 120000) i;
CREATE INDEX t_idx ON t USING range3d (p, kind) INCLUDE (id);
-- Many entries lie on the faces between the processes' cells.
CREATE TABLE grid AS SELECT i % 30 AS x, i / 30 % 30 AS y, i AS id FROM generate_series(1, 60000) i;
CREATE INDEX ON grid USING range3d (x, y);
INSERT INTO t SELECT -i, random_point(), 1 FROM generate_series(1, 7000) i;
VACUUM ANALYZE t, grid;
INSERT INTO t SELECT -i, random_point(), 2 FROM generate_series(1, 300) i;
CREATE TABLE buffered (x int, y int);
CREATE INDEX ON buffered USING range3d (x, y);
INSERT INTO buffered SELECT i, i FROM generate_series(1, 1000) i;

SET max_parallel_workers_per_gather = 2;
SET parallel_setup_cost = 0;
SET parallel_tuple_cost = 0;
SET min_parallel_table_scan_size = 0;
SET min_parallel_index_scan_size = 0;
SET enable_seqscan = off;
SET enable_bitmapscan = off;

-- Raises unless a parallel scan of the kind gives what a sequential one does.
CREATE FUNCTION compare_parallel(query text, kind text, OUT result text) LANGUAGE plpgsql
    SET enable_indexonlyscan = on AS $$
DECLARE
    plan jsonb;
BEGIN
    PERFORM set_config('enable_indexonlyscan', (kind = 'Index Only')::text, true);
    plan := plan_of(query);
    ASSERT EXISTS (SELECT FROM plan_nodes(plan) node
                   WHERE node @> jsonb_build_object('Node Type', kind || ' Scan', 'Parallel Aware', true)), plan;
    -- PL/pgSQL runs no parallel plan for INTO.
    EXECUTE 'CREATE TABLE answer (value) AS ' || query;
    SELECT value INTO result FROM answer;
    DROP TABLE answer;
    ASSERT result = run_with('sequential', query), result;
END
$$;

SELECT query, compare_parallel(query, 'Index') = compare_parallel(query, 'Index Only') AS agree
FROM unnest(ARRAY[
    $$SELECT (count(*), sum(id))::text FROM t WHERE kind >= 0$$,
    $$SELECT (count(*), sum(id))::text FROM t WHERE p <@ '(0.1,0.1,0.1),(0.9,0.8,0.7)'$$,
    $$SELECT (count(*), sum(id))::text FROM t WHERE p <@ '(0,0,0.5),(1,1,0.7)' AND kind IN (1, 2)$$,
    $$SELECT (count(*), sum(id))::text FROM t WHERE p <@ ANY ('{"(0,0,0),(.6,.6,.6)","(.4,.4,.4),(1,1,1)"}')$$,
    $$SELECT (count(*), sum(x * y))::text FROM grid WHERE x BETWEEN 3 AND 25$$,
    $$SELECT (count(*), sum(x))::text FROM buffered WHERE x > 10$$]) query;

-- The workers do take part.
SET parallel_leader_participation = off;
EXPLAIN (COSTS OFF) SELECT count(*) FROM grid WHERE x >= 3;
SELECT count(*) FROM grid WHERE x >= 3;
SELECT (node->>'Workers Launched')::int > 0 AS launched
FROM plan_nodes(plan_of('SELECT count(*) FROM grid WHERE x >= 3', 'ANALYZE')) node WHERE node ? 'Workers Launched';

-- A rescan starts again from the first cell.
SET enable_material = off;
EXPLAIN (COSTS OFF) SELECT * FROM (SELECT count(*) FROM grid WHERE x >= 3) counted RIGHT JOIN (VALUES (1), (2)) v ON true;
SELECT * FROM (SELECT count(*) FROM grid WHERE x >= 3) counted RIGHT JOIN (VALUES (1), (2)) v ON true;
RESET parallel_leader_participation;

-- A nearest search keeps its order, should it be given workers.
ALTER TABLE t SET (parallel_workers = 2);
SET enable_sort = off;
SELECT compare_parallel($$SELECT md5(string_agg(d::text, ''))
                          FROM (SELECT p <-> '(0,0,0)' d FROM t WHERE md5(id::text) < '4' ORDER BY 1) q$$,
                        'Index Only') IS NOT NULL AS agrees;

CALL clean_up();
