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
