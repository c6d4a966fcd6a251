-- What the catalogs say about the access method and the extension's other objects.
\i test/sql/helpers.sql

CREATE VIEW classes AS
    SELECT c.oid, opcname FROM pg_opclass c JOIN pg_am am ON am.oid = opcmethod
    WHERE amname = 'range3d';
SELECT opcname, amvalidate(oid) FROM classes ORDER BY 1;

-- The families of plain types have exactly the operators of the B-tree's.
CREATE VIEW members AS
    SELECT amname, opfname, amopstrategy, amopopr
    FROM pg_amop JOIN pg_opfamily f ON f.oid = amopfamily JOIN pg_am am ON am.oid = opfmethod
    WHERE opfname IN ('integer_ops', 'float_ops', 'datetime_ops');
SELECT opfname, count(*) AS operators, count(r.amname) AS in_range3d, count(b.amname) AS in_btree
FROM (SELECT * FROM members WHERE amname = 'range3d') r
     FULL JOIN (SELECT * FROM members WHERE amname = 'btree') b USING (opfname, amopstrategy, amopopr)
GROUP BY 1 ORDER BY 1;

CREATE OPERATOR CLASS bad_type FOR TYPE text USING range3d AS OPERATOR 3 =;
CREATE OPERATOR CLASS bad_incomplete FOR TYPE int4 USING range3d AS OPERATOR 1 <;
CREATE OPERATOR CLASS bad_strategy FOR TYPE point3d USING range3d AS OPERATOR 6 =, OPERATOR 1 <;
CREATE OPERATOR CLASS bad_purpose FOR TYPE point3d USING range3d AS OPERATOR 6 =, OPERATOR 15 <>;
CREATE OPERATOR CLASS bad_operand FOR TYPE point3d USING range3d AS
    OPERATOR 6 =, OPERATOR 8 = (bbox3d, bbox3d);
SELECT opcname, amvalidate(oid) FROM (SELECT * FROM classes WHERE opcname ^@ 'bad' ORDER BY 2) bad;
CREATE OPERATOR CLASS bad_function FOR TYPE int4 USING range3d AS FUNCTION 1 btint4cmp(int4, int4);

CREATE TABLE t (p point3d, a int, b float8);
CREATE INDEX points ON t USING range3d (p);
CREATE INDEX plain ON t USING range3d (a, b);
SELECT property, pg_indexam_has_property(oid, property)
FROM pg_am, unnest('{can_order,can_unique,can_multi_col,can_exclude,can_include}'::text[]) property
WHERE amname = 'range3d';
SELECT property, pg_index_has_property('points', property)
FROM unnest('{clusterable,index_scan,bitmap_scan,backward_scan,bogus}'::text[]) property;
SELECT property, pg_index_column_has_property('points', 1, property) AS point,
       pg_index_column_has_property('plain', 2, property) AS plain,
       pg_index_column_has_property('plain', 3, property) AS no_column
FROM unnest('{asc,desc,nulls_first,nulls_last,orderable,distance_orderable,returnable,search_array,
              search_nulls}'::text[]) property;
SELECT phase, pg_indexam_progress_phasename(oid, phase)
FROM pg_am, generate_series(1, 4) phase WHERE amname = 'range3d';

CREATE VIEW objects AS
    SELECT classid, objid, pg_describe_object(classid, objid, 0) AS object
    FROM pg_depend JOIN pg_extension e ON e.oid = refobjid
    WHERE extname = 'range3d' AND refclassid = 'pg_extension'::regclass AND deptype = 'e';
SELECT count(*) > 50 AS has_objects FROM objects;
SELECT object AS without_comment FROM objects
WHERE NOT EXISTS (SELECT FROM pg_description WHERE classoid = classid AND objoid = objid)
      AND object NOT LIKE 'type %[]'
ORDER BY 1;
SELECT object AS not_parallel_safe, proparallel
FROM objects JOIN pg_proc p ON classid = 'pg_proc'::regclass AND p.oid = objid
WHERE proparallel <> 's' ORDER BY object COLLATE "C";

CALL clean_up();
