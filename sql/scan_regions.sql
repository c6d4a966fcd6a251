-- Circles, polygons and balls on a lattice, where many points lie on an edge or at the very radius.
\i test/sql/helpers.sql
\i test/sql/faces.sql

CREATE FUNCTION vertex() RETURNS point LANGUAGE sql AS 'SELECT point(floor(random() * 13) - 6, floor(random() * 13) - 6)';
CREATE TABLE lattice AS
    SELECT row_number() OVER (ORDER BY random()) AS id, point(x / 2.0, y / 2.0) AS p
    FROM generate_series(-14, 14) x, generate_series(-14, 14) y;
CREATE TABLE shapes AS
    SELECT id, (SELECT polygon(string_agg(vertex()::text, ',')) FROM generate_series(0, id % 12)) AS polygon,
           circle(vertex(), one_of(0, 1, sqrt(2), 2.5, 5)) AS circle
    FROM generate_series(1, 36) id;

-- The operator's tolerance is wide beside short edges, which the smaller scales have.
CREATE FUNCTION compare_at(scale float8, shift float8, OUT polygons boolean, OUT circles boolean) LANGUAGE plpgsql AS $$
BEGIN
    CREATE TABLE points AS SELECT id, p * point(scale, 0) + point(shift, shift) AS p, id % 3 AS day FROM lattice;
    CALL index_in_halves('points', CASE scale WHEN 1 THEN 'day, p' ELSE 'p' END);
    CREATE TABLE queries AS
        SELECT id, polygon(polygon::path * point(scale, 0) + point(shift, shift)) AS polygon,
               circle * point(scale, 0) + point(shift, shift) AS circle FROM shapes;
    polygons := compare_join('points', 't.p <@ q.polygon') > 0 AND compare_join('points', 't.p <@ ANY (ARRAY[q.polygon, NULL])') > 0;
    circles := compare_join('points', 't.p <@ q.circle') > 0 AND compare_join('points', 't.p <@ ANY (ARRAY[q.circle, NULL])') > 0;
    DROP TABLE points, queries;
END $$;
SELECT bool_and(polygons AND circles) AS have_matches
FROM (VALUES (1::float8, 0), (0.1, 4.5e6), (1e-3, 50), (2e-4, 0), (1e-6, 0), (1e-70, 0), (1e28, 0), (1e40, 0)) s (scale, shift),
     compare_at(scale, shift);

-- The index returns only rows that match, or that the polygon's tolerance leaves in doubt.
CREATE TABLE spots AS SELECT point(random(), random()) AS flat, random_point() AS p FROM generate_series(1, 20000);
CREATE INDEX ON spots USING range3d (flat);
CREATE INDEX ON spots USING range3d (p);
VACUUM ANALYZE spots;
SELECT condition, compare_scans(query, '{bitmap,index}', condition ~ '<->') = (plan->'Actual Rows')::numeric AS is_right,
       coalesce(plan->'Rows Removed by Index Recheck', '0')::numeric + coalesce(plan->'Rows Removed by Filter', '0')::numeric AS in_vain,
       abs(ln((plan->'Plan Rows')::numeric / (plan->'Actual Rows')::numeric)) < ln(2) AS is_well_estimated
FROM unnest(ARRAY[$$flat <@ circle '(0.5,0.5),0.2'$$, $$flat <@ polygon '(0,0),(0.02,0),(1,1)'$$,
                  $$point3d_dwithin(p, '(0.5,0.5,0.5)', 0.2)$$, $$p <-> '(0.5,0.5,0.5)' < 0.2$$]) condition,
     format('SELECT * FROM spots WHERE %s', condition) query,
     jsonb_extract_path(plan_of(query, 'ANALYZE'), '0', 'Plan') plan;

CALL clean_up();
