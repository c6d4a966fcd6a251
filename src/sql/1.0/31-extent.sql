CREATE FUNCTION bbox3d_expand(box bbox3d, margin float8) RETURNS bbox3d
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION bbox3d_expand(bbox3d, float8) IS 'moves every side outward by a margin';

CREATE FUNCTION bbox3d_expand(box bbox3d, dx float8, dy float8, dz float8) RETURNS bbox3d
    AS 'MODULE_PATHNAME', 'bbox3d_expand_axes' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION bbox3d_expand(bbox3d, float8, float8, float8)
    IS 'moves the sides outward by a margin for each axis';

CREATE FUNCTION bbox3d_union(bbox3d, bbox3d) RETURNS bbox3d
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE LEAKPROOF;
COMMENT ON FUNCTION bbox3d_union(bbox3d, bbox3d) IS 'smallest box that contains both boxes';

CREATE FUNCTION bbox3d_extent_transfn(bbox3d, point3d) RETURNS bbox3d
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION bbox3d_extent_transfn(bbox3d, point3d) IS 'aggregate transition function';

CREATE AGGREGATE bbox3d_extent(point3d) (
    SFUNC = bbox3d_extent_transfn, STYPE = bbox3d, COMBINEFUNC = bbox3d_union, PARALLEL = SAFE
);
COMMENT ON AGGREGATE bbox3d_extent(point3d) IS 'smallest box that contains all points without NaN';

CREATE AGGREGATE bbox3d_extent(bbox3d) (
    SFUNC = bbox3d_union, STYPE = bbox3d, COMBINEFUNC = bbox3d_union, PARALLEL = SAFE
);
COMMENT ON AGGREGATE bbox3d_extent(bbox3d) IS 'smallest box that contains all boxes';
