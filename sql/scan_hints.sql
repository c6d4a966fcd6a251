-- Pages that yield only hinted entries do not send a scan to another layer, which has no hints.
\i test/sql/helpers.sql

CREATE TEMP TABLE plane AS SELECT random() AS x, random() AS y, i FROM generate_series(1, 300000) i;
CREATE INDEX ON plane USING range3d (x, y);
DELETE FROM plane WHERE x < 0.1 AND y < 0.5;
\set deleted 'SELECT i FROM plane WHERE x < 0.1 AND y < 0.5'
SELECT index_pages('plane', :'deleted', 'index') > 10000 AS fetches_dead_rows;
SELECT index_pages('plane', :'deleted', 'index') < 100 AS but_only_once;

CALL clean_up();
