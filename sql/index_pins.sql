-- A finished scan holds no pins, or an Append over many partitions would run out of buffers.
SET temp_buffers = 100;
\i test/sql/helpers.sql

CREATE TEMP TABLE parted (part int, x int, y int) PARTITION BY LIST (part);
DO $$
BEGIN
    FOR part IN 1..60 LOOP
        EXECUTE format('CREATE TEMP TABLE part_%s PARTITION OF parted FOR VALUES IN (%1$s)', part);
    END LOOP;
END $$;
INSERT INTO parted SELECT part, x, x FROM generate_series(1, 60) part, generate_series(1, 5) x;
CREATE INDEX ON parted USING range3d (x, y);
INSERT INTO parted SELECT * FROM parted;

SELECT compare_scans('SELECT x, y FROM parted WHERE x > 1');

CALL clean_up();
