-- Notes the runs that earlier releases have left, for check.sql.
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
