-- VACUUM leaves no run half as large as the next, and rewrites none for a few new rows.
\i test/sql/helpers.sql
\i test/sql/growing_table.sql

CALL add_rows(35000);
VACUUM t;
TABLE runs;
CALL add_rows(1000);
VACUUM t;
TABLE runs;
CALL add_rows(1000);
VACUUM t;
CALL add_rows(100);
VACUUM t;
TABLE runs;
SELECT compare_shapes('t'), range3d_verify('t_p', true);

-- Nor does it double a small index.
CREATE TABLE one_hour (p point);
CREATE INDEX one_hour_p ON one_hour USING range3d (p);
INSERT INTO one_hour SELECT point(i % 37, i % 41) FROM generate_series(1, 1000) i;
SELECT pg_relation_size('one_hour_p') AS inserted \gset
VACUUM one_hour;
SELECT pg_relation_size('one_hour_p') = :inserted AS is_as_large, array_agg(kind) FROM range3d_info('one_hour_p');
INSERT INTO one_hour SELECT point(i % 37, i % 41) FROM generate_series(1, 2800) i;
SELECT pg_relation_size('one_hour_p') AS inserted \gset
VACUUM one_hour;
SELECT pg_relation_size('one_hour_p') < 2 * :inserted AS is_under_double, array_agg(kind) FROM range3d_info('one_hour_p');

CALL clean_up();
