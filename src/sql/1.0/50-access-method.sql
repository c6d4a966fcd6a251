
CREATE FUNCTION range3d_handler(internal) RETURNS index_am_handler
    AS 'MODULE_PATHNAME' LANGUAGE C;
COMMENT ON FUNCTION range3d_handler(internal) IS 'range3d index access method handler';

CREATE ACCESS METHOD range3d TYPE INDEX HANDLER range3d_handler;
COMMENT ON ACCESS METHOD range3d IS 'range trees for box queries on 3D points';

CREATE OPERATOR CLASS point3d_ops DEFAULT FOR TYPE point3d USING range3d AS
    OPERATOR 6 = (point3d, point3d),
    OPERATOR 8 <@ (point3d, bbox3d),
    OPERATOR 15 <-> (point3d, point3d) FOR ORDER BY pg_catalog.float_ops;
COMMENT ON OPERATOR CLASS point3d_ops USING range3d IS 'box, equality and distance searches';
COMMENT ON OPERATOR FAMILY point3d_ops USING range3d IS 'box, equality and distance searches';

-- A class for each plain type, in families with the B-tree's comparisons between their types.
DO $$
DECLARE
    family record;
    column_type text;
    value_type text;
    operators text;
BEGIN
    FOR family IN
        SELECT * FROM (VALUES ('integer_ops', ARRAY['int2', 'int4', 'int8']),
                              ('float_ops', ARRAY['float4', 'float8']),
                              ('datetime_ops', ARRAY['date', 'timestamp', 'timestamptz']))
            AS f (name, types)
    LOOP
        EXECUTE pg_catalog.format(
            'CREATE OPERATOR FAMILY %1$I USING range3d; '
            'COMMENT ON OPERATOR FAMILY %1$I USING range3d IS ''comparisons of plain columns''',
            family.name);
        FOREACH column_type IN ARRAY family.types LOOP
            FOREACH value_type IN ARRAY family.types LOOP
                operators := pg_catalog.format(
                    'OPERATOR 1 pg_catalog.< (pg_catalog.%1$s, pg_catalog.%2$s), '
                    'OPERATOR 2 pg_catalog.<= (pg_catalog.%1$s, pg_catalog.%2$s), '
                    'OPERATOR 3 pg_catalog.= (pg_catalog.%1$s, pg_catalog.%2$s), '
                    'OPERATOR 4 pg_catalog.>= (pg_catalog.%1$s, pg_catalog.%2$s), '
                    'OPERATOR 5 pg_catalog.> (pg_catalog.%1$s, pg_catalog.%2$s)',
                    column_type, value_type);
                IF value_type = column_type THEN
                    EXECUTE pg_catalog.format(
                        'CREATE OPERATOR CLASS %1$s_ops DEFAULT FOR TYPE pg_catalog.%1$s '
                        '    USING range3d FAMILY %2$I AS %3$s; '
                        'COMMENT ON OPERATOR CLASS %1$s_ops USING range3d IS ''%1$s as an axis''',
                        column_type, family.name, operators);
                ELSE
                    EXECUTE pg_catalog.format('ALTER OPERATOR FAMILY %I USING range3d ADD %s',
                                              family.name, operators);
                END IF;
            END LOOP;
        END LOOP;
    END LOOP;
END
$$;

-- Any other type gets as far as the build, which can then say what would work instead.
CREATE OPERATOR CLASS unsupported_ops DEFAULT FOR TYPE anyelement USING range3d AS
    STORAGE anyelement;
COMMENT ON OPERATOR CLASS unsupported_ops USING range3d IS 'types that range3d refuses with a hint';
COMMENT ON OPERATOR FAMILY unsupported_ops USING range3d IS 'types that range3d refuses with a hint';
