-- Every operator at every awkward value of the number types, and lists of values.
\i test/sql/helpers.sql

CREATE FUNCTION compare_operators(source regclass, columns text[], value text) RETURNS bigint
LANGUAGE sql AS $$
    SELECT sum(compare_scans(format('SELECT * FROM %s WHERE %s %s %s', source, c, operator, value)))
    FROM unnest(columns) c, unnest('{<,<=,=,>=,>}'::text[]) operator
$$;

-- The largest bigint shares its key with NULL.
CREATE TABLE integers AS
    SELECT CASE WHEN v BETWEEN -32768 AND 32767 THEN v END::int2 AS a,
           CASE WHEN v BETWEEN -2147483648 AND 2147483647 THEN v END::int4 AS b, v AS c
    FROM unnest('{NULL, 0, 1, -1, 32767, 32768, -32768, -32769, 2147483647, 2147483648, -2147483648,
                  -2147483649, 9007199254740992, 9007199254740993, 9223372036854775806,
                  9223372036854775807, -9223372036854775807, -9223372036854775808}'::int8[]) v;
CREATE INDEX ON integers USING range3d (a, b, c);
INSERT INTO integers TABLE integers;
SELECT sum(compare_operators('integers', '{a,b,c}', format('%L::%s', v, type))) AS rows
FROM (SELECT a::int8, 'int2' FROM integers UNION SELECT b, 'int4' FROM integers
      UNION SELECT c, 'int8' FROM integers) s (v, type)
WHERE v IS NOT NULL;

CREATE TABLE floats AS
    SELECT CASE WHEN abs(v) BETWEEN 1e-45 AND 3.41e38 OR v IN (0, 'NaN', 'Inf', '-Inf')
                THEN v END::float4 AS a, v AS b
    FROM unnest('{NULL, 0, -0, NaN, -NaN, Inf, -Inf, 0.1, 0.10000000149011612, 5, 16777216, 16777217,
                  1.4e-45, 5e-324, -5e-324, 3.4028234e38, 3.5e38, 1.7976931348623157e308,
                  -1.7976931348623157e308}'::float8[]) v;
CREATE INDEX ON floats USING range3d (a, b);
INSERT INTO floats TABLE floats;
SELECT sum(compare_operators('floats', '{a,b}', format('%L::%s', v, type))) AS rows
FROM (SELECT a::text, 'float4' FROM floats UNION SELECT b::text, 'float8' FROM floats) s (v, type)
WHERE v IS NOT NULL;

-- NaN is above infinity and equals itself, and the zeros are equal. Each value is there twice.
SELECT condition, compare_scans('SELECT * FROM floats WHERE ' || condition) / 2 AS distinct_values
FROM unnest(ARRAY[$$b > 'Inf'$$, $$b = 'NaN'$$, $$b > 'NaN'$$, 'b > 1e308', 'b = 0', $$b = '-0'$$,
                  'b < 0', 'a = 0.1', 'a = 0.1::float4', 'a = 16777217', 'b IS NULL',
                  'a IS NULL AND b IS NOT NULL', 'a IS NULL AND a > 0', 'b BETWEEN 5 AND 0',
                  'b = (SELECT NULL::float8)', 'b = ANY ((SELECT NULL::float8[])::float8[])',
                  $$b = ANY ('{}')$$, $$b = ANY ('{NULL}')$$, $$b = ANY ('{0,-0,0,NaN,NULL}')$$,
                  $$b = ANY ('{{0,5},{5,Inf}}')$$, $$b < ANY ('{-Inf,0}')$$]) condition;

-- NaN and NULL among ordinary values must not spoil the bounds of the pages that hold them.
CREATE TABLE sprinkled AS
    SELECT CASE i % 97 WHEN 0 THEN 'NaN' WHEN 1 THEN NULL ELSE random() * 10 END AS x,
           CASE i % 89 WHEN 0 THEN 'NaN' WHEN 1 THEN NULL ELSE round(random() * 1000) / 100 END AS y,
           CASE i % 83 WHEN 0 THEN 'NaN' WHEN 1 THEN NULL ELSE random() * 10 END::float4 AS z
    FROM generate_series(1, 30000) i;
CREATE INDEX ON sprinkled USING range3d (x, y, z);
VACUUM sprinkled;
SELECT condition, compare_scans('SELECT * FROM sprinkled WHERE ' || condition) AS rows
FROM unnest(ARRAY['x > 11', 'y > 11', 'z > 11', 'x > 11 AND y > 11', 'x > 5 AND y < 1 AND z > 9',
                  'x < 0.1', 'y IS NULL', 'x IS NULL AND z IS NULL', 'y = 5.01']) condition;

-- Lists on several columns, with more combinations than are worth searching one by one.
CREATE TABLE grid AS
    SELECT a, b, c FROM generate_series(0, 29) a, generate_series(0, 29) b, generate_series(0, 29) c;
CREATE INDEX ON grid USING range3d (a, b, c);
INSERT INTO grid SELECT * FROM grid WHERE a = b;
VACUUM grid;
SELECT condition, compare_scans(format('SELECT * FROM grid WHERE ' || condition,
                                       ARRAY(SELECT generate_series(0, 28, 2)))) AS rows
FROM unnest(ARRAY['a = ANY (%1$L) AND b = ANY (%1$L) AND c = ANY (%1$L)',
                  'a = ANY (%1$L) AND a IN (1, 2, 3, 4, 4, 28)', 'a IN (1, 3) AND a IN (2, 4)',
                  'a IN (1, 2, 3) AND b IN (3, 9) AND c > 27']) condition;

-- A list long enough to be compressed and stored out of line.
CREATE TABLE lists AS SELECT ARRAY(SELECT generate_series(-99995, 100000, 7)) AS list;
SELECT compare_scans('SELECT * FROM integers WHERE b = ANY ((SELECT list FROM lists)::int[])');

-- Domains are indexed as their base types.
CREATE DOMAIN metres AS float8 CHECK (VALUE >= 0);
CREATE DOMAIN place AS point3d;
CREATE TABLE domains AS
    SELECT i::metres AS a, i::int2 AS b, point3d(i, i, i)::place AS p FROM generate_series(1, 100) i;
CREATE INDEX ON domains USING range3d (a, b);
CREATE INDEX ON domains USING range3d (p);
SELECT compare_scans('SELECT a, b FROM domains WHERE a <= 10 AND b > 3'),
       compare_scans($$SELECT p FROM domains WHERE p <@ '(0,0,0),(9,9,5)'::bbox3d$$);

CALL clean_up();
