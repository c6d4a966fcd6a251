-- Indexes of every kind, each with several runs, a buffer and dead entries. This runs on earlier
-- releases.
CREATE EXTENSION range3d;
SET range3d.background_merge = off;

CREATE TABLE cases (name text, columns text, options text, rows int, persistence text DEFAULT '');
INSERT INTO cases SELECT 'depth_' || depth, 'p', 'depth = ' || depth, CASE depth WHEN 2 THEN 90000 ELSE 40000 END
FROM generate_series(0, 4) depth;
INSERT INTO cases SELECT 'guarantee_' || name, 'p', 'guarantee = ' || name, 1500
FROM unnest('{dominance,four_sided,five_sided,box}'::text[]) name;
INSERT INTO cases VALUES ('decimals', 'p', 'depth = 2', 40000),
                         ('two_columns', 'id, level', 'depth = 2', 40000),
                         ('three_columns', 'id, level, seen_at', 'depth = 2', 40000);
INSERT INTO cases SELECT 'unlogged_' || name, columns, options, rows, 'UNLOGGED' FROM cases
WHERE name IN ('depth_1', 'three_columns');

CREATE PROCEDURE add_rows(name text, rows int) LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format($q$
        INSERT INTO %1$I
        SELECT i, CASE i %% 499 WHEN 0 THEN NULL WHEN 1 THEN '(NaN,-0,Infinity)'
                  ELSE point3d(%2$s, %2$s, %2$s) END,
               nullif(i %% 101, 0) / 8.0, timestamptz '2024-01-01 UTC' + random() * interval '99 days'
        FROM generate_series(1, $1) i$q$,
        name, CASE name WHEN 'decimals' THEN 'round(random() * 1000) / 1000' ELSE 'random()' END)
    USING rows;
END
$$;

DO $$
DECLARE
    c cases;
BEGIN
    PERFORM setseed(0);
    FOR c IN TABLE cases LOOP
        EXECUTE format('CREATE %s TABLE %I (id int8, p point3d, level float4, seen_at timestamptz) '
                       'WITH (autovacuum_enabled = off)', c.persistence, c.name);
        CALL add_rows(c.name, c.rows);
        EXECUTE format('CREATE INDEX %I ON %I USING range3d (%s) WITH (%s)',
                       c.name || '_idx', c.name, c.columns, c.options);
        CALL add_rows(c.name, 1000);
        EXECUTE format('DELETE FROM %I WHERE id %% 10 = 3', c.name);
    END LOOP;
END
$$;
VACUUM (ANALYZE, INDEX_CLEANUP ON);
SELECT format('CALL add_rows(%L, 4500)', name) FROM cases \gexec
-- From 1.1, an index with a guarantee has merged its dead entries away by now, and keeps only a few.
SELECT format('DELETE FROM %I WHERE id = 5', name) FROM cases \gexec
VACUUM (INDEX_CLEANUP ON);
SELECT format('CALL add_rows(%L, 100)', name) FROM cases \gexec

-- Buffers that VACUUM has shortened, with every persistence that outlasts a session, and with a
-- history that changes it.
CREATE TABLE buffers AS
    SELECT * FROM (VALUES ('logged', '', NULL), ('unlogged', 'UNLOGGED', NULL),
                          ('made_logged', 'UNLOGGED', 'LOGGED'), ('made_unlogged', '', 'UNLOGGED'))
        b (name, persistence, changed_to);
SELECT format('CREATE %s TABLE %I (id int8, p point3d, level float4, seen_at timestamptz) '
              'WITH (autovacuum_enabled = off)', persistence, 'buffer_' || name),
       format('CREATE INDEX buffer_%1$s_idx ON buffer_%1$s USING range3d (p)', name),
       'ALTER TABLE buffer_' || name || ' SET ' || changed_to,
       format('CALL add_rows(%L, 3900)', 'buffer_' || name),
       format('DELETE FROM buffer_%s WHERE id %% 100 = 7', name),
       format('VACUUM (INDEX_CLEANUP ON) buffer_%s', name)
FROM buffers \gexec

-- Filters whose hashes change under the index. Release 1.0 has no filters.
SELECT extversion <> '1.0' AS has_filters FROM pg_extension WHERE extname = 'range3d' \gset
CREATE TABLE filters (name text, condition text);
\if :has_filters
CREATE TYPE pair AS (a int, b int);
CREATE FUNCTION bits_hash(varbit) RETURNS int IMMUTABLE RETURN hashtext($1::text);
CREATE OPERATOR CLASS bits_ops DEFAULT FOR TYPE varbit USING hash AS OPERATOR 1 =, FUNCTION 1 bits_hash(varbit);
CREATE COLLATION loose (provider = icu, locale = 'und-u-ks-level1', deterministic = false);
CREATE TABLE filtered AS
    SELECT i AS x, i AS y, (i % 8, 1)::pair AS pair, (i % 8)::bit(3)::varbit AS bits, (i % 8)::text AS kind,
           (ARRAY['cafe', 'CAFE', 'bar'])[1 + i % 3]::name COLLATE loose AS word
    FROM generate_series(1, 9000) i;
CREATE INDEX filtered_idx ON filtered USING range3d (x, y, pair, bits, kind, word);
INSERT INTO filtered TABLE filtered LIMIT 900;
ALTER TYPE pair ADD ATTRIBUTE c int;
DROP OPERATOR FAMILY bits_ops USING hash;
INSERT INTO filters VALUES ('filtered', 'pair = (3, 1, NULL)::pair'), ('filtered', $$bits = B'101'::varbit$$),
                           ('filtered', $$kind = '3'$$), ('filtered', $$word = 'Cafe' COLLATE loose$$);
\endif
