-- After check.sql, on any server that has replayed it.
SET search_path = test, public;
SELECT name, check_case(cases) AS rows FROM cases WHERE persistence = '' OR NOT pg_is_in_recovery();
SELECT check_filters() AS filtered_rows;
