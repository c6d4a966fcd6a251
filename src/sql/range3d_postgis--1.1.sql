\echo Use "CREATE EXTENSION range3d_postgis CASCADE" to load this file. \quit

-- src/classes/geometry_functions.h explains the numbers. PostGIS's functions ask for 3, 6, 7 and 8.
CREATE OPERATOR CLASS geometry_ops DEFAULT FOR TYPE geometry USING range3d AS
    OPERATOR 1 <<, OPERATOR 2 &<, OPERATOR 3 &&, OPERATOR 4 &>, OPERATOR 5 >>,
    OPERATOR 6 ~=, OPERATOR 7 ~, OPERATOR 8 @,
    OPERATOR 9 &<|, OPERATOR 10 <<|, OPERATOR 11 |>>, OPERATOR 12 |&>,
    OPERATOR 15 <-> FOR ORDER BY pg_catalog.float_ops,
    OPERATOR 16 <#> FOR ORDER BY pg_catalog.float_ops,
    OPERATOR 17 <<->> FOR ORDER BY pg_catalog.float_ops,
    OPERATOR 23 &&&, OPERATOR 26 ~~=, OPERATOR 27 ~~, OPERATOR 28 @@,
    OPERATOR 43 &/&, OPERATOR 47 @>>, OPERATOR 48 <<@;
COMMENT ON OPERATOR CLASS geometry_ops USING range3d IS 'geometry as two or three axes';
COMMENT ON OPERATOR FAMILY geometry_ops USING range3d IS 'box and distance searches in 2D and 3D';

CREATE OPERATOR CLASS geography_ops DEFAULT FOR TYPE geography USING range3d AS
    OPERATOR 3 &&,
    OPERATOR 15 <-> FOR ORDER BY pg_catalog.float_ops;
COMMENT ON OPERATOR CLASS geography_ops USING range3d IS 'geography as three axes';
COMMENT ON OPERATOR FAMILY geography_ops USING range3d IS 'box and distance searches on the globe';

-- The GiST families that the planner is shown in their place; see src/paths/shown_families.h.
DO $$
DECLARE
    family record;
BEGIN
    FOR family IN
        SELECT pg_catalog.concat('range3d_', opfname) AS name,
               pg_catalog.string_agg(pg_catalog.format(
                   'OPERATOR %s %s %s', amopstrategy, amopopr::pg_catalog.regoperator,
                   CASE amoppurpose WHEN 'o' THEN 'FOR ORDER BY pg_catalog.float_ops' END), ', ')
                   AS operators
        FROM pg_catalog.pg_opfamily f
             JOIN pg_catalog.pg_am am ON am.oid = opfmethod
             JOIN pg_catalog.pg_amop ON amopfamily = f.oid
        WHERE amname = 'range3d' AND opfname IN ('geometry_ops', 'geography_ops')
              AND opfnamespace = (SELECT extnamespace FROM pg_catalog.pg_extension
                                  WHERE extname = 'range3d_postgis')
        GROUP BY opfname
    LOOP
        EXECUTE pg_catalog.format(
            'CREATE OPERATOR FAMILY %1$I USING gist; '
            'ALTER OPERATOR FAMILY %1$I USING gist ADD %2$s; '
            'COMMENT ON OPERATOR FAMILY %1$I USING gist IS %3$L',
            family.name, family.operators, 'stands in for range3d in the planner');
    END LOOP;
END
$$;

CREATE FUNCTION range3d_diagonal(geometry) RETURNS geometry
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION range3d_diagonal(geometry)
    IS 'box that an index searches for a 3D function';

CREATE FUNCTION point3d_from_geometry(geometry) RETURNS point3d
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION point3d_from_geometry(geometry) IS 'implementation of cast';
CREATE CAST (geometry AS point3d) WITH FUNCTION point3d_from_geometry(geometry) AS ASSIGNMENT;
COMMENT ON CAST (geometry AS point3d) IS 'from a point with Z';

CREATE FUNCTION point3d_to_geometry(point3d) RETURNS geometry
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION point3d_to_geometry(point3d) IS 'implementation of cast';
CREATE CAST (point3d AS geometry) WITH FUNCTION point3d_to_geometry(point3d) AS ASSIGNMENT;
COMMENT ON CAST (point3d AS geometry) IS 'to a point with Z and no SRID';

CREATE FUNCTION bbox3d_from_geometry(geometry) RETURNS bbox3d
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION bbox3d_from_geometry(geometry) IS 'implementation of cast';
CREATE CAST (geometry AS bbox3d) WITH FUNCTION bbox3d_from_geometry(geometry) AS ASSIGNMENT;
COMMENT ON CAST (geometry AS bbox3d) IS 'the extent of a geometry with Z';

CREATE FUNCTION bbox3d_from_box3d(box3d) RETURNS bbox3d
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION bbox3d_from_box3d(box3d) IS 'implementation of cast';
CREATE CAST (box3d AS bbox3d) WITH FUNCTION bbox3d_from_box3d(box3d) AS ASSIGNMENT;
COMMENT ON CAST (box3d AS bbox3d) IS 'the same corners';

CREATE FUNCTION bbox3d_to_box3d(bbox3d) RETURNS box3d
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION bbox3d_to_box3d(bbox3d) IS 'implementation of cast';
CREATE CAST (bbox3d AS box3d) WITH FUNCTION bbox3d_to_box3d(bbox3d) AS ASSIGNMENT;
COMMENT ON CAST (bbox3d AS box3d) IS 'the same corners and no SRID';

-- Not written as casts, which pg_upgrade may restore after this function.
CREATE FUNCTION bbox3d_to_geometry(bbox3d) RETURNS geometry
    LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE RETURN geometry(bbox3d_to_box3d($1));
COMMENT ON FUNCTION bbox3d_to_geometry(bbox3d) IS 'implementation of cast';
CREATE CAST (bbox3d AS geometry) WITH FUNCTION bbox3d_to_geometry(bbox3d) AS ASSIGNMENT;
COMMENT ON CAST (bbox3d AS geometry) IS 'the geometry that a box3d gives';
