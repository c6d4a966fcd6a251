# Write skew: each transaction finds a box empty and inserts into the other's. One must fail,
# whichever kind of scan they use.

setup
{
    CREATE TABLE points (id int, p point3d);
    INSERT INTO points SELECT i, point3d(i, i, i) FROM generate_series(100, 1000) i;
    CREATE INDEX points_idx ON points USING range3d (p);

    CREATE PROCEDURE begin_scans(bitmap bool, index_only bool) LANGUAGE sql AS $$
        SELECT set_config('enable_seqscan', 'off', true),
               set_config('enable_bitmapscan', bitmap::text, true),
               set_config('enable_indexscan', (NOT bitmap)::text, true),
               set_config('enable_indexonlyscan', index_only::text, true)
    $$;
}

teardown
{
    DROP TABLE points;
    DROP PROCEDURE begin_scans;
}

session a
setup { BEGIN ISOLATION LEVEL SERIALIZABLE; }
step a_bitmap { CALL begin_scans(true, false); }
step a_plain { CALL begin_scans(false, false); }
step a_index_only { CALL begin_scans(false, true); }
step a_explain { EXPLAIN (COSTS OFF) SELECT p FROM points WHERE p <@ '(0,0,0),(1,1,1)'; }
step a_read { SELECT p FROM points WHERE p <@ '(0,0,0),(1,1,1)'; }
step a_insert { INSERT INTO points VALUES (1, '(2,2,2)'); }
step a_commit { COMMIT; }

session b
setup { BEGIN ISOLATION LEVEL SERIALIZABLE; CALL begin_scans(true, false); }
step b_read { SELECT p FROM points WHERE p <@ '(2,2,2),(3,3,3)'; }
step b_insert { INSERT INTO points VALUES (2, '(1,1,1)'); }
step b_commit { COMMIT; }

session merger
step merge { SELECT range3d_compact('points_idx'); }

permutation a_bitmap a_explain a_read b_read a_insert b_insert a_commit b_commit
permutation a_plain a_explain a_read b_read a_insert b_insert a_commit b_commit
permutation a_index_only a_explain a_read b_read a_insert b_insert a_commit b_commit

# The read comes after the other's insert, and a merge has moved that entry.
permutation a_plain b_read b_insert merge a_read a_insert a_commit b_commit
permutation a_index_only b_read b_insert merge a_read a_insert a_commit b_commit
