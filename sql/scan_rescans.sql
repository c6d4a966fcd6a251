-- Scans that start again, stop early or run backward: joins, LATERAL and cursors.
\i test/sql/helpers.sql

CREATE TABLE t AS
    SELECT random_point() AS p, (random() * 100)::int AS a, random() AS b FROM generate_series(1, 15000);
CREATE INDEX ON t USING range3d (p);
CREATE INDEX ON t USING range3d (a, b);
INSERT INTO t SELECT random_point(), (random() * 100)::int, random() FROM generate_series(1, 5000);
VACUUM ANALYZE t;
DELETE FROM t WHERE a = 7;

-- Every seventh probe is NULL, and must not spoil the next.
CREATE TABLE probes AS
    SELECT i, center, bbox3d_expand(bbox3d(center, center), 0.05) AS box,
           CASE WHEN center IS NOT NULL THEN ARRAY(SELECT generate_series(i, 100, 1 + i)) END AS list
    FROM (SELECT i, CASE WHEN i % 7 <> 0 THEN random_point() END AS center
          FROM generate_series(1, 30) i) s;
ANALYZE probes;

SELECT compare_scans('SELECT i, p FROM probes JOIN t ON p <@ box') AS inner_join,
       compare_scans('SELECT i, p FROM probes LEFT JOIN t ON box @> p') AS outer_join,
       compare_scans('SELECT i, a, b FROM probes JOIN t ON a = ANY (list) AND b < i / 100.0')
       AS lists,
       compare_scans('SELECT i, p FROM probes JOIN t ON point3d_dwithin(center, p, i / 200.0)',
                     may_filter => true) AS dwithin;

-- These leave a scan unfinished before they start the next.
SELECT compare_scans('SELECT i FROM probes WHERE EXISTS (SELECT FROM t WHERE p <@ box)') AS semijoin,
       compare_scans($$SELECT i, (SELECT count(*) FROM (SELECT FROM t WHERE a > i LIMIT i) s)
                       FROM probes$$) AS limits,
       compare_order($$SELECT i, d FROM probes, LATERAL (
                           SELECT p <-> center AS d FROM t ORDER BY 1 LIMIT 5) s$$) AS nearest,
       compare_order($$SELECT i, s.* FROM probes, LATERAL (
                           SELECT p <-> center, p <-> '(0,0,0)' FROM t WHERE p <@ box
                           ORDER BY 1, 2 LIMIT 5) s$$) AS two_distances;

-- A scan's memory does not grow with the number of rescans.
CREATE FUNCTION scan_bytes() RETURNS numeric LANGUAGE sql AS
    $$SELECT sum(total_bytes) FROM pg_backend_memory_contexts
      WHERE name LIKE 'range3d%' OR name = 'ExecutorState'$$;
CREATE FUNCTION memory_is_flat(subquery text) RETURNS boolean LANGUAGE sql AS $$
    SELECT run_with('index only', format($q$
        SELECT max(bytes) < min(bytes) + 100000
        FROM (SELECT CASE WHEN i IN (500, 5000) THEN scan_bytes() END AS bytes, s.*
              FROM (SELECT generate_series(1, 5000) AS i) n, point3d(i %% 100 / 100.0, 0.5, 0.5) o,
                   LATERAL (SELECT count(*) FROM (%s) found) s OFFSET 0) probed
        WHERE count >= 0$q$, subquery))::boolean
$$;
SELECT subquery, memory_is_flat(subquery) FROM unnest(ARRAY[
    'SELECT FROM t WHERE p <@ bbox3d_expand(bbox3d(o, o), 0.03)',
    'SELECT FROM t WHERE a = ANY (ARRAY[i % 100, 7]) AND b < 0.05',
    'SELECT FROM t ORDER BY p <-> o LIMIT 2']) subquery;

-- The index cannot run backward, so a scrollable cursor must remember its rows.
CREATE TABLE line AS SELECT point3d(i, 0, 0) AS p FROM generate_series(1, 1000) i;
CREATE INDEX ON line USING range3d (p);
SELECT pg_index_has_property('line_p_idx', 'backward_scan');
SET enable_seqscan = off;
SET enable_bitmapscan = off;
BEGIN;
EXPLAIN (COSTS OFF) DECLARE c SCROLL CURSOR FOR SELECT p FROM line ORDER BY p <-> '(0,0,0)';
DECLARE c SCROLL CURSOR WITH HOLD FOR SELECT p FROM line ORDER BY p <-> '(0,0,0)';
FETCH 3 FROM c;
FETCH BACKWARD 2 FROM c;
FETCH LAST FROM c;
COMMIT;
FETCH ABSOLUTE 500 FROM c;
CLOSE c;

-- A cursor keeps its rows while its own session merges their runs away and reuses pages.
BEGIN;
DECLARE boxed CURSOR FOR SELECT p FROM line WHERE p <@ '(1,0,0),(900,0,0)';
DECLARE nearest CURSOR FOR SELECT p FROM line ORDER BY p <-> '(0,0,0)';
MOVE 1 IN boxed;
FETCH 1 FROM nearest;
INSERT INTO line SELECT point3d(i / 100.0, 0, 0) FROM generate_series(1, 20000) i;
SELECT range3d_compact('line_p_idx');
INSERT INTO line SELECT point3d(i / 100.0, 0, 0) FROM generate_series(1, 20000) i;
MOVE ALL IN boxed;
\echo :ROW_COUNT
FETCH ABSOLUTE 1000 FROM nearest;
ROLLBACK;

-- An UPDATE that moves rows within the box that it scans meets each once.
WITH moved AS (UPDATE line SET p = point3d(point3d_x(p), 1, 0) WHERE p <@ '(0,0,0),(600,9,9)' RETURNING 1)
SELECT count(*) FROM moved;
BEGIN;
DECLARE c CURSOR FOR SELECT p FROM line WHERE p = '(700,0,0)' FOR UPDATE;
FETCH c;
DELETE FROM line WHERE CURRENT OF c;
COMMIT;
SELECT compare_scans($$SELECT p FROM line WHERE p <@ '(0,0,0),(1000,0,0)'$$);

CALL clean_up();
