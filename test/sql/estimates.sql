\set caller_echo :ECHO \set ECHO none
-- Helpers for the tests of row estimates. Load helpers.sql first.

CREATE FUNCTION pg_temp.estimate(query text) RETURNS float8 LANGUAGE sql AS
    $$SELECT (plan_of(query) -> 0 -> 'Plan' ->> 'Plan Rows')::float8$$;

CREATE FUNCTION pg_temp.check(query text, OUT actual bigint, OUT verdict text)
LANGUAGE plpgsql AS $$
DECLARE
    estimate float8 := pg_temp.estimate('SELECT FROM ' || query);
BEGIN
    EXECUTE 'SELECT count(*) FROM ' || query INTO actual;
    verdict := CASE WHEN (estimate + 2) / (actual + 2) BETWEEN 0.5 AND 2 THEN 'close'
                    ELSE 'estimated ' || estimate END;
END $$;

-- Repeatable, and uniform in [0, 1).
CREATE FUNCTION pg_temp.noise(i bigint, seed bigint) RETURNS float8 IMMUTABLE
RETURN (hashint8extended(i, seed) & 4294967295)::float8 / 4294967296;
\set ECHO :caller_echo
