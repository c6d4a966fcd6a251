-- Updates the extensions of write_companions.sql in the order that the variable "order" gives, or
-- creates those that the release lacked. The indexes work before and after each step, in one session.
SET client_min_messages = warning;
\i test/sql/helpers.sql
SET search_path = test, spatial, public;

-- `is_region` says that the index sees the shape itself once the table's extension has it.
CREATE TABLE conditions (name text, condition text, is_region boolean, needs_update boolean DEFAULT false);
INSERT INTO conditions VALUES
    ('points', $$v <@ '(1,1,1),(5,5,5)'::bbox3d$$, false),
    ('points', $$point3d_dwithin(v, '(5,5,5)', 2)$$, true),
    ('geometries', 'v && ST_MakeEnvelope(1, 1, 3, 3, 4326)', false),
    ('geometries', $$v &&& 'SRID=4326;LINESTRING Z (1 1 1,5 5 5)'::geometry$$, false),
    ('geometries', 'ST_DWithin(v, ST_Point(5, 5, 4326), 1)', true),
    ('geometries', 'ST_3DDWithin(v, ST_PointZ(5, 5, 5, 4326), 2)', true),
    ('geometries', $$ST_DWithin(v, 'SRID=4326;LINESTRING (1 1,3 2,4 4)'::geometry, 0.2)$$, true),
    ('geometries', $$ST_Intersects(v, 'SRID=4326;POLYGON ((1 1,4 1,2 2,1 4,1 1))'::geometry)$$, true),
    ('geometries', 'ST_Distance(v, ST_Point(5, 5, 4326)) <= 1', true),
    ('geographies', $$ST_DWithin(v, 'POINT (5 5)'::geography, 1e5)$$, true),
    ('geographies', $$ST_Intersects(v, 'POLYGON ((1 1,4 1,2 2,1 4,1 1))'::geography)$$, false),
    ('cubes', $$v <@ '(1,1,1),(5,5,5)'::cube$$, false);
-- These reach the index only as regions. Until the update they miss it, as in the earlier release.
INSERT INTO conditions VALUES
    ('geometries', 'ST_DistanceSphere(v, ST_Point(5, 5, 4326)) <= 1e5', true, true),
    ('geographies', $$ST_Distance(v, 'POINT (5 5)'::geography) <= 1e5$$, true, true),
    ('cubes', $$v <-> '(5,5,5)'::cube <= 2$$, true, true);

CREATE PROCEDURE check_indexes() LANGUAGE plpgsql AS $$
DECLARE
    s sources;
    c conditions;
    has_regions boolean;
    query text;
BEGIN
    FOR s IN SELECT sources.* FROM sources JOIN pg_extension ON extname = extension LOOP
        has_regions := (SELECT extversion NOT IN ('1.0', '1.1') FROM pg_extension WHERE extname = s.extension);
        FOR c IN SELECT * FROM conditions WHERE name = s.name LOOP
            query := format('SELECT id FROM %I WHERE %s', s.name, c.condition);
            IF c.needs_update AND NOT has_regions THEN
                query := format('SELECT array_agg(id ORDER BY id) FROM (%s) q', query);
                ASSERT run_with('index', query) = run_with('sequential', query), query;
                CONTINUE;
            END IF;
            ASSERT compare_scans(query, '{bitmap,index}', may_filter => true) > 0, query;
            ASSERT run_with('index', 'EXPLAIN (FORMAT JSON) ' || query) ~
                   ('"Index Cond": ' || CASE WHEN c.is_region AND has_regions THEN '.*#' ELSE '' END),
                   format('the index does not search for: %s', query);
        END LOOP;
        PERFORM compare_order(format('SELECT v <-> (SELECT (%s)::%s FROM (VALUES (5.0, 5.0, 5.0)) c (x, y, z)) '
                                     'FROM %I ORDER BY 1 LIMIT 20', s.value, s.type, s.name), '{index}'),
                range3d_verify((s.name || '_idx')::regclass, true);
        CALL add_rows(s, 10);
    END LOOP;
END
$$;

CALL check_indexes();
SELECT format('CALL add_indexes(%L)', name), format('ALTER EXTENSION %I UPDATE', name), 'CALL check_indexes()'
FROM string_to_table(:'order', ' ') name WHERE name IN (SELECT extension FROM sources) \gexec

-- What is left is compared with a fresh catalog.
CALL clean_up();
DROP SCHEMA spatial CASCADE;
