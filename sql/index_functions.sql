-- range3d_info(), range3d_compact() and range3d_verify(): results, arguments and privileges.
\i test/sql/helpers.sql

CREATE TEMP TABLE scratch (id int, p point3d);
CREATE INDEX ON scratch USING range3d (p);
CREATE TEMP VIEW totals AS
    SELECT kind, sum(entries) AS entries, sum(dead_entries) AS dead, bool_and(pages > 0) AS has_pages
    FROM range3d_info('scratch_p_idx') GROUP BY kind HAVING sum(entries) > 0 ORDER BY kind;
SELECT range3d_compact('scratch_p_idx'), range3d_verify('scratch_p_idx', true);
TABLE totals;
INSERT INTO scratch SELECT i, random_point() FROM generate_series(1, 100) i;
TABLE totals;
SELECT range3d_compact('scratch_p_idx');
INSERT INTO scratch SELECT i, random_point() FROM generate_series(101, 120) i;
DELETE FROM scratch WHERE id <= 10;
VACUUM scratch;
TABLE totals;
SELECT range3d_compact('scratch_p_idx');
TABLE totals;

-- Inserts alone keep the number of runs small, and the runs account for the file.
INSERT INTO scratch SELECT 0, random_point() FROM generate_series(1, 100000);
SELECT count(*) <= 12 AS few_runs, count(DISTINCT run) = count(*) AS distinct_ids, sum(entries),
       sum(pages) * 8192 / pg_relation_size('scratch_p_idx') BETWEEN 0.25 AND 1 AS pages_add_up
FROM range3d_info('scratch_p_idx');

-- A compaction changes no row, so it survives a rollback.
BEGIN;
SELECT range3d_compact('scratch_p_idx');
ROLLBACK;
TABLE totals;
SELECT range3d_verify(index => 'scratch_p_idx', heapallindexed => true);

CREATE FUNCTION outcomes(index regclass) RETURNS TABLE (function text, outcome text)
LANGUAGE sql AS $$
    SELECT f, error_of(format('SELECT range3d_%s(%L::oid)', f, index::oid))
    FROM unnest('{info,compact,verify}'::text[]) f
$$;

CREATE TABLE t (id int PRIMARY KEY, p point3d);
CREATE INDEX ON t USING range3d (p);
INSERT INTO t VALUES (0, '(1,2,3)');
CREATE TABLE parted (id int, p point3d) PARTITION BY RANGE (id);
CREATE INDEX parted_range3d ON parted USING range3d (p);
CREATE INDEX parted_btree ON parted (id);
SELECT index, outcomes.*
FROM unnest('{t,t_pkey,totals,parted_range3d,parted_btree,0}'::regclass[]) index, outcomes(index);
SELECT range3d_compact(NULL) IS NULL AS compact, range3d_verify('t_p_idx', NULL) IS NULL AS verify,
       (SELECT count(*) FROM range3d_info(NULL)) AS info;

-- What a failed concurrent build leaves behind.
CREATE INDEX CONCURRENTLY failed ON t USING range3d (point3d(1 / id, 0, 0));
SELECT * FROM outcomes('failed');
DROP INDEX failed;

-- An expression that lied about being immutable.
CREATE FUNCTION shift() RETURNS float8 IMMUTABLE LANGUAGE plpgsql AS 'BEGIN RETURN 1; END';
CREATE INDEX shifted ON t USING range3d (point3d(id + shift(), 0, 0));
CREATE OR REPLACE FUNCTION shift() RETURNS float8 IMMUTABLE LANGUAGE plpgsql AS 'BEGIN RETURN 2; END';
\c -
SET search_path = test, public;
SELECT error_of($$SELECT range3d_verify('shifted')$$) AS index_alone,
       error_of($$SELECT range3d_verify('shifted', true)$$) AS with_table;
DROP INDEX shifted;

CREATE ROLE regress_range3d_owner;
CREATE ROLE regress_range3d_member IN ROLE regress_range3d_owner;
CREATE ROLE regress_range3d_reader;
CREATE ROLE regress_range3d_monitor IN ROLE pg_stat_scan_tables;
CREATE ROLE regress_range3d_stranger;
ALTER TABLE t OWNER TO regress_range3d_owner;
GRANT SELECT, INSERT, UPDATE, DELETE ON t TO regress_range3d_reader;
SET ROLE regress_range3d_owner;
SELECT * FROM outcomes('t_p_idx');
SET ROLE regress_range3d_member;
SELECT * FROM outcomes('t_p_idx');
SET ROLE regress_range3d_reader;
SELECT * FROM outcomes('t_p_idx');
SET ROLE regress_range3d_monitor;
SELECT * FROM outcomes('t_p_idx');
SET ROLE regress_range3d_stranger;
SELECT * FROM outcomes('t_p_idx');
RESET ROLE;

CALL clean_up();
DROP ROLE regress_range3d_owner, regress_range3d_member, regress_range3d_reader,
          regress_range3d_monitor, regress_range3d_stranger;
