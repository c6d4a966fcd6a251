\echo Use "ALTER EXTENSION range3d UPDATE" to load this file. \quit

CREATE OPERATOR CLASS numeric_ops DEFAULT FOR TYPE pg_catalog.numeric USING range3d AS
    OPERATOR 1 pg_catalog.<, OPERATOR 2 pg_catalog.<=, OPERATOR 3 pg_catalog.=,
    OPERATOR 4 pg_catalog.>=, OPERATOR 5 pg_catalog.>;
COMMENT ON OPERATOR CLASS numeric_ops USING range3d IS 'numeric as an axis';
COMMENT ON OPERATOR FAMILY numeric_ops USING range3d IS 'comparisons of plain columns';

CREATE OPERATOR CLASS point_ops DEFAULT FOR TYPE pg_catalog.point USING range3d AS
    OPERATOR 1 pg_catalog.<<, OPERATOR 5 pg_catalog.>>, OPERATOR 6 pg_catalog.~=,
    OPERATOR 8 pg_catalog.<@ (pg_catalog.point, pg_catalog.box),
    OPERATOR 8 pg_catalog.<@ (pg_catalog.point, pg_catalog.circle),
    OPERATOR 8 pg_catalog.<@ (pg_catalog.point, pg_catalog.polygon),
    OPERATOR 10 pg_catalog.<<|, OPERATOR 11 pg_catalog.|>>,
    OPERATOR 15 pg_catalog.<-> FOR ORDER BY pg_catalog.float_ops;
COMMENT ON OPERATOR CLASS point_ops USING range3d IS 'point as two axes';
COMMENT ON OPERATOR FAMILY point_ops USING range3d IS 'containment, position and distance searches';

CREATE FUNCTION range3d_equal(anyelement, anyelement) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION range3d_equal(anyelement, anyelement) IS 'implementation of =#= operator';
CREATE OPERATOR =#= (FUNCTION = range3d_equal, LEFTARG = anyelement, RIGHTARG = anyelement);
COMMENT ON OPERATOR =#= (anyelement, anyelement) IS 'equal, as a plan shows it for a range3d filter column';

-- The operators of common types are listed so that a plan shows them as they were written.
ALTER OPERATOR CLASS unsupported_ops USING range3d RENAME TO hashed_ops;
ALTER OPERATOR FAMILY unsupported_ops USING range3d RENAME TO hashed_ops;
ALTER OPERATOR FAMILY hashed_ops USING range3d ADD
    OPERATOR 3 =#= (anyelement, anyelement),
    OPERATOR 3 pg_catalog.= (anyenum, anyenum),
    OPERATOR 3 pg_catalog.= (pg_catalog.bool, pg_catalog.bool),
    OPERATOR 3 pg_catalog.= (pg_catalog.bpchar, pg_catalog.bpchar),
    OPERATOR 3 pg_catalog.= (pg_catalog.text, pg_catalog.text),
    OPERATOR 3 pg_catalog.= (pg_catalog.uuid, pg_catalog.uuid);
COMMENT ON OPERATOR CLASS hashed_ops USING range3d IS 'any hashable type as a filter column';
COMMENT ON OPERATOR FAMILY hashed_ops USING range3d IS 'equality of filter columns';
