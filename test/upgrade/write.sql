-- Indexes of every kind, each with several runs, a buffer and dead entries. This runs on earlier
-- releases.
CREATE EXTENSION range3d;
SET range3d.background_merge = off;

CREATE TABLE cases (name text, columns text, options text, rows int);
INSERT INTO cases SELECT 'depth_' || depth, 'p', 'depth = ' || depth, CASE depth WHEN 2 THEN 90000 ELSE 40000 END
FROM generate_series(0, 4) depth;
INSERT INTO cases SELECT 'guarantee_' || name, 'p', 'guarantee = ' || name, 1500
FROM unnest('{dominance,four_sided,five_sided,box}'::text[]) name;
INSERT INTO cases VALUES ('decimals', 'p', 'depth = 2', 40000),
                         ('two_columns', 'id, level', 'depth = 2', 40000),
                         ('three_columns', 'id, level, seen_at', 'depth = 2', 40000);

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
        EXECUTE format('CREATE TABLE %I (id int8, p point3d, level float4, seen_at timestamptz) '
                       'WITH (autovacuum_enabled = off)', c.name);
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

CREATE TABLE written AS
    SELECT name, run, kind, entries, dead_entries, layers, pages
    FROM cases, range3d_info((name || '_idx')::regclass);
DO $$ BEGIN
    ASSERT (SELECT bool_and(is_mixed) FROM (
                SELECT count(*) FILTER (WHERE kind = 'run') > 1 AND sum(dead_entries) > 0 AND
                       bool_or(kind = 'buffer' AND entries > 0) AS is_mixed
                FROM written GROUP BY name) indexes),
           'an index lacks runs, a buffer or dead entries';
END $$;
