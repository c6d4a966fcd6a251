\echo Use "ALTER EXTENSION range3d UPDATE" to load this file. \quit

-- See src/regions/region_value.h. Only plans hold values of this type.
CREATE TYPE point3d_region;
CREATE FUNCTION point3d_region_in(cstring) RETURNS point3d_region
    AS 'MODULE_PATHNAME', 'range3d_region_in' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION point3d_region_in(cstring) IS 'I/O';
CREATE FUNCTION point3d_region_out(point3d_region) RETURNS cstring
    AS 'MODULE_PATHNAME', 'range3d_region_out' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION point3d_region_out(point3d_region) IS 'I/O';
CREATE TYPE point3d_region (
    INPUT = point3d_region_in, OUTPUT = point3d_region_out,
    INTERNALLENGTH = VARIABLE, ALIGNMENT = double, STORAGE = plain
);
COMMENT ON TYPE point3d_region IS 'function call, as a plan gives it to a range3d index';

-- Its result points to its arguments, so it must never be folded into a stored plan.
CREATE FUNCTION range3d_region(point3d_region, VARIADIC "any") RETURNS point3d_region
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION range3d_region(point3d_region, "any")
    IS 'region with the arguments that were no constants';

CREATE FUNCTION point3d_region_support(internal) RETURNS internal
    AS 'MODULE_PATHNAME', 'range3d_near_region_support' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION point3d_region_support(internal) IS 'planner support for range3d_near_region';

CREATE FUNCTION range3d_in_region(point3d, point3d_region) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION range3d_in_region(point3d, point3d_region) IS 'implementation of <@# operator';
CREATE OPERATOR <@# (FUNCTION = range3d_in_region, LEFTARG = point3d, RIGHTARG = point3d_region);
COMMENT ON OPERATOR <@# (point3d, point3d_region) IS 'passes the call';
CREATE FUNCTION range3d_near_region(point3d, point3d_region) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE SUPPORT point3d_region_support;
COMMENT ON FUNCTION range3d_near_region(point3d, point3d_region) IS 'implementation of &&# operator';
CREATE OPERATOR &&# (FUNCTION = range3d_near_region, LEFTARG = point3d, RIGHTARG = point3d_region);
COMMENT ON OPERATOR &&# (point3d, point3d_region) IS 'may pass the call';
ALTER OPERATOR FAMILY point3d_ops USING range3d ADD
    OPERATOR 60 <@# (point3d, point3d_region), OPERATOR 61 &&# (point3d, point3d_region);

CREATE FUNCTION range3d_near_region(pg_catalog.point, point3d_region) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE SUPPORT point3d_region_support;
COMMENT ON FUNCTION range3d_near_region(pg_catalog.point, point3d_region) IS 'implementation of &&# operator';
CREATE OPERATOR &&# (FUNCTION = range3d_near_region, LEFTARG = pg_catalog.point, RIGHTARG = point3d_region);
COMMENT ON OPERATOR &&# (pg_catalog.point, point3d_region) IS 'may pass the call';
ALTER OPERATOR FAMILY point_ops USING range3d ADD
    OPERATOR 61 &&# (pg_catalog.point, point3d_region),
    OPERATOR 29 pg_catalog.<^ (pg_catalog.point, pg_catalog.point),
    OPERATOR 30 pg_catalog.>^ (pg_catalog.point, pg_catalog.point);
