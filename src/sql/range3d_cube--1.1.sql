\echo Use "CREATE EXTENSION range3d_cube CASCADE" to load this file. \quit

CREATE OPERATOR CLASS cube_ops DEFAULT FOR TYPE cube USING range3d AS
    OPERATOR 3 &&, OPERATOR 6 =, OPERATOR 7 @>, OPERATOR 8 <@,
    OPERATOR 15 <-> FOR ORDER BY pg_catalog.float_ops,
    OPERATOR 16 <#> FOR ORDER BY pg_catalog.float_ops,
    OPERATOR 17 <=> FOR ORDER BY pg_catalog.float_ops;
COMMENT ON OPERATOR CLASS cube_ops USING range3d IS 'cube as three axes';
COMMENT ON OPERATOR FAMILY cube_ops USING range3d IS 'box, equality and distance searches';

CREATE FUNCTION point3d_from_cube(cube) RETURNS point3d
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION point3d_from_cube(cube) IS 'implementation of cast';
CREATE CAST (cube AS point3d) WITH FUNCTION point3d_from_cube(cube) AS ASSIGNMENT;
COMMENT ON CAST (cube AS point3d) IS 'from a point of three dimensions';

CREATE FUNCTION bbox3d_from_cube(cube) RETURNS bbox3d
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION bbox3d_from_cube(cube) IS 'implementation of cast';
CREATE CAST (cube AS bbox3d) WITH FUNCTION bbox3d_from_cube(cube) AS ASSIGNMENT;
COMMENT ON CAST (cube AS bbox3d) IS 'from a cube of three dimensions';
