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

CALL clean_up();
