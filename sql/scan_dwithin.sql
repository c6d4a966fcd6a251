-- point3d_dwithin through a range3d index returns the rows of a sequential scan.
SET jit = off;
CREATE TEMP TABLE edges AS
SELECT unnest('{0,-0,5e-324,1e-17,0.1,0.30000000000000004,-1,2,9007199254740994,
                -1.7976931348623157e308,Infinity,-Infinity,NaN,NULL}'::float8[]) AS v;
CREATE TABLE near_points AS
SELECT row_number() OVER () AS id, p FROM (
    SELECT point3d(i % 17 / 10.0, i % 19 / 10.0, i % 23 / 10.0) FROM generate_series(1, 5000) i
    UNION ALL SELECT point3d(x.v, y.v, 0) FROM edges x, edges y) s (p);
CREATE INDEX ON near_points USING range3d (p);
-- These rows stay in the index's buffer.
INSERT INTO near_points SELECT -row_number() OVER (), point3d(0, v, v) FROM edges;
CREATE TEMP TABLE searches AS
SELECT row_number() OVER () AS n, center, r.v AS radius
FROM (SELECT point3d(v, 0, 0) FROM edges UNION ALL SELECT '(0.3,0.2,0.1)') s (center), edges r;
ANALYZE near_points, searches;

-- The lines of a plan that do not depend on the kind of index scan.
CREATE FUNCTION pg_temp.index_conditions(query text) RETURNS SETOF text LANGUAGE plpgsql AS $$
DECLARE
    line text;
BEGIN
    FOR line IN EXECUTE 'EXPLAIN (COSTS OFF) ' || query LOOP
        IF line ~ 'Index Cond' THEN RETURN NEXT trim(line); END IF;
    END LOOP;
END $$;

-- The planner picks the index for a small ball by itself, and only where it can work.
\pset format unaligned
SELECT clause, ARRAY(SELECT pg_temp.index_conditions('SELECT * FROM near_points WHERE ' || clause))
       <> '{}' AS uses_index
FROM unnest(ARRAY[
    $$point3d_dwithin(p, '(1,1,1)', 0.1)$$, $$point3d_dwithin('(1,1,1)', p, 0.1)$$,
    $$point3d_dwithin(p, '(1,1,1)', 100)$$, $$point3d_dwithin(p, '(1,1,1)', id)$$,
    $$point3d_dwithin(p, p, 0.1)$$, $$point3d_dwithin(p, '(1,1,1)', random())$$]) clause;

CREATE TEMP TABLE expected AS
SELECT n, id FROM searches, near_points WHERE p <-> center <= radius AND radius <> 'NaN';
SELECT count(*) FROM expected;

SET enable_seqscan = off;
CREATE FUNCTION pg_temp.differences(query text, wanted text) RETURNS bigint LANGUAGE plpgsql AS $$
DECLARE
    result bigint;
BEGIN
    ASSERT EXISTS (SELECT FROM pg_temp.index_conditions(query)), query;
    EXECUTE format('WITH found AS MATERIALIZED (%s), wanted AS (%s)
                    SELECT count(*) FROM ((TABLE found EXCEPT ALL TABLE wanted)
                                UNION ALL (TABLE wanted EXCEPT ALL TABLE found)) s', query, wanted)
    INTO result;
    RETURN result;
END $$;
CREATE INDEX ON expected (n);
CREATE TEMP VIEW comparison AS
SELECT arguments,
       pg_temp.differences(format('SELECT n, id FROM searches JOIN near_points
                                   ON point3d_dwithin(%s, radius)', arguments),
                           'TABLE expected') AS in_join,
       (SELECT sum(pg_temp.differences(
                   format('SELECT id FROM near_points WHERE point3d_dwithin(%s, %L)',
                          replace(arguments, 'center', quote_literal(center)), radius),
                   'SELECT id FROM expected WHERE n = ' || n))
        FROM searches WHERE center IS NOT NULL AND radius IS NOT NULL) AS with_constants
FROM unnest('{"p, center","center, p"}'::text[]) arguments;

SET enable_bitmapscan = off;
TABLE comparison;
RESET enable_bitmapscan;
SET enable_indexscan = off;
TABLE comparison;
RESET enable_indexscan;

-- The condition is found under row-level security and with the extension outside search_path.
BEGIN;
CREATE SCHEMA elsewhere;
ALTER EXTENSION range3d SET SCHEMA elsewhere;
CREATE ROLE regress_range3d_searcher;
GRANT USAGE ON SCHEMA elsewhere TO regress_range3d_searcher;
GRANT SELECT ON near_points TO regress_range3d_searcher;
ALTER TABLE near_points ENABLE ROW LEVEL SECURITY;
CREATE POLICY even ON near_points USING (id % 2 = 0);
SET LOCAL ROLE regress_range3d_searcher;
SELECT pg_temp.index_conditions(
    $$SELECT * FROM near_points WHERE elsewhere.point3d_dwithin(p, '(8,8,8)', 0.25)$$);
ROLLBACK;

DROP TABLE near_points;
