-- A table for each kind of spatial column, indexed if the release has its extension. Each index has a
-- run, a buffer and dead entries. This runs on earlier releases.
SET client_min_messages = warning;
CREATE EXTENSION range3d;
CREATE EXTENSION cube;
CREATE SCHEMA spatial;
SET search_path = spatial, public;

CREATE TABLE sources (name text, extension name, type text, value text);
INSERT INTO sources VALUES
    ('points', 'range3d', 'point3d', 'point3d(x, y, z)'),
    ('geometries', 'range3d_postgis', 'geometry(PointZ, 4326)', 'ST_PointZ(x, y, z, 4326)'),
    ('geographies', 'range3d_postgis', 'geography(Point)', 'ST_Point(x, y, 4326)'),
    ('cubes', 'range3d_cube', 'cube', 'cube(ARRAY[x, y, z])');
\if :has_postgis
CREATE EXTENSION postgis SCHEMA public;
\else
DELETE FROM sources WHERE extension = 'range3d_postgis';
\endif

CREATE PROCEDURE add_rows(s sources, rows int) LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format($q$
        INSERT INTO spatial.%I (v) SELECT CASE WHEN i %% 97 > 0 THEN %s END
        FROM (SELECT i, 10 * random() AS x, 10 * random() AS y, 10 * random() AS z
              FROM generate_series(1, $1) i) generated$q$, s.name, s.value)
    USING rows;
END
$$;

CREATE PROCEDURE add_indexes(wanted name) SET search_path = spatial, public LANGUAGE plpgsql AS $$
DECLARE
    s sources;
BEGIN
    EXECUTE format('CREATE EXTENSION IF NOT EXISTS %I SCHEMA public', wanted);
    FOR s IN SELECT * FROM sources WHERE extension = wanted AND to_regclass(name) IS NULL LOOP
        EXECUTE format('CREATE TABLE %I (id serial, v %s) WITH (autovacuum_enabled = off)', s.name, s.type);
        CALL add_rows(s, 1500);
        EXECUTE format('CREATE INDEX %1$s_idx ON %1$I USING range3d (v)', s.name);
        CALL add_rows(s, 300);
        EXECUTE format('DELETE FROM %I WHERE id %% 10 = 3', s.name);
    END LOOP;
END
$$;

CREATE PROCEDURE add_companions() SET client_min_messages = warning LANGUAGE plpgsql AS $$
DECLARE
    wanted name;
BEGIN
    FOR wanted IN SELECT DISTINCT extension FROM spatial.sources JOIN pg_available_extensions e ON e.name = extension
                  ORDER BY 1 LOOP
        CALL spatial.add_indexes(wanted);
    END LOOP;
END
$$;

DO 'BEGIN PERFORM setseed(0); END';
CALL add_companions();
SELECT format('VACUUM (ANALYZE, INDEX_CLEANUP ON) %I', name) FROM sources WHERE to_regclass(name) IS NOT NULL \gexec
