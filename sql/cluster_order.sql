-- CLUSTER. Rows that only an older snapshot sees are in specs/cluster_old_snapshot.spec.
\i test/sql/helpers.sql

CREATE TABLE t WITH (autovacuum_enabled = off) AS SELECT i AS id, random_point() p FROM generate_series(1, 100000) i;
CREATE INDEX t_idx ON t USING range3d (p, id);
INSERT INTO t SELECT i, CASE i % 500 WHEN 0 THEN NULL WHEN 1 THEN '(NaN,Infinity,-0)' ELSE random_point() END
FROM generate_series(100001, 200000) i;
DELETE FROM t WHERE id % 50 = 7;
CREATE TABLE before AS TABLE t;
SELECT count(*) > 2 AS several_runs FROM range3d_info('t_idx');

SET maintenance_work_mem = '1MB';
CLUSTER t USING t_idx;
RESET maintenance_work_mem;
SELECT count(*), range3d_verify('t_idx', true) FROM t;
(TABLE before EXCEPT ALL TABLE t) UNION ALL (TABLE t EXCEPT ALL TABLE before);
SELECT compare_shapes('t');

-- A cube of 2,000 rows lies on few pages, and so does a rod in any direction.
CREATE FUNCTION pages_under(source regclass, box bbox3d, OUT pages bigint) LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format('SELECT count(DISTINCT (ctid::text::point)[0]) FROM %s WHERE p <@ $1', source) INTO pages USING box;
END
$$;
SELECT shape, sum(pages_under('before', box)) > 12 * sum(pages_under('t', box)) AS far_fewer
FROM shapes(0.01), LATERAL (SELECT random_box(dx, dy, dz) box FROM generate_series(1, 3)) boxes
WHERE shape ~ 'cube|rod' GROUP BY shape ORDER BY shape;

-- Two axes, equal values, one row and none.
CREATE TABLE flat AS SELECT i % 100 AS x, nullif(i / 300, 5) AS y FROM generate_series(1, 30000) i;
CREATE INDEX flat_idx ON flat USING range3d (x, y);
CLUSTER flat USING flat_idx;
SELECT count(*), count(y), compare_scans('SELECT x, y FROM flat WHERE x < 10 AND y < 10'),
       count(DISTINCT (ctid::text::point)[0]) FILTER (WHERE x < 10 AND y < 10) AS pages FROM flat;
UPDATE flat SET x = 1, y = 1;
CLUSTER flat;
SELECT count(*) FROM flat;
TRUNCATE flat;
CLUSTER flat;
INSERT INTO flat VALUES (NULL, NULL);
CLUSTER flat;
TABLE flat;

CALL clean_up();
