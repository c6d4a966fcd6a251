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

SELECT name, check_case(cases) AS rows_as_written FROM cases;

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
