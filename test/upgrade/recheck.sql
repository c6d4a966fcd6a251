-- After check.sql, on any server that has replayed it.
SET search_path = test, public;
SELECT name, check_case(cases) AS rows FROM cases;
