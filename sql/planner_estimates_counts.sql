-- Row estimates that the planner takes from the index, and the plans that follow from them.
\i test/sql/helpers.sql
\i test/sql/estimates.sql
\pset format unaligned
\pset tuples_only on

-- Ten towns, so that the axes are far from independent, with rows in the order of their time.
CREATE TABLE pings WITH (autovacuum_enabled = off) AS
    SELECT id, 10 * (id % 10) + random() AS lon, 5 * (id % 10) + random() AS lat, id AS at, 'k' || id % 20 AS kind
    FROM generate_series(1, 100000) id;
ALTER TABLE pings ADD PRIMARY KEY (id);
CREATE INDEX pings_idx ON pings USING range3d (lon, lat, at, kind);
CREATE INDEX pings_at ON pings (at);
CREATE TABLE dots AS SELECT id, random_point() AS p, point(random(), random()) AS flat FROM generate_series(1, 60000) id;
ALTER TABLE dots ADD PRIMARY KEY (id);
CREATE INDEX dots_idx ON dots USING range3d (p);
CREATE INDEX ON dots USING range3d (flat) WHERE id > 30000;
CREATE TABLE sites AS SELECT random_point() AS site FROM generate_series(1, 30);
CREATE TABLE parted (id int, x float8, y float8, p point3d) PARTITION BY RANGE (id);
DO $$
BEGIN
    FOR i IN 0..19 LOOP
        EXECUTE format('CREATE TABLE parted_%s PARTITION OF parted FOR VALUES FROM (%s) TO (%s)',
                       i, 2000 * i, 2000 * i + 2000);
    END LOOP;
END
$$;
INSERT INTO parted SELECT id, x, x + random() / 100, point3d(x, x, id) FROM (SELECT id, random() x FROM generate_series(0, 39999) id) s;
CREATE INDEX ON parted USING range3d (x, y);
CREATE INDEX ON parted USING range3d (p);
VACUUM ANALYZE pings, dots, sites, parted;
-- No statistics know these. Some stay in the buffer.
INSERT INTO pings SELECT id, 200 + random(), random(), id, 'new' FROM generate_series(100001, 106000) id;

SELECT query, c.* FROM unnest(ARRAY[
    'pings WHERE lon BETWEEN 20 AND 21 AND lat BETWEEN 10 AND 11',
    'pings WHERE lon BETWEEN 20 AND 21 AND lat BETWEEN 35 AND 36',
    'pings WHERE lon < 45 AND lat > 17 AND at > 50000',
    $$pings WHERE lon BETWEEN 30 AND 31 AND kind = 'k3'$$,
    $$pings WHERE lon BETWEEN 30 AND 31 AND kind = 'k4'$$,
    'pings WHERE lon < 21 AND lat > 10 AND at IN (2, 12, 22, 23, 24, 32)',
    'pings WHERE lon BETWEEN 20 AND 21 AND lat BETWEEN 10 AND 11 AND id > 75000',
    'pings WHERE lon > 200.5',
    'pings WHERE lon > 100 AND at > 105000',
    'pings WHERE lon < 11 OR lon > 100',
    'pings a JOIN pings b USING (id) WHERE a.lon BETWEEN 20 AND 21 AND a.lat BETWEEN 10 AND 10.1',
    $$dots WHERE p <@ '(0,0,0),(1,1,0.01)' AND p <@ '(0,0,0),(1,1,0.012)'$$,
    $$dots WHERE p <-> '(0.5,0.5,0.5)' < 0.1$$,
    $$dots WHERE id > 30000 AND flat <@ box '(0,0),(0.9,0.9)'$$,
    $$dots WHERE id > 54000 AND flat <@ circle '<(0.5,0.5),0.2>'$$,
    $$dots WHERE id > 30000 AND flat <@ box '(0,0),(0.5,0.5)' AND p <@ '(0,0,0),(1,1,0.1)'$$,
    'dots, sites WHERE point3d_dwithin(p, site, 0.05)',
    'dots, sites WHERE point3d_dwithin(site, p, 0.05)',
    'dots, sites WHERE site <-> p < 0.05',
    'parted WHERE x < 0.1 AND y < 0.1',
    $$parted WHERE p <@ '(0,0,29000),(0.5,0.5,35000)'$$,
    $$parted JOIN dots USING (id) WHERE parted.p <@ '(0,0,0),(0.1,0.1,40000)'$$
]) query, pg_temp.check(query) c;

CREATE FUNCTION scans(query text) RETURNS text
    RETURN (SELECT string_agg(DISTINCT node->>'Index Name', ', ') FROM plan_nodes(plan_of(query)) node);
SELECT scans(query), query FROM unnest(ARRAY[
    'TABLE pings ORDER BY id LIMIT 20',
    'SELECT * FROM pings WHERE lon BETWEEN 20 AND 21 AND lat BETWEEN 35 AND 36 ORDER BY id DESC LIMIT 20',
    'SELECT * FROM pings WHERE lon BETWEEN 20 AND 21 AND lat BETWEEN 10 AND 11 ORDER BY id LIMIT 20',
    -- The matches all lie at the table's end.
    'SELECT * FROM pings WHERE lon > 200 ORDER BY id LIMIT 20',
    'SELECT * FROM pings WHERE lon > 200 ORDER BY id DESC LIMIT 20',
    'SELECT sum(id) FROM pings WHERE lon BETWEEN 20 AND 20.4 AND at BETWEEN 40000 AND 50000',
    'SELECT sum(id) FROM pings WHERE at BETWEEN 40000 AND 40100']) query;

-- A constant box does not hide a join's condition.
CREATE FUNCTION cost(query text) RETURNS float8 RETURN (plan_of(query) -> 0 -> 'Plan' -> 'Total Cost')::float8;
SELECT cost(query || $$ AND p <@ '(0,0,0),(1,1,1)'$$) / cost(query) BETWEEN 0.8 AND 1.2
FROM concat('SELECT sum(id) FROM sites, dots WHERE point3d_dwithin(p, site, 0.02)') query;

-- A generic plan neither counts on a single row, nor on finding one early.
SET plan_cache_mode = force_generic_plan;
PREPARE ranges (float8, float8, int) AS
    SELECT sum(id) FROM pings WHERE lon BETWEEN $1 AND $1 + 1 AND lat BETWEEN $2 AND $2 + 1 AND at BETWEEN $3 AND $3 * 2;
PREPARE page (bbox3d) AS SELECT * FROM dots WHERE p <@ $1 ORDER BY id LIMIT 1;
EXPLAIN (COSTS OFF) EXECUTE ranges(1, 1, 1);
SELECT scans('EXECUTE page(NULL)');
PREPARE near (float8) AS SELECT count(*) FROM dots WHERE p <-> '(0,0,0)' < $1;
SELECT scans('EXECUTE near(1)');
EXECUTE near('NaN');
RESET plan_cache_mode;

-- A bound on the distance is an index condition, and still decides the rows on the sphere.
INSERT INTO dots VALUES (-1, '(3,0,0)'), (-2, '(NaN,0,0)'), (-3, '(Infinity,0,0)');
SELECT condition, compare_scans('SELECT p FROM dots WHERE ' || condition, may_filter => true)
FROM unnest(ARRAY[$$p <-> '(2.5,0,0)' < 0.5$$, $$p <-> '(2.5,0,0)' <= 0.5$$, $$0.5 >= '(2.5,0,0)' <-> p$$,
                  $$p <-> '(0,0,0)' < (SELECT 'NaN'::float8)$$]) condition;
SELECT count(*) FROM dots WHERE p <-> '(0,0,0)' <= 'NaN';
SELECT index_pages('dots', $$SELECT id FROM dots WHERE p <-> '(0.5,0.5,0.5)' < 0.02
                             ORDER BY p <-> '(0.5,0.5,0.5)' LIMIT 10$$, 'index') < 10;

-- No other operator is taken for the distance, and no index on a call takes the bound for that.
CREATE FUNCTION gap_in_y(a point3d, b point3d) RETURNS float8 LANGUAGE plpgsql IMMUTABLE STRICT
    AS 'BEGIN RETURN abs(point3d_y(a) - point3d_y(b)); END';
ALTER FUNCTION gap_in_y SET SCHEMA public;
CREATE OPERATOR test.<-> (LEFTARG = point3d, RIGHTARG = point3d, FUNCTION = gap_in_y);
CREATE TABLE beads AS SELECT i, point3d(i, 0, 0) AS p FROM generate_series(1, 5000) i;
CREATE INDEX ON beads USING range3d (p);
CREATE INDEX ON beads (point3d_dwithin(p, '(0,0,0)', 5));
CREATE INDEX ON beads USING range3d (p, point3d_dwithin(p, '(0,0,0)', 5));
ANALYZE beads;
SELECT count(*) FROM beads WHERE p OPERATOR(test.<->) '(0,0,0)' < 3;
DROP FUNCTION gap_in_y CASCADE;
SELECT count(*) FROM beads WHERE p <-> '(0,0,0)' < 5;

-- The counted conditions may imply a partial index's predicate.
CREATE TABLE sparse AS SELECT CASE WHEN i % 100 = 0 THEN random_point() END AS p FROM generate_series(1, 20000) i;
CREATE INDEX ON sparse USING range3d (p) WHERE p IS NOT NULL;
ANALYZE sparse;
SELECT pg_temp.estimate($$SELECT FROM sparse WHERE p <@ '(0,0,0),(1,1,1)'$$);

-- Whoever may not read every row gets PostgreSQL's own estimate, as does the setting.
\set empty 'WHERE lon BETWEEN 20 AND 21 AND lat BETWEEN 35 AND 36'
CREATE FUNCTION pg_temp.is_counted(source text) RETURNS boolean
    RETURN pg_temp.estimate(format('SELECT FROM %s %s', source, :'empty')) = 1;
SET range3d.count_for_estimates = off;
SELECT pg_temp.is_counted('pings');
RESET range3d.count_for_estimates;
CREATE ROLE regress_range3d_counter;
CREATE VIEW even AS SELECT * FROM pings WHERE id % 2 = 0;
GRANT SELECT ON even TO regress_range3d_counter;
GRANT SELECT (lon, lat) ON pings TO regress_range3d_counter;
SET ROLE regress_range3d_counter;
SELECT pg_temp.is_counted('pings') AS some_columns, pg_temp.is_counted('even') AS through_a_view;
RESET ROLE;
GRANT SELECT (at, kind) ON pings TO regress_range3d_counter;
SET ROLE regress_range3d_counter;
SELECT pg_temp.is_counted('pings') AS all_of_the_index;
RESET ROLE;
CREATE FUNCTION place(beads) RETURNS point3d LANGUAGE plpgsql IMMUTABLE AS 'BEGIN RETURN $1.p; END';
CREATE INDEX ON beads USING range3d (place(beads));
CREATE VIEW places AS SELECT place(beads) FROM beads;
GRANT SELECT ON places TO regress_range3d_counter;
SET ROLE regress_range3d_counter;
SELECT count(*) AS by_the_whole_row FROM places WHERE place <@ '(0,0,0),(5,5,5)';
RESET ROLE;
GRANT SELECT ON pings, parted TO regress_range3d_counter;
ALTER TABLE pings ENABLE ROW LEVEL SECURITY;
CREATE POLICY early ON pings USING (id < 90000);
ALTER TABLE parted ENABLE ROW LEVEL SECURITY;
CREATE POLICY early ON parted USING (id < 30000);
SELECT pg_temp.is_counted('pings') AS owner, pg_temp.estimate('SELECT FROM parted WHERE x < 0.3 AND y > 0.6') <= 20;
SET ROLE regress_range3d_counter;
SELECT pg_temp.is_counted('pings') AS under_a_policy, pg_temp.estimate('SELECT FROM parted WHERE x < 0.3 AND y > 0.6') <= 20;
RESET ROLE;

CALL clean_up();
DROP ROLE regress_range3d_counter;
