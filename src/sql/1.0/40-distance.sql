CREATE FUNCTION point3d_distance(point3d, point3d) RETURNS float8
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE LEAKPROOF;
COMMENT ON FUNCTION point3d_distance(point3d, point3d) IS 'implementation of <-> operator';

CREATE OPERATOR <-> (
    LEFTARG = point3d, RIGHTARG = point3d, FUNCTION = point3d_distance,
    COMMUTATOR = <->
);
COMMENT ON OPERATOR <-> (point3d, point3d) IS 'Euclidean distance';

CREATE FUNCTION point3d_dwithin_box(center point3d, radius float8) RETURNS bbox3d
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE LEAKPROOF;
COMMENT ON FUNCTION point3d_dwithin_box(point3d, float8)
    IS 'box that an index searches for point3d_dwithin';

CREATE FUNCTION point3d_dwithin_support(internal) RETURNS internal
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION point3d_dwithin_support(internal) IS 'planner support for point3d_dwithin';

CREATE FUNCTION point3d_dwithin(a point3d, b point3d, radius float8) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE LEAKPROOF
    SUPPORT point3d_dwithin_support;
COMMENT ON FUNCTION point3d_dwithin(point3d, point3d, float8)
    IS 'whether the distance is at most the radius';
