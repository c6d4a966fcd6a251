-- Sessions that keep an earlier release's library work beside those of this one. They must fail
-- before they do harm. OLD_LIBRARY and NEW_LIBRARY are copies of the two, and LIBRARY is the one in use.
SET client_min_messages = warning;
CREATE EXTENSION dblink;
CREATE DATABASE mixed;
SELECT format('host=%s port=%s dbname=mixed', :'HOST', :'PORT') AS target \gset

\! cp --remove-destination "$OLD_LIBRARY" "$LIBRARY"
SELECT dblink_connect(name, :'target'), dblink_exec(name, $$LOAD 'range3d'$$)
FROM unnest('{merger,vacuumer,builder}'::text[]) name \g /dev/null
SELECT dblink_exec('merger', $$
    CREATE EXTENSION range3d;
    CREATE TABLE merged WITH (autovacuum_enabled = off) AS
        SELECT id, point3d(random(), random(), random()) AS p FROM generate_series(1, 20000) id;
    CREATE TABLE swept WITH (autovacuum_enabled = off) AS TABLE merged;
    CREATE INDEX merged_idx ON merged USING range3d (p);
    CREATE INDEX swept_idx ON swept USING range3d (p);
    DELETE FROM merged WHERE id % 10 = 0;
    DELETE FROM swept WHERE id % 10 = 0$$) \g /dev/null
\! cp --remove-destination "$NEW_LIBRARY" "$LIBRARY"
SELECT dblink_connect('new', :'target') \g /dev/null

-- Begins the statement, and returns once it waits at the test point.
CREATE PROCEDURE pause_at(session text, point text, statement text) LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format('COPY (SELECT) TO %L', current_setting('data_directory') || '/' || point);
    PERFORM dblink_exec(session, format('SET range3d.test_point = %L', point)),
            dblink_send_query(session, statement);
    WHILE NOT EXISTS (SELECT FROM pg_stat_activity WHERE query = statement AND wait_event = 'PgSleep') LOOP
        ASSERT dblink_is_busy(session) = 1, format('%s has not paused', session);
        PERFORM pg_sleep(0.01), pg_stat_clear_snapshot();
    END LOOP;
END
$$;

CREATE PROCEDURE expect_failure(session text, message text) LANGUAGE plpgsql AS $$
BEGIN
    PERFORM FROM dblink_get_result(session) result (value text);
    ASSERT false, format('%s has not failed', session);
EXCEPTION WHEN OTHERS THEN
    ASSERT SQLERRM LIKE message, SQLERRM;
END
$$;

-- The merge has read entries that VACUUM then removes, and the VACUUM has yet to mark some that a
-- merge then reads.
CALL pause_at('merger', 'merge-written', $$SELECT range3d_compact('merged_idx')$$);
CALL pause_at('vacuumer', 'sweep-begun', 'VACUUM (INDEX_CLEANUP ON) swept');
SELECT dblink_exec('new', 'VACUUM (INDEX_CLEANUP ON) merged'),
       dblink_exec('new', $$DO 'BEGIN PERFORM range3d_compact(''swept_idx''); END'$$) \g /dev/null
\! rm "$DATA/merge-written" "$DATA/sweep-begun"
CALL expect_failure('merger', '%unknown format version%');
CALL expect_failure('vacuumer', '%unknown format version%');

-- A parallel worker loads the library that is installed.
SELECT dblink_exec('builder', 'ALTER TABLE merged SET (parallel_workers = 1)'),
       dblink_send_query('builder', 'CREATE INDEX ON merged USING range3d (p)') \g /dev/null
CALL expect_failure('builder', '%another release of range3d%');

\connect mixed
SET client_min_messages = warning;
\i test/sql/helpers.sql
VACUUM (INDEX_CLEANUP ON) swept;
SELECT format('INSERT INTO %I SELECT -i, point3d(9, 9, 9) FROM generate_series(1, 2000) i', name),
       format('SELECT compare_shapes(%L) AS rows_beside_old_sessions, range3d_verify(%L, true)', name, name || '_idx')
FROM unnest('{merged,swept}'::text[]) name \gexec
