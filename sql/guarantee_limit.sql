-- The options, and what happens past the limit on a guarantee's size.
\i test/sql/helpers.sql

SET range3d.background_merge = off;
CREATE TABLE points WITH (autovacuum_enabled = off) AS
    SELECT random_point() AS p FROM generate_series(1, 30000);
CREATE VIEW runs AS
    SELECT entries, guarantee FROM range3d_info('points_idx'::text::regclass) WHERE kind = 'run';

CREATE INDEX ON points USING range3d (p) WITH (guarantee = always);
CREATE INDEX ON points USING range3d (p) WITH (guarantee = box, guarantee_limit_mb = 0);

-- A build is refused, with what each cheaper setting would take.
CREATE INDEX points_idx ON points USING range3d (p) WITH (guarantee = box, guarantee_limit_mb = 12);
\echo :LAST_ERROR_SQLSTATE

-- The default layout has no limit.
CREATE INDEX points_idx ON points USING range3d (p) WITH (guarantee_limit_mb = 1);
SELECT * FROM runs;

-- A new setting reaches the runs written afterwards.
ALTER INDEX points_idx SET (guarantee = dominance, guarantee_limit_mb = 12);
SELECT * FROM runs;
REINDEX INDEX points_idx;
SELECT * FROM runs;
SELECT pg_relation_size('points_idx') < 12 * 2 ^ 20 AS within_limit;

-- Inserts carry the index past the limit: the large run loses its guarantee, and no row is lost.
INSERT INTO points SELECT random_point() FROM generate_series(1, 20000);
SELECT range3d_compact('points_idx');
SELECT * FROM runs;
SELECT compare_shapes('points'), range3d_verify('points_idx', true);
REINDEX INDEX points_idx;

ALTER INDEX points_idx SET (guarantee_limit_mb = 100);
SELECT range3d_compact('points_idx');
SELECT * FROM runs;
SELECT compare_shapes('points'), range3d_verify('points_idx', true);

CALL clean_up();
