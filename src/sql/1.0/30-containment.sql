CREATE FUNCTION point3d_contsel(internal, oid, internal, integer) RETURNS float8
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION point3d_contsel(internal, oid, internal, integer)
    IS 'restriction selectivity of a point in a box';

CREATE FUNCTION point3d_contjoinsel(internal, oid, internal, smallint, internal) RETURNS float8
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION point3d_contjoinsel(internal, oid, internal, smallint, internal)
    IS 'join selectivity of a point in a box';

CREATE FUNCTION point3d_contained_by(point3d, bbox3d) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE LEAKPROOF;
COMMENT ON FUNCTION point3d_contained_by(point3d, bbox3d) IS 'implementation of <@ operator';

CREATE OPERATOR <@ (
    LEFTARG = point3d, RIGHTARG = bbox3d, FUNCTION = point3d_contained_by,
    COMMUTATOR = @>, RESTRICT = point3d_contsel, JOIN = point3d_contjoinsel
);
COMMENT ON OPERATOR <@ (point3d, bbox3d) IS 'point lies in box';

CREATE FUNCTION bbox3d_contains_point(bbox3d, point3d) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE LEAKPROOF;
COMMENT ON FUNCTION bbox3d_contains_point(bbox3d, point3d) IS 'implementation of @> operator';

CREATE OPERATOR @> (
    LEFTARG = bbox3d, RIGHTARG = point3d, FUNCTION = bbox3d_contains_point,
    COMMUTATOR = <@, RESTRICT = point3d_contsel, JOIN = point3d_contjoinsel
);
COMMENT ON OPERATOR @> (bbox3d, point3d) IS 'box contains point';

CREATE FUNCTION bbox3d_contained_by(bbox3d, bbox3d) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE LEAKPROOF;
COMMENT ON FUNCTION bbox3d_contained_by(bbox3d, bbox3d) IS 'implementation of <@ operator';

CREATE OPERATOR <@ (
    LEFTARG = bbox3d, RIGHTARG = bbox3d, FUNCTION = bbox3d_contained_by,
    COMMUTATOR = @>, RESTRICT = matchingsel, JOIN = contjoinsel
);
COMMENT ON OPERATOR <@ (bbox3d, bbox3d) IS 'is contained by';

CREATE FUNCTION bbox3d_contains(bbox3d, bbox3d) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE LEAKPROOF;
COMMENT ON FUNCTION bbox3d_contains(bbox3d, bbox3d) IS 'implementation of @> operator';

CREATE OPERATOR @> (
    LEFTARG = bbox3d, RIGHTARG = bbox3d, FUNCTION = bbox3d_contains,
    COMMUTATOR = <@, RESTRICT = matchingsel, JOIN = contjoinsel
);
COMMENT ON OPERATOR @> (bbox3d, bbox3d) IS 'contains';

CREATE FUNCTION bbox3d_overlaps(bbox3d, bbox3d) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE LEAKPROOF;
COMMENT ON FUNCTION bbox3d_overlaps(bbox3d, bbox3d) IS 'implementation of && operator';

CREATE OPERATOR && (
    LEFTARG = bbox3d, RIGHTARG = bbox3d, FUNCTION = bbox3d_overlaps,
    COMMUTATOR = &&, RESTRICT = matchingsel, JOIN = areajoinsel
);
COMMENT ON OPERATOR && (bbox3d, bbox3d) IS 'overlaps or touches';
