\set caller_echo :ECHO \set ECHO none
-- An empty table with two indexes, for tests of the runs that inserts leave. Load helpers.sql first.

-- The table is temporary so that no other session's snapshot can keep VACUUM from removing rows.
CREATE TEMP TABLE t (id int, p point3d, a int, b float8);
CREATE INDEX t_p ON t USING range3d (p) INCLUDE (id);
CREATE INDEX t_ab ON t USING range3d (a, b);
CREATE PROCEDURE add_rows(count int) LANGUAGE sql AS $$
    INSERT INTO t
    SELECT i, CASE i % 500 WHEN 0 THEN NULL WHEN 1 THEN point3d(random(), 'NaN', '-Inf')
                           ELSE random_point() END,
           CASE WHEN i % 300 > 0 THEN (random() * 2000)::int END,
           CASE i % 400 WHEN 0 THEN NULL WHEN 1 THEN 'NaN' ELSE random() - 0.5 END
    FROM generate_series(1, count) i
$$;
CREATE TEMP VIEW runs AS SELECT kind, entries FROM range3d_info('t_p') ORDER BY entries;
\set ECHO :caller_echo
