-- The index on each kind of table, and through the commands that replace a table's storage.
\i test/sql/helpers.sql

CREATE PROCEDURE fill(target regclass, rows int) LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format('INSERT INTO %s SELECT i, random_point() FROM generate_series(1, %s) i',
                   target, rows);
END
$$;
CREATE FUNCTION checked_rows(source regclass) RETURNS bigint LANGUAGE sql AS $$
    SELECT range3d_verify(indexrelid, true)
    FROM pg_index JOIN pg_class c ON c.oid = indexrelid
    WHERE relkind = 'i'
          AND (indrelid = source OR indrelid IN (SELECT relid FROM pg_partition_tree(source)));
    SELECT compare_shapes(source)
$$;

CREATE UNLOGGED TABLE t (id int, p point3d);
CREATE INDEX ON t USING range3d (p);
SELECT pg_relation_size('t_p_idx', 'init') > 0 AS has_init_fork, checked_rows('t');
CALL fill('t', 6000);
SELECT checked_rows('t');
ALTER TABLE t SET LOGGED;
CALL fill('t', 100);
SELECT pg_relation_size('t_p_idx', 'init') > 0 AS has_init_fork, checked_rows('t');

DELETE FROM t WHERE id > 5000;
VACUUM FULL t;
SELECT checked_rows('t');
REINDEX INDEX CONCURRENTLY t_p_idx;
SELECT checked_rows('t');

-- Nothing that a session knows of the old storage may outlive it.
BEGIN;
CALL fill('t', 50);
TRUNCATE t;
CALL fill('t', 5000);
SELECT checked_rows('t');
SAVEPOINT s;
TRUNCATE t;
CALL fill('t', 7);
SELECT checked_rows('t');
ROLLBACK TO s;
CALL fill('t', 1);
SELECT checked_rows('t');
REINDEX INDEX t_p_idx;
CALL fill('t', 5000);
SELECT checked_rows('t');
ROLLBACK;
CALL fill('t', 3);
SELECT checked_rows('t');

-- A table made in the same transaction is truncated in place, as is this temporary one at commit.
BEGIN;
CREATE TABLE young (LIKE t INCLUDING INDEXES);
CALL fill('young', 5000);
TRUNCATE young;
CALL fill('young', 4500);
COMMIT;
SELECT checked_rows('young');
CREATE TEMP TABLE fleeting (LIKE t INCLUDING INDEXES) ON COMMIT DELETE ROWS;
CALL fill('fleeting', 5000);
BEGIN;
CALL fill('fleeting', 4500);
SELECT checked_rows('fleeting');
COMMIT;
SELECT checked_rows('fleeting');

CREATE TABLE parted (id int, p point3d) PARTITION BY RANGE (id);
CREATE TABLE low PARTITION OF parted FOR VALUES FROM (MINVALUE) TO (1000);
CREATE INDEX ON parted USING range3d (p) WITH (depth = 1);
CREATE TABLE high PARTITION OF parted FOR VALUES FROM (1000) TO (9000);
CREATE TABLE attached (p point3d, id int);
INSERT INTO attached SELECT random_point(), 9000 FROM generate_series(1, 500);
ALTER TABLE parted ATTACH PARTITION attached DEFAULT;
CALL fill('parted', 6000);
UPDATE parted SET id = id + 1000 WHERE id < 100;
SELECT checked_rows('parted'),
       compare_order($$SELECT p <-> '(0.5,0.5,0.5)' FROM parted ORDER BY 1 LIMIT 100$$) AS nearest;
SELECT relid, reloptions FROM pg_partition_tree('parted_p_idx') JOIN pg_class ON oid = relid
ORDER BY relname;

CREATE MATERIALIZED VIEW snapshot AS SELECT p FROM parted;
CREATE INDEX ON snapshot USING range3d (p);
DELETE FROM high;
REFRESH MATERIALIZED VIEW snapshot;
SELECT checked_rows('snapshot');

-- A partial index also serves a query that has its predicate and nothing else.
CREATE TABLE readings AS
    SELECT i AS id, random() AS x, random() AS y, nullif(i % 10, 0) AS z FROM generate_series(1, 3000) i;
CREATE INDEX partial ON readings USING range3d (x, z) WHERE id % 3 = 0;
CREATE INDEX expression ON readings USING range3d (point3d(x, y, z));
INSERT INTO readings SELECT id + 3000, y, x, z FROM readings;
SELECT sum(entries), range3d_verify('partial', true), range3d_verify('expression', true)
FROM range3d_info('partial');
SELECT compare_scans('SELECT x, z FROM readings WHERE id % 3 = 0') AS predicate_alone,
       compare_scans('SELECT x, z FROM readings WHERE id % 3 = 0 AND z > 8') AS with_condition,
       uses_index('SELECT x, z FROM readings WHERE x = 0.5') AS without_predicate;
SELECT compare_scans($$SELECT id FROM readings WHERE point3d(x, y, z) <@ '(0,0,2),(1,1,3)'$$,
                     '{bitmap,index}') AS boxed,
       compare_order($$SELECT point3d(x, y, z) <-> '(0,0,0)' FROM readings ORDER BY 1$$,
                     '{index}') AS ordered;

CALL clean_up();
