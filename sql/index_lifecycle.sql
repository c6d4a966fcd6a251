-- Boxes of every shape, at every depth, through each stage of an index's life.
\i test/sql/helpers.sql

-- The table is temporary so that no other session's snapshot can keep VACUUM from removing rows.
CREATE TEMP TABLE t (id int, p point3d);
CREATE VIEW checked AS
    SELECT indexrelid::regclass AS index, info.*
    FROM pg_index, range3d_verify(indexrelid, true),
         LATERAL (SELECT sum(entries - dead_entries) AS live, sum(dead_entries) > 0 AS has_dead,
                         bool_or(kind = 'buffer' AND entries > 0) AS has_buffer,
                         count(*) FILTER (WHERE kind = 'run') > 1 AS several_runs
                  FROM range3d_info(indexrelid)) info
    WHERE indexrelid::regclass::text LIKE 'depth\__' ORDER BY indexrelid;

-- Hides the other indexes from the planner, for as long as the comparison takes.
CREATE FUNCTION compare_through(index regclass, OUT rows bigint) LANGUAGE plpgsql AS $$
DECLARE
    other regclass;
BEGIN
    FOR other IN SELECT indexrelid FROM pg_index
                 WHERE indrelid = 't'::regclass AND indexrelid <> index LOOP
        EXECUTE 'DROP INDEX ' || other;
    END LOOP;
    rows := compare_shapes('t');
    RAISE transaction_rollback;
EXCEPTION WHEN transaction_rollback THEN
END
$$;

INSERT INTO t SELECT i, random_point() FROM generate_series(1, 40000) i;
DO $$ BEGIN
    FOR depth IN 0..4 LOOP
        EXECUTE format('CREATE INDEX depth_%s ON t USING range3d (p) WITH (depth = %1$s)', depth);
    END LOOP;
END $$;
VACUUM ANALYZE t;
SELECT *, compare_through(index) FROM checked;

INSERT INTO t SELECT i, random_point() FROM generate_series(40001, 58000) i;
SELECT *, compare_through(index) FROM checked;

-- The new rows take the places of the deleted ones, so a stale entry would return a wrong row.
DELETE FROM t WHERE id % 7 = 0;
VACUUM t;
SELECT index, live, has_dead FROM checked;
INSERT INTO t SELECT i, random_point() FROM generate_series(58001, 67000) i;
SELECT index, live, compare_through(index) FROM checked;

-- Rows that are dead, or were rolled back, but still have their entries.
UPDATE t SET p = random_point() WHERE id % 20 = 1;
BEGIN;
INSERT INTO t SELECT 0, random_point() FROM generate_series(1, 5000);
ROLLBACK;
SELECT index, live, compare_through(index) FROM checked;

VACUUM t;
SELECT count(range3d_compact(indexrelid)) FROM pg_index WHERE indrelid = 't'::regclass;
SELECT *, compare_through(index) FROM checked;

CALL clean_up();
