\echo Use "ALTER EXTENSION range3d_postgis UPDATE" to load this file. \quit

-- See src/regions/region_value.h. Only plans hold values of this type.
CREATE TYPE postgis_region;
CREATE FUNCTION postgis_region_in(cstring) RETURNS postgis_region
    AS 'MODULE_PATHNAME', 'range3d_region_in' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION postgis_region_in(cstring) IS 'I/O';
CREATE FUNCTION postgis_region_out(postgis_region) RETURNS cstring
    AS 'MODULE_PATHNAME', 'range3d_region_out' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION postgis_region_out(postgis_region) IS 'I/O';
CREATE TYPE postgis_region (
    INPUT = postgis_region_in, OUTPUT = postgis_region_out,
    INTERNALLENGTH = VARIABLE, ALIGNMENT = double, STORAGE = plain
);
COMMENT ON TYPE postgis_region IS 'function call, as a plan gives it to a range3d index';

-- Its result points to its arguments, so it must never be folded into a stored plan.
CREATE FUNCTION range3d_region(postgis_region, VARIADIC "any") RETURNS postgis_region
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION range3d_region(postgis_region, "any")
    IS 'region with the arguments that were no constants';

CREATE FUNCTION postgis_region_support(internal) RETURNS internal
    AS 'MODULE_PATHNAME', 'range3d_near_region_support' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION postgis_region_support(internal) IS 'planner support for range3d_near_region';

CREATE FUNCTION range3d_in_region(geometry, postgis_region) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION range3d_in_region(geometry, postgis_region) IS 'implementation of <@# operator';
CREATE OPERATOR <@# (FUNCTION = range3d_in_region, LEFTARG = geometry, RIGHTARG = postgis_region);
COMMENT ON OPERATOR <@# (geometry, postgis_region) IS 'passes the call';
CREATE FUNCTION range3d_near_region(geometry, postgis_region) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE SUPPORT postgis_region_support;
COMMENT ON FUNCTION range3d_near_region(geometry, postgis_region) IS 'implementation of &&# operator';
CREATE OPERATOR &&# (FUNCTION = range3d_near_region, LEFTARG = geometry, RIGHTARG = postgis_region);
COMMENT ON OPERATOR &&# (geometry, postgis_region) IS 'may pass the call';
CREATE FUNCTION range3d_region_distance(geometry, postgis_region) RETURNS float8
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 50;
COMMENT ON FUNCTION range3d_region_distance(geometry, postgis_region)
    IS 'implementation of <-># operator';
CREATE OPERATOR <-># (
    FUNCTION = range3d_region_distance, LEFTARG = geometry, RIGHTARG = postgis_region
);
COMMENT ON OPERATOR <-># (geometry, postgis_region) IS 'distance that the call gives';
ALTER OPERATOR FAMILY geometry_ops USING range3d ADD
    OPERATOR 60 <@# (geometry, postgis_region), OPERATOR 61 &&# (geometry, postgis_region),
    OPERATOR 62 <-># (geometry, postgis_region) FOR ORDER BY pg_catalog.float_ops;
ALTER OPERATOR FAMILY range3d_geometry_ops USING gist ADD
    OPERATOR 60 <@# (geometry, postgis_region), OPERATOR 61 &&# (geometry, postgis_region),
    OPERATOR 62 <-># (geometry, postgis_region) FOR ORDER BY pg_catalog.float_ops;

CREATE FUNCTION range3d_in_region(geography, postgis_region) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION range3d_in_region(geography, postgis_region) IS 'implementation of <@# operator';
CREATE OPERATOR <@# (FUNCTION = range3d_in_region, LEFTARG = geography, RIGHTARG = postgis_region);
COMMENT ON OPERATOR <@# (geography, postgis_region) IS 'passes the call';
CREATE FUNCTION range3d_near_region(geography, postgis_region) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE SUPPORT postgis_region_support;
COMMENT ON FUNCTION range3d_near_region(geography, postgis_region) IS 'implementation of &&# operator';
CREATE OPERATOR &&# (FUNCTION = range3d_near_region, LEFTARG = geography, RIGHTARG = postgis_region);
COMMENT ON OPERATOR &&# (geography, postgis_region) IS 'may pass the call';
CREATE FUNCTION range3d_region_distance(geography, postgis_region) RETURNS float8
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 50;
COMMENT ON FUNCTION range3d_region_distance(geography, postgis_region)
    IS 'implementation of <-># operator';
CREATE OPERATOR <-># (
    FUNCTION = range3d_region_distance, LEFTARG = geography, RIGHTARG = postgis_region
);
COMMENT ON OPERATOR <-># (geography, postgis_region) IS 'distance that the call gives';
ALTER OPERATOR FAMILY geography_ops USING range3d ADD
    OPERATOR 60 <@# (geography, postgis_region), OPERATOR 61 &&# (geography, postgis_region),
    OPERATOR 62 <-># (geography, postgis_region) FOR ORDER BY pg_catalog.float_ops;
ALTER OPERATOR FAMILY range3d_geography_ops USING gist ADD
    OPERATOR 60 <@# (geography, postgis_region), OPERATOR 61 &&# (geography, postgis_region),
    OPERATOR 62 <-># (geography, postgis_region) FOR ORDER BY pg_catalog.float_ops;

ALTER OPERATOR FAMILY geometry_ops USING range3d ADD OPERATOR 46 ~== (geometry, geometry);
ALTER OPERATOR FAMILY range3d_geometry_ops USING gist ADD OPERATOR 46 ~== (geometry, geometry);
