# Cursors that have read entries of dead rows must not return them once VACUUM has removed the rows
# and marked their pages all-visible. Nor may VACUUM or a merge wait for the cursors.

setup
{
    CREATE TABLE points (id int, p point3d) WITH (autovacuum_enabled = off, fillfactor = 10);
    INSERT INTO points SELECT i, point3d(i, i, i) FROM generate_series(1, 1000) i;
    CREATE INDEX points_idx ON points USING range3d (p);
    INSERT INTO points SELECT i, point3d(i, i, i) FROM generate_series(1001, 1200) i;
}

# A scan that starts without a visibility map would never see a page become all-visible.
setup { VACUUM points; }
setup { DELETE FROM points WHERE id % 300 <> 1; }

teardown { DROP TABLE points; }

session reader
setup
{
    SET enable_seqscan = off;
    SET enable_bitmapscan = off;
    SET enable_sort = off;
    BEGIN;
}
step explain_box { EXPLAIN (COSTS OFF) SELECT p FROM points WHERE p <@ '(0,0,0),(2000,2000,2000)'; }
step open_box
{
    DECLARE scan NO SCROLL CURSOR FOR SELECT p FROM points WHERE p <@ '(0,0,0),(2000,2000,2000)';
    MOVE 1 IN scan;
}
step explain_distance { EXPLAIN (COSTS OFF) SELECT p FROM points ORDER BY p <-> '(0,0,0)'; }
step open_distance
{
    DECLARE scan NO SCROLL CURSOR FOR SELECT p FROM points ORDER BY p <-> '(0,0,0)';
    MOVE 1 IN scan;
}
step count_rest
{
    DO $$
    DECLARE
        scan refcursor := 'scan';
        rest bigint;
    BEGIN
        MOVE FORWARD ALL IN scan;
        GET DIAGNOSTICS rest = ROW_COUNT;
        RAISE NOTICE 'cursor: % rows, table: %', 1 + rest, (SELECT count(id) FROM points);
    END $$;
}
teardown { COMMIT; }

session cleaner
step merge { SELECT range3d_compact('points_idx'); }
step vacuum { VACUUM (TRUNCATE OFF) points; }

permutation explain_box open_box vacuum count_rest
permutation open_box merge vacuum count_rest
permutation explain_distance open_distance vacuum count_rest
permutation open_distance merge vacuum count_rest
