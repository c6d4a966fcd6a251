-- Text input: the accepted forms, and the cause given for everything else.
\pset format unaligned
\pset tuples_only on

CREATE FUNCTION pg_temp.try(input text, type regtype) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    result text;
    detail text;
    hint text;
    is_valid boolean;
BEGIN
    BEGIN
        EXECUTE format('SELECT %L::%s::text', input, type) INTO result;
    EXCEPTION WHEN OTHERS THEN
        GET STACKED DIAGNOSTICS detail = PG_EXCEPTION_DETAIL, hint = PG_EXCEPTION_HINT;
        result := concat_ws(' ', SQLSTATE, CASE WHEN SQLSTATE <> '22P02' THEN SQLERRM || '.' END,
                            nullif(detail, ''), CASE WHEN hint !~ '^(Write |$)' THEN hint END);
    END;
    -- From PostgreSQL 16 on, the same verdict must be available without an error.
    IF current_setting('server_version_num')::int >= 160000 THEN
        EXECUTE 'SELECT pg_input_is_valid($1, $2)' INTO is_valid USING input, type::text;
        ASSERT is_valid = (result LIKE '(%');
    END IF;
    RETURN result;
END $$;

SELECT pg_temp.try(input, 'point3d'), count(*) FROM unnest(ARRAY[
    '(1,2,3)', '1,2,3', '1 2 3', '[1,2,3]', '{1,2,3}', '(1 2 3)', '(1, 2, 3)', ' ( 1 , 2 , 3 ) ',
    E'1\t2\t3\r\n', '+1,2.,.3e1', 'POINT Z (1 2 3)', 'point z(1 2 3)', 'POINTZ(1 2 3)',
    'POINT(1 2 3)', E' Point\nZ  ( 1  2  3 ) ', 'POINT(1,2,3)']) input GROUP BY 1;

SELECT pg_temp.try(input, 'bbox3d'), count(*) FROM unnest(ARRAY[
    '(1,2,3),(4,5,6)', '(4,5,6),(1,2,3)', '(4,2,6),(1,5,3)', '(1, 2, 3),(4, 5, 6)',
    '((1,2,3),(4,5,6))', '[(1,2,3),(4,5,6)]', '[[1,2,3],[4,5,6]]', '{{1,2,3},{4,5,6}}',
    '(1 2 3) (4 5 6)', ' ( ( 1,2,3 ) , ( 4,5,6 ) ) ', '1,2,3,4,5,6', '1 2 3 4 5 6', '1 2 3, 4 5 6',
    '[1,2,3,4,5,6]', '{1,2,3,4,5,6}', 'BOX3D(1 2 3,4 5 6)', 'box3d ( 1 2 3 , 4 5 6 )']) input
GROUP BY 1;

SELECT input, pg_temp.try(input, 'point3d') FROM unnest(ARRAY[
    '-0,nan,-inf', 'Infinity 5e-324 1.7976931348623157e308', '0.1,1e15,123456789.125',
    '', ' ', '()', '1', '(1,2)', '1 2 3 4', '1,2,3,4,5,6,7,8', '(1,2,3', '1,2,3)', '(1,2,3]',
    '((1,2,3))', '(1,2,3) x', '(1,2,3),(4,5,6)', '1,2,3,', '1,,3', 'x,y,z', '1,2,3m', '1-2-3',
    '1.2.3 4', '{1,NULL,3}', '1;2;3', '1,5 2,5 3,5', '1,2 3', '1e999,2,3', '1,-1e999,3',
    '1,2,1e-999', 'POINT(1 2)', 'POINT Z (1 2 3 4)', 'POINT M (1 2 3)', 'POINTM(1 2 3)',
    'POINT ZM (1 2 3 4)', 'POINT Z EMPTY', 'POINT 1 2 3', 'SRID=4326;POINT(1 2 3)',
    'LINESTRING(1 2 3,4 5 6)']) input;

SELECT input, pg_temp.try(input, 'bbox3d') FROM unnest(ARRAY[
    '(inf,0,-0),(-inf,0,0)', '', '(1,2,3)', '1 2 3', '((1,2,3))', '(1,2,3),', '(1,2),(3,4)',
    '(1,2,3),(4,5)', '(1,2,3,4),(5,6,7,8)', '(1,2,3),(4,5,6),(7,8,9)', '((1,2,3),(4,5,6)',
    '(1,2,3),(4,5,6))', '1,2,3,4', '1,2,3,4,5,6,7', '1,5 2,5 3,5', 'BOX(1 2,3 4)', 'BOX3D(1 2,3 4)',
    'BOX3D(1 2 3,4 5 6 7)', 'BOX3D 1 2 3,4 5 6', 'SRID=4326;BOX3D(1 2 3,4 5 6)',
    '(1,2,NaN),(4,5,6)', '(1,2,3),(NaN,5,6)', '(1,2,3),(4,5,1e999)']) input;

-- A byte-order mark, a no-break space and a typographic minus, in UTF-8.
SELECT pg_temp.try(convert_from(input, getdatabaseencoding()), 'point3d')
       ~ '^22P02 Expected a number .* outside ASCII'
FROM unnest(ARRAY['\357\273\2771,2,3', '1\302\2402 3', '(1,\342\210\2222,3)']::bytea[]) input;

-- The whole message.
SELECT '(1,2)'::point3d;
SELECT '(1,2),(3,4)'::bbox3d;

-- Text has a limit, and a message quotes only a short stretch of it.
CREATE FUNCTION pg_temp.refusal(type regtype, input text, OUT state text, OUT longest int)
LANGUAGE plpgsql AS $$
DECLARE
    detail text;
BEGIN
    EXECUTE format('SELECT $1::%s', type) USING input;
EXCEPTION WHEN OTHERS THEN
    GET STACKED DIAGNOSTICS detail = PG_EXCEPTION_DETAIL;
    state := SQLSTATE;
    longest := greatest(octet_length(SQLERRM), octet_length(detail));
END $$;
SELECT name, type, refusal.*
FROM (VALUES ('a million brackets', repeat('(', 1000000)),
             ('one byte too many', rpad('1,2,3', 16385)),
             ('as long as may be', rpad('1,2,3', 16384)),
             ('many brackets', repeat('(', 10000)),
             ('a long tail', '(1,2,3),(4,5,6)' || repeat('x', 10000)),
             ('a huge number', repeat('9', 10000))) inputs (name, input),
     unnest('{point3d,bbox3d}'::regtype[]) type, pg_temp.refusal(type, input) refusal;
SELECT repeat('x', 20000)::point3d;

-- PDAL's bounds give each axis's sides. Hex EWKB and GeoJSON are refused by name.
SELECT '([1, 4], [2, 5], [3, 6])'::bbox3d, '([4,1],[-inf,5],[3,3])'::bbox3d, ' [1 4], [2 5], [3 6] '::bbox3d;
SELECT '([1, 4], [2, 5])'::bbox3d;
SELECT '([1, 4], [2, 5], [3, 6], [7, 8])'::bbox3d;
SELECT '0101000080000000000000F03F00000000000000400000000000000840'::point3d;
SELECT '\x0101000080000000000000f03f00000000000000400000000000000840'::point3d;
SELECT '{ "type":"Point","coordinates":[1,2,3]}'::point3d;
SELECT '{"type":"Polygon"}'::bbox3d;
SELECT '000000000000000001 2 3'::point3d;
