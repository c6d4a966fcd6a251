-- Reads, extends and vacuums the indexes of write.sql, with that release's SQL objects. Raises on
-- any difference.
SET client_min_messages = warning;
\i test/sql/helpers.sql

DO $$ BEGIN
    ASSERT NOT EXISTS (TABLE written EXCEPT
                       SELECT name, run, kind, entries, dead_entries, layers, pages
                       FROM cases, range3d_info((name || '_idx')::regclass)),
           'an index is not as it was written';
END $$;

-- Returns the number of rows.
CREATE FUNCTION check_case(c cases) RETURNS bigint LANGUAGE plpgsql AS $$
DECLARE
    query text := format('SELECT %s FROM %I', c.columns, c.name);
BEGIN
    PERFORM range3d_verify((c.name || '_idx')::regclass, true);
    IF c.columns = 'p' THEN
        PERFORM compare_shapes(c.name::regclass),
                compare_order(format($q$SELECT p <-> '(0.3,0.3,0.3)' FROM %I ORDER BY 1 LIMIT 999$q$,
                                     c.name));
    ELSE
        PERFORM compare_scans(query || ' WHERE id BETWEEN 100 AND 900 AND level < 5'),
                compare_scans(query || ' WHERE level IS NULL');
    END IF;
    IF c.columns LIKE '%seen_at' THEN
        PERFORM compare_scans(query || $q$ WHERE seen_at < '2024-01-03 UTC'$q$);
    END IF;
    RETURN compare_scans(query, '{index only}');
END
$$;

CREATE FUNCTION check_filters() RETURNS bigint LANGUAGE sql AS $$
    SELECT range3d_verify((name || '_idx')::regclass, true) FROM filters GROUP BY name;
    SELECT sum(compare_scans(format('SELECT x FROM %I WHERE x > 0 AND %s', name, condition),
                             '{bitmap,index}', may_filter => true))
    FROM filters
$$;

SELECT name, check_case(cases) AS rows_as_written FROM cases;
SELECT check_filters() AS filtered_rows;

CREATE FUNCTION entries_read(source text) RETURNS bigint LANGUAGE plpgsql AS $$
DECLARE
    index regclass := source || '_idx';
    before bigint := pg_stat_get_xact_tuples_returned(index);
BEGIN
    PERFORM run_with('index', format('SELECT count(id) FROM %I WHERE p IS NOT NULL', source));
    RETURN pg_stat_get_xact_tuples_returned(index) - before;
END
$$;

-- No leftover bytes pass for hints, new hints work, and CLUSTER keeps every row.
DO $$
DECLARE
    source text;
    rows bigint;
    first_scan bigint;
BEGIN
    FOR source IN SELECT 'buffer_' || name FROM buffers LOOP
        PERFORM check_case((source, 'p', '', 0, ''));
        CALL add_rows(source, 1000);
        EXECUTE format('DELETE FROM %I WHERE id %% 2 = 0', source);
        COMMIT;
        first_scan := entries_read(source);
        ASSERT entries_read(source) < first_scan - 400, format('%s takes no hints', source);
        rows := check_case((source, 'p', '', 0, ''));
        EXECUTE format('CLUSTER %1$I USING %1$s_idx', source);
        ASSERT check_case((source, 'p', '', 0, '')) = rows, format('CLUSTER has lost rows of %s', source);
    END LOOP;
END
$$;

SELECT format('CALL add_rows(%L, 5000); DELETE FROM %1$I WHERE id %% 10 = 4', name) FROM cases \gexec
VACUUM (INDEX_CLEANUP ON);

DO $$ BEGIN
    ASSERT (SELECT bool_and(is_mixed) FROM (
                SELECT bool_or(w.run IS NULL) AND bool_or(w.run IS NOT NULL) AS is_mixed
                FROM cases CROSS JOIN range3d_info((name || '_idx')::regclass) i
                     LEFT JOIN written w USING (name, run, kind)
                WHERE kind = 'run' AND rows > 5000 GROUP BY name) indexes),
           'an index lacks old runs or new ones';
END $$;
