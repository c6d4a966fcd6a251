-- Long joins into an index that has grown by inserts skip runs by their sketches.
\i test/sql/helpers.sql
\i test/sql/growing_table.sql

CALL add_rows(35000);
DELETE FROM t WHERE id % 13 = 0;
VACUUM (ANALYZE, INDEX_CLEANUP OFF) t;
TABLE runs;

-- After some probes, a scan has sketches of the runs. The boxes' faces lie on stored values.
CREATE TABLE probes AS
    SELECT id AS i, p AS corner, a AS n, b AS x,
           bbox3d(p, point3d(point3d_x(p) + 0.02, point3d_y(p) + 0.02,
                             point3d_z(p) + CASE WHEN id % 11 = 0 THEN 1 ELSE 0.02 END)) AS box
    FROM t WHERE id % 200 = 2;
ANALYZE probes;
SELECT search, compare_scans(format('SELECT i, s.* FROM probes, LATERAL (%s OFFSET 0) s', search))
FROM unnest(ARRAY[
    'SELECT id, p FROM t WHERE p <@ box', 'SELECT p FROM t WHERE p = corner',
    'SELECT a, b FROM t WHERE a BETWEEN n AND n + 1 AND b >= x',
    'SELECT a, b FROM t WHERE a BETWEEN n AND n + 9 AND b IS NULL',
    'SELECT a, b FROM t WHERE a = ANY (ARRAY[n, n + 2]) AND b < x']) search;

CREATE FUNCTION pages_for(probes int) RETURNS bigint LANGUAGE sql AS $$
    SELECT index_pages('t_p', format($q$
        SELECT (SELECT count(*) FROM t WHERE p <@ bbox3d_expand(bbox3d(o, o), 0.01))
        FROM (SELECT random_point() AS o FROM generate_series(1, %s)) s$q$, probes))
$$;
SELECT pages_for(1) > 20 AS one_reads_every_run, pages_for(3000) < 4 * 3000 AS many_read_few;
SET work_mem = '64kB';
SELECT pages_for(3000) > 5 * 3000 AS sketches_keep_within_work_mem;
RESET work_mem;

-- The probes merge the runs under the scan, and add rows that it must not see.
CREATE FUNCTION disturb(i int) RETURNS float8 LANGUAGE plpgsql AS $$
BEGIN
    IF i % 10000 = 2 THEN CALL add_rows(5000); END IF;
    RETURN 0;
END
$$;
CREATE TEMP VIEW disturbed AS
    SELECT sum((SELECT count(*) FROM t WHERE p <@ bbox3d_expand(box, nothing)))
    FROM (SELECT box, disturb(i) AS nothing FROM probes OFFSET 0) s;
CALL require_plan('index', 'TABLE disturbed', false);
SELECT run_with('sequential', 'SELECT count(*) FROM probes JOIN t ON p <@ box') AS found_before \gset
SELECT run_with('index', 'TABLE disturbed')::int = :found_before AS finds_the_same;

-- A cursor that a function opens sees the later rows of the command that called it.
TRUNCATE t;
INSERT INTO t (a, b) VALUES (100, 0);
CREATE FUNCTION open_cursor(i int) RETURNS int LANGUAGE plpgsql SET enable_seqscan = off AS $$
DECLARE
    probing refcursor := 'probing';
BEGIN
    IF i > 1 THEN RETURN 2; END IF;
    OPEN probing NO SCROLL FOR
        SELECT (SELECT count(*) FROM t WHERE a BETWEEN -g AND 10) FROM generate_series(1, 21) g;
    MOVE FORWARD 20 FROM probing;
    RETURN 2;
END
$$;
BEGIN;
SELECT pg_stat_get_xact_numscans('t_ab'::regclass) AS scans_before \gset
INSERT INTO t (a, b) SELECT open_cursor(i), 0 FROM generate_series(1, 3) i;
FETCH probing;
SELECT pg_stat_get_xact_numscans('t_ab'::regclass) - :scans_before AS index_scans;
COMMIT;

CALL clean_up();
