-- A scan pins no more than a B-tree's would, or many partitions would run out of buffers.
SET temp_buffers = 100;
\i test/sql/helpers.sql

CREATE PROCEDURE create_partitions(parent text, count int) LANGUAGE plpgsql AS $$
BEGIN
    FOR part IN 1..count LOOP
        EXECUTE format('CREATE TEMP TABLE %1$s_%2$s PARTITION OF %1$s FOR VALUES IN (%2$s)',
                       parent, part);
    END LOOP;
END $$;

-- An Append ends its scans only when the last is done. A bitmap heap scan keeps its last page until
-- then, whatever the index. From PostgreSQL 19 every scan does, and one more pin must still not fit.
SELECT CASE WHEN current_setting('server_version_num')::int < 190000 THEN 120 ELSE 80 END AS parts \gset
CREATE TEMP TABLE parted (part int, x int, y int) PARTITION BY LIST (part);
CALL create_partitions('parted', :parts);
INSERT INTO parted SELECT part, x, x FROM generate_series(1, :parts) part, generate_series(1, 5) x;
CREATE INDEX ON parted USING range3d (x, y);
INSERT INTO parted SELECT * FROM parted;
SELECT compare_scans('SELECT x, y FROM parted WHERE x > 1', '{index,index only}') / :parts AS rows_of_each;
DROP TABLE parted;

-- A nearest search has a scan under way in every partition, each with a page of its table.
CREATE TEMP TABLE near (part int, p point3d) PARTITION BY LIST (part);
CALL create_partitions('near', 80);
INSERT INTO near SELECT part, random_point() FROM generate_series(1, 80) part, generate_series(1, 5);
CREATE INDEX ON near USING range3d (p);
INSERT INTO near SELECT part, random_point() FROM near;
SELECT compare_order($$SELECT p <-> '(0,0,0)' FROM near ORDER BY 1 LIMIT 200$$);

-- Without pins, an open cursor still keeps its runs, and a failed one lets them go.
CREATE TEMP TABLE held AS SELECT random_point() AS p FROM generate_series(1, 20000);
CREATE INDEX held_idx ON held USING range3d (p);
CREATE FUNCTION sum_through_merges(fail boolean, OUT total numeric) LANGUAGE plpgsql
    SET enable_seqscan = off SET enable_bitmapscan = off AS $$
DECLARE
    row record;
BEGIN
    FOR row IN SELECT p FROM held WHERE p <@ '(0,0,0),(1,1,1)' LOOP
        IF total IS NULL THEN
            PERFORM range3d_compact('held_idx') FROM generate_series(1, 3);
            ASSERT NOT fail;
        END IF;
        total := coalesce(total, 0) + point3d_hash(row.p);
    END LOOP;
EXCEPTION WHEN assert_failure THEN
END $$;
CALL require_plan('index', $$SELECT p FROM held WHERE p <@ '(0,0,0),(1,1,1)'$$, false);
SELECT sum_through_merges(false) = (SELECT sum(point3d_hash(p)) FROM held) AS same_rows;
SELECT pg_relation_size('held_idx') AS size \gset
SELECT count(sum_through_merges(true)) FROM generate_series(1, 3);
SELECT pg_relation_size('held_idx') = :size AS same_size;

CALL clean_up();
