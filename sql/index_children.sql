-- The index functions on a parent: they go on to its partitions' and children's indexes, or name them.
\i test/sql/helpers.sql

-- A compaction leaves no buffer, so this shows which indexes it has reached.
CREATE FUNCTION compacted() RETURNS text SET client_min_messages = warning LANGUAGE sql AS $$
    WITH indexes AS MATERIALIZED (
        SELECT oid, relname FROM pg_class JOIN range3d_indexes ON index_name = relname WHERE relkind = 'i')
    SELECT string_agg(relname, ' ' ORDER BY relname COLLATE "C") FROM indexes
    WHERE (SELECT bool_and(kind = 'run') FROM range3d_info(oid) WHERE entries > 0)
$$;

-- Partitions at two depths, one of them with other column numbers.
CREATE TABLE parted (id int, p point3d) PARTITION BY RANGE (id);
CREATE INDEX parted_p ON parted USING range3d (p);
CREATE INDEX parted_low ON parted USING range3d (point3d(id, 0, 0)) WHERE id % 2 = 0;
SELECT range3d_compact('parted_p'), range3d_verify('parted_p', true);
CREATE TABLE part_1 PARTITION OF parted FOR VALUES FROM (0) TO (100);
CREATE TABLE part_2 PARTITION OF parted FOR VALUES FROM (100) TO (300) PARTITION BY RANGE (id);
CREATE TABLE part_2a PARTITION OF part_2 FOR VALUES FROM (100) TO (200);
CREATE TABLE part_2b (gone int, p point3d, id int);
ALTER TABLE part_2b DROP gone;
ALTER TABLE part_2 ATTACH PARTITION part_2b FOR VALUES FROM (200) TO (300);
INSERT INTO parted SELECT i, random_point() FROM generate_series(0, 299) i;
SELECT range3d_compact('part_2_p_idx');
SELECT compacted();
SELECT range3d_compact('parted_low');
SELECT compacted();
SELECT range3d_verify('parted_p', true), range3d_verify('parted_low', true), compare_shapes('parted');
SELECT * FROM range3d_info('parted_p');

-- Only the parent stays locked.
BEGIN;
SELECT range3d_compact('parted_p'), range3d_verify('parted_p');
SELECT relation::regclass::text COLLATE "C" AS relation, mode FROM pg_locks
WHERE pid = pg_backend_pid() AND relation::regclass::text LIKE 'part%' ORDER BY 1, 2;
COMMIT;
DROP TABLE parted;

-- Inheritance: the parent has rows too, and each table has whatever indexes it was given.
CREATE TABLE parent (id int, p point3d, q point3d);
CREATE INDEX parent_p ON parent USING range3d (p);
CREATE TABLE bare () INHERITS (parent);
SELECT count(*) FROM range3d_info('parent_p');
CREATE TABLE moved (extra text, q point3d, p point3d, id int);
ALTER TABLE moved INHERIT parent;
CREATE INDEX moved_p ON moved USING range3d (p) WITH (depth = 1);
CREATE INDEX moved_q ON moved USING range3d (q);
CREATE INDEX moved_some ON moved USING range3d (p) WHERE id > 5;
CREATE INDEX moved_btree ON moved (p);
CREATE TABLE constrained (CONSTRAINT constrained_p EXCLUDE USING range3d (p WITH =)) INHERITS (parent);
CREATE TABLE grandchild () INHERITS (bare, constrained);
CREATE INDEX grandchild_p ON grandchild USING range3d (p);
SELECT count(*) FROM range3d_info('parent_p');
CREATE TEMP TABLE own_temp () INHERITS (parent);
CREATE INDEX own_temp_p ON own_temp USING range3d (p);
CREATE INDEX grandchild_twin ON grandchild USING range3d (p);
SELECT count(*) FROM range3d_info('parent_p');

SELECT format('INSERT INTO %I (id, p, q) SELECT i, random_point(), random_point() FROM generate_series(1, 50) i', name)
FROM unnest('{parent,bare,moved,constrained,grandchild,own_temp}'::text[]) name \gexec
SELECT range3d_compact('constrained_p');
SELECT compacted();
SELECT range3d_compact('parent_p');
SELECT compacted();
SELECT range3d_verify('parent_p', true);
DROP TABLE own_temp;

-- Neither a foreign table nor what a failed concurrent build has left stops the others' turn.
CREATE FOREIGN DATA WRAPPER range3d_nowhere;
CREATE SERVER range3d_nowhere FOREIGN DATA WRAPPER range3d_nowhere;
CREATE FOREIGN TABLE remote () INHERITS (parent) SERVER range3d_nowhere;
CREATE INDEX parent_inverse ON parent USING range3d (point3d(1 / id, 0, 0));
CREATE INDEX moved_inverse ON moved USING range3d (point3d(1 / id, 0, 0));
INSERT INTO bare VALUES (0);
CREATE INDEX CONCURRENTLY bare_inverse ON bare USING range3d (point3d(1 / id, 0, 0));
SELECT range3d_verify('parent_inverse', true);
SELECT range3d_verify('parent_p', true);
DROP FOREIGN TABLE remote;
DROP SERVER range3d_nowhere;
DROP FOREIGN DATA WRAPPER range3d_nowhere;
DROP INDEX bare_inverse, moved_btree;
CREATE INDEX bare_p ON bare USING range3d (p);
SELECT compare_shapes('parent');

-- The right to the parent suffices, and that to a child does not.
CREATE ROLE regress_range3d_parent;
CREATE ROLE regress_range3d_child;
ALTER TABLE parent OWNER TO regress_range3d_parent;
ALTER TABLE moved OWNER TO regress_range3d_child;
SET ROLE regress_range3d_parent;
SELECT range3d_compact('parent_p'), range3d_verify('parent_p', true);
SET ROLE regress_range3d_child;
SELECT range3d_verify('parent_p');
RESET ROLE;

-- A child's expressions run as its owner, even to be compared with the parent's.
CREATE FUNCTION who() RETURNS int IMMUTABLE LANGUAGE plpgsql AS 'BEGIN RETURN 1; END';
CREATE INDEX moved_who ON moved USING range3d (point3d(id + who(), 0, 0));
CREATE OR REPLACE FUNCTION who() RETURNS int IMMUTABLE LANGUAGE plpgsql AS $$
BEGIN
    ASSERT current_user = 'regress_range3d_child', 'run as another role';
    RETURN 1;
END
$$;
\c -
SET search_path = test, public;
SELECT range3d_verify('parent_p', true);

CALL clean_up();
DROP ROLE regress_range3d_parent, regress_range3d_child;
