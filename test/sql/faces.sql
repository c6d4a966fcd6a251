\set caller_echo :ECHO \set ECHO none
-- Helpers for comparing a class with a sequential scan on random values. Load helpers.sql first.

CREATE FUNCTION one_of(VARIADIC choices anycompatiblearray) RETURNS anycompatible LANGUAGE sql AS
    'SELECT choices[1 + floor(random() * cardinality(choices))]';

-- The gap to the next number, in a float with so many bits after its first.
CREATE FUNCTION ulp(x float8, bits int) RETURNS float8 LANGUAGE sql AS
    'SELECT CASE WHEN x = 0 THEN 2 ^ -149::float8 ELSE 2 ^ (floor(ln(abs(x)) / ln(2::float8)) - bits) END';

-- The value itself, a double beside it, the nearest float4, or a float4 beside that.
CREATE FUNCTION near(x float8) RETURNS float8 LANGUAGE sql AS $$
    SELECT CASE WHEN NOT abs(x) < 1e38 OR (x <> 0 AND abs(x) < 1e-37) THEN x
           ELSE one_of(x, x, x - ulp(x, 52), x + ulp(x, 52), x::float4,
                       x::float4 - ulp(x, 23), x::float4 + ulp(x, 23)) END
$$;

-- Survey decimals that share float4s, small integers, values beside those, and any doubles.
CREATE FUNCTION tame_coordinate() RETURNS float8 LANGUAGE sql AS $$
    SELECT one_of(636000 + floor(random() * 300) / 100, floor(random() * 7) - 3,
                  near(floor(random() * 7) - 3), random() * 200 - 100)
$$;

CREATE FUNCTION any_coordinate() RETURNS float8 LANGUAGE sql AS $$
    SELECT CASE WHEN random() < 0.97 THEN tame_coordinate() ELSE one_of(VARIADIC
        '{NaN,Infinity,-Infinity,-0,1e-300,1e36,-1e36,3.4028234e38,-3.4028235e38,1e39}'::float8[]) END
$$;

-- Indexes the table's first half in a build, and inserts the second: a run, and a buffer or more.
CREATE PROCEDURE index_in_halves(source regclass, columns text) LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format('CREATE TEMP TABLE second_half AS SELECT * FROM %1$s WHERE id %% 2 = 0; '
                   'DELETE FROM %1$s WHERE id %% 2 = 0; '
                   'CREATE INDEX %1$s_idx ON %1$s USING range3d (%2$s); '
                   'INSERT INTO %1$s SELECT * FROM second_half; DROP TABLE second_half; '
                   'ANALYZE %1$s; SELECT range3d_verify(''%1$s_idx'', true)', source, columns);
END
$$;

-- compare_scans() for a condition on t and q, with each row of `queries` as q. Returns the matches.
CREATE FUNCTION compare_join(source regclass, condition text, kinds text[] DEFAULT '{bitmap,index}',
                             output text DEFAULT 't.id', queries regclass DEFAULT NULL)
RETURNS bigint LANGUAGE plpgsql AS $$
DECLARE
    query text := format('SELECT q.id AS query, found.* FROM %s q, '
                         'LATERAL (SELECT %s FROM %s t WHERE %s OFFSET 0) found',
                         coalesce(queries::text, 'queries'), output, source, condition);
    kind text;
BEGIN
    FOREACH kind IN ARRAY kinds LOOP
        ASSERT run_with(kind, 'EXPLAIN (FORMAT JSON) ' || query) LIKE '%"Index Cond"%',
            format('the %s scan has no condition: %s', kind, query);
    END LOOP;
    RETURN compare_scans(query, kinds, true);
END
$$;

-- compare_order() for a distance between t and q, likewise. Returns the rows.
CREATE FUNCTION compare_nearest(source regclass, distance text, rows int, condition text DEFAULT 'true',
                                queries regclass DEFAULT NULL)
RETURNS bigint LANGUAGE sql AS $$
    SELECT compare_order(format('SELECT q.id, found.* FROM %s q, '
                                'LATERAL (SELECT %s FROM %s t WHERE %s ORDER BY 1 LIMIT %s) found',
                                coalesce(queries::text, 'queries'), distance, source, condition, rows), '{index}')
$$;
\set ECHO :caller_echo
