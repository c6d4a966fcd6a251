-- Indexes on a hypertable agree with a sequential scan, as rows and chunks come and go. Raises on any
-- difference.
SET client_min_messages = warning;
CREATE EXTENSION timescaledb;
CREATE EXTENSION range3d_postgis CASCADE;
-- A build without telemetry has no such setting.
DO $$ BEGIN ASSERT coalesce(current_setting('timescaledb.telemetry_level', true), 'off') = 'off'; END $$;
\i test/sql/helpers.sql
SET timezone = UTC;

CREATE TABLE tracks (gone int, at timestamptz NOT NULL, id serial, p point3d, geom geometry(PointZ, 4326),
                     geog geography(Point));
SELECT FROM create_hypertable('tracks', by_range('at', interval '1 day')) \gset

CREATE PROCEDURE add_rows(first_day int, days int, rows int) LANGUAGE sql AS $$
    INSERT INTO tracks (at, p, geom, geog)
    SELECT timestamptz '2025-01-01' + (first_day - 1 + days * random()) * interval '1 day',
           point3d(x, y, z), ST_PointZ(x, y, z, 4326), ST_Point(x, y, 4326)
    FROM (SELECT CASE WHEN i % 499 > 0 THEN random() END AS x, random() AS y, random() AS z
          FROM generate_series(1, rows) i) generated
$$;

-- Some chunks are there when the indexes are built. Later ones get theirs empty, and have other
-- column numbers.
CALL add_rows(1, 3, 15000);
CREATE INDEX tracks_p ON tracks USING range3d (p, at);
CREATE INDEX tracks_geom ON tracks USING range3d (geom);
CREATE INDEX tracks_geog ON tracks USING range3d (geog) WITH (timescaledb.transaction_per_chunk);
ALTER TABLE tracks DROP gone;
CALL add_rows(3, 3, 15000);
VACUUM ANALYZE tracks;

-- `search` is what each chunk's index must be asked.
CREATE TABLE conditions (condition text, search text, is_exact boolean);
INSERT INTO conditions VALUES
    ($$p <@ '(0.2,0.2,0.2),(0.5,0.5,0.5)'::bbox3d$$, '<@', true),
    ($$p <@ '(0,0,0.5),(1,1,0.51)'::bbox3d$$, '<@', true),
    ($$point3d_dwithin(p, '(0.5,0.5,0.5)', 0.15)$$, '<@#', true),
    ('geom && ST_MakeEnvelope(0.1, 0.1, 0.2, 0.2, 4326)', '&&', true),
    ($$geom &&& 'SRID=4326;LINESTRING Z (0 0 0.5,1 1 0.51)'::geometry$$, '&&&', true),
    ('ST_DWithin(geom, ST_Point(0.5, 0.5, 4326), 0.05)', '<@#', true),
    ('ST_3DDWithin(geom, ST_PointZ(0.5, 0.5, 0.5, 4326), 0.15)', '<@#', true),
    ($$ST_Intersects(geom, 'SRID=4326;POLYGON ((0.1 0.1,0.4 0.1,0.15 0.15,0.1 0.4,0.1 0.1))'::geometry)$$, '<@#', true),
    ($$ST_DWithin(geom, 'SRID=4326;LINESTRING (0 0,0.6 0.3,1 1)'::geometry, 0.004)$$, '<@#', true),
    ($$ST_DWithin(geog, 'POINT (0.5 0.5)'::geography, 5000)$$, '<@#', true),
    ('ST_DistanceSphere(geom, ST_Point(0.5, 0.5, 4326)) <= 5000', '&&#', false);

CREATE TABLE distances (distance text);
INSERT INTO distances VALUES
    ($$p <-> '(0.5,0.5,0.5)'$$), ('geom <-> ST_Point(0.5, 0.5, 4326)'),
    ('geom <<->> ST_PointZ(0.5, 0.5, 0.5, 4326)'), ($$geog <-> 'POINT (0.5 0.5)'::geography$$),
    ($$geom <-> 'SRID=4326;LINESTRING (0 0,0.6 0.3,1 1)'::geometry$$);

CREATE TABLE zones AS
    SELECT i AS zone, ST_Buffer(ST_Point(i / 5.0, i / 5.0, 4326), 0.05) AS area FROM generate_series(1, 4) i;
ANALYZE zones;

-- The chunks in which a plan has a range3d index do such a search.
CREATE FUNCTION chunks_searched(plan jsonb, search text) RETURNS bigint LANGUAGE sql AS $$
    SELECT count(DISTINCT table_name)
    FROM plan_nodes(plan) node JOIN range3d_indexes ON index_name = node->>'Index Name'
    WHERE strpos(concat(node->>'Index Cond', node->>'Order By'), search) > 0
$$;

CREATE PROCEDURE check_query(query text, search text, chunks bigint, kinds text[], may_filter boolean)
LANGUAGE plpgsql AS $$
DECLARE
    kind text;
BEGIN
    ASSERT CASE WHEN query LIKE '%ORDER BY%' THEN compare_order(query, kinds, may_filter)
                ELSE compare_scans(query, kinds, may_filter) END > 0, format('no rows: %s', query);
    FOREACH kind IN ARRAY kinds LOOP
        ASSERT chunks_searched(run_with(kind, 'EXPLAIN (FORMAT JSON) ' || query)::jsonb, search) = chunks,
               format('the %s scan does not search %s chunks by %s: %s', kind, chunks, search, query);
    END LOOP;
END
$$;

CREATE PROCEDURE check_tracks(chunks bigint) LANGUAGE plpgsql AS $$
DECLARE
    c conditions;
    late_chunks bigint := (SELECT count(*) FROM show_chunks('tracks', newer_than => timestamptz '2025-01-04'));
    distance text;
    bound text;
    query text;
BEGIN
    ASSERT (SELECT count(*) FROM show_chunks('tracks')) = chunks;
    FOR c IN TABLE conditions LOOP
        query := 'SELECT id FROM tracks WHERE ' || c.condition;
        CALL check_query(query, c.search, chunks, '{bitmap,index}', NOT c.is_exact);
        ASSERT uses_index(query), format('the planner does not choose the index: %s', query);
        CALL check_query('SELECT count(*) FROM tracks WHERE ' || c.condition, c.search, chunks,
                         CASE c.search WHEN '<@#' THEN '{index only}' ELSE '{bitmap}' END::text[], NOT c.is_exact);
    END LOOP;
    FOR distance IN TABLE distances LOOP
        CALL check_query(format('SELECT %s FROM tracks ORDER BY 1 LIMIT 50', distance), '<->', chunks, '{index}', false);
    END LOOP;
    CALL check_query('SELECT zone, id FROM zones JOIN tracks ON ST_Contains(area, geom)', '#', chunks, '{index}', true);

    -- Time leaves chunks out, when the query is planned or, for a stable bound, when it starts.
    FOREACH bound IN ARRAY ARRAY[$q$timestamptz '2025-01-04 12:00'$q$, $q$'2025-01-04 12:00'::text::timestamptz$q$] LOOP
        CALL check_query($q$SELECT id FROM tracks WHERE p <@ '(0,0,0),(0.3,0.3,0.3)'::bbox3d AND at >= $q$ || bound,
                         '<@', late_chunks, '{bitmap,index}', false);
    END LOOP;
    PERFORM range3d_verify(index, true) FROM unnest('{tracks_p,tracks_geom,tracks_geog}'::regclass[]) index;
END
$$;

\echo Queries
CALL check_tracks(5);

\echo Inserts, updates, deletes and VACUUM
CALL add_rows(1, 6, 12000);
DELETE FROM tracks WHERE id % 4 = 0 OR ST_DWithin(geom, ST_Point(0.52, 0.52, 4326), 0.02);
UPDATE tracks SET p = point3d(0.5, 0.5, random()), geom = ST_Translate(geom, 0.01, 0) WHERE id % 50 = 1;
ANALYZE tracks;
CALL check_tracks(6);
VACUUM (INDEX_CLEANUP ON) tracks;
CALL add_rows(1, 6, 6000);
CALL check_tracks(6);

\echo range3d_compact
CREATE VIEW chunk_runs AS
    SELECT indexrelid::regclass::text LIKE '%tracks_p' AS is_on_p, indexrelid, info.*
    FROM show_chunks('tracks') chunk JOIN pg_index ON indrelid = chunk
         JOIN pg_class ON oid = indexrelid JOIN range3d_indexes ON index_name = relname,
         range3d_info(indexrelid) info
    WHERE entries > 0;
DO $$ BEGIN
    PERFORM range3d_compact('tracks_p');
    ASSERT (SELECT count(*) = 6 AND bool_and(kind = 'run') AND sum(entries) = (SELECT count(*) FROM tracks)
            FROM chunk_runs WHERE is_on_p), 'a chunk is not compacted';
    ASSERT (SELECT count(*) FROM chunk_runs WHERE kind = 'buffer') = 2 * 6, 'another index is compacted';
END $$;
CALL check_tracks(6);

\echo Dropped chunks
SELECT count(*) AS dropped FROM drop_chunks('tracks', older_than => timestamptz '2025-01-03') \gset
CALL check_tracks(4);

\echo range3d_verify
-- An expression that lied about being immutable leaves the chunks' indexes without their rows' entries.
CREATE FUNCTION shift(int) RETURNS float8 IMMUTABLE LANGUAGE plpgsql AS 'BEGIN RETURN 1; END';
CREATE INDEX shifted ON tracks USING range3d (point3d(id + shift(id), 0, 0)) WHERE id > 1 + 1;
CREATE OR REPLACE FUNCTION shift(int) RETURNS float8 IMMUTABLE LANGUAGE plpgsql AS 'BEGIN RETURN 2; END';
\connect
SET search_path = test, public;
DO $$ BEGIN
    ASSERT error_of($q$SELECT range3d_verify('shifted', true)$q$) LIKE 'XX002: index "%chunk_shifted" lacks an entry%';
END $$;
DROP INDEX shifted;
