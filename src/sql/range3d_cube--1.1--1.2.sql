\echo Use "ALTER EXTENSION range3d_cube UPDATE" to load this file. \quit

-- See src/regions/region_value.h. Only plans hold values of this type.
CREATE TYPE cube_region;
CREATE FUNCTION cube_region_in(cstring) RETURNS cube_region
    AS 'MODULE_PATHNAME', 'range3d_region_in' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION cube_region_in(cstring) IS 'I/O';
CREATE FUNCTION cube_region_out(cube_region) RETURNS cstring
    AS 'MODULE_PATHNAME', 'range3d_region_out' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION cube_region_out(cube_region) IS 'I/O';
CREATE TYPE cube_region (
    INPUT = cube_region_in, OUTPUT = cube_region_out,
    INTERNALLENGTH = VARIABLE, ALIGNMENT = double, STORAGE = plain
);
COMMENT ON TYPE cube_region IS 'function call, as a plan gives it to a range3d index';

-- Its result points to its arguments, so it must never be folded into a stored plan.
CREATE FUNCTION range3d_region(cube_region, VARIADIC "any") RETURNS cube_region
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION range3d_region(cube_region, "any")
    IS 'region with the arguments that were no constants';

CREATE FUNCTION cube_region_support(internal) RETURNS internal
    AS 'MODULE_PATHNAME', 'range3d_near_region_support' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION cube_region_support(internal) IS 'planner support for range3d_near_region';

CREATE FUNCTION range3d_near_region(cube, cube_region) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE SUPPORT cube_region_support;
COMMENT ON FUNCTION range3d_near_region(cube, cube_region) IS 'implementation of &&# operator';
CREATE OPERATOR &&# (FUNCTION = range3d_near_region, LEFTARG = cube, RIGHTARG = cube_region);
COMMENT ON OPERATOR &&# (cube, cube_region) IS 'may pass the call';
ALTER OPERATOR FAMILY cube_ops USING range3d ADD OPERATOR 61 &&# (cube, cube_region);
