# CLUSTER keeps the rows that an older snapshot still sees.

setup
{
    CREATE TABLE t AS
        SELECT i AS id, CASE WHEN i % 10 > 0 THEN point3d(i % 13, i % 17, i % 19) END AS p
        FROM generate_series(1, 6000) i;
    CREATE INDEX t_idx ON t USING range3d (p);
}

teardown { DROP TABLE t; }

session reader
step begin { BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1 AS snapshot; }
step read { SELECT count(*), count(p), sum(id), sum(point3d_hash(p)) AS hash FROM t; }
step search {
    SET LOCAL enable_seqscan = off;
    SET LOCAL enable_bitmapscan = off;
    EXPLAIN (COSTS OFF) SELECT count(*), sum(id) FROM t WHERE p <@ '(0,0,0),(5,5,5)';
    SELECT count(*), sum(id) FROM t WHERE p <@ '(0,0,0),(5,5,5)';
    SELECT count(*), sum(id) FROM t WHERE point3d_contained_by(p, '(0,0,0),(5,5,5)');
}
step commit { COMMIT; }

session writer
step change {
    DELETE FROM t WHERE id % 3 = 0;
    UPDATE t SET p = point3d(id, 0, 0) WHERE id % 3 = 1;
    UPDATE t SET id = -id WHERE id % 6 = 2;
}
step vacuum { VACUUM t; }
step compact { SELECT range3d_compact('t_idx'); }
step cluster { CLUSTER t USING t_idx; }

permutation begin read search commit begin change vacuum compact cluster read search commit read
