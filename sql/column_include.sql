-- INCLUDE columns.
\i test/sql/helpers.sql

CREATE TABLE t (p point3d, kind text, id int8, small int2, ratio float4, flag bool, letter "char", object oid,
                device uuid, span interval, mac macaddr, at timetz, corner point, label name);
CREATE PROCEDURE add_rows(n int) LANGUAGE sql AS $$
    INSERT INTO t
    SELECT CASE WHEN i % 97 > 0 THEN random_point() END, 'k' || i % 3, i * -1234567890123, nullif(i % 100 - 50, 0),
           CASE i % 40 WHEN 0 THEN 'NaN' WHEN 1 THEN '-0' ELSE random() END, nullif(i % 3, 2) = 0,
           (i % 256 - 128)::"char", 4000000000 + i, CASE WHEN i % 11 > 0 THEN md5(i::text)::uuid END,
           make_interval(months => i % 5, secs => -i), left(md5(i::text), 12)::macaddr,
           timetz '01:02:03+04' + i * interval '1 s', point(random(), -i), repeat('é', i % 32)
    FROM generate_series(1, n) i
$$;
CALL add_rows(45000);
SET maintenance_work_mem = '1MB';
CREATE INDEX t_idx ON t USING range3d (p, kind)
    INCLUDE (id, small, ratio, flag, letter, object, device, span, mac, at, corner, label);
CALL add_rows(3000);
DELETE FROM t WHERE small = 3;
VACUUM ANALYZE t;
CALL add_rows(100);
SELECT max(layers), range3d_verify('t_idx', true) FROM range3d_info('t_idx');

-- Every value comes back bit for bit: from any layer, from the buffer, and in the order of distance.
\set columns 'p, id, small, ratio, flag, letter, object, device, span, mac, at, corner, label'
SELECT shape, compare_scans(format('SELECT %s FROM t WHERE p <@ %L', :'columns', random_box(dx, dy, dz)),
                            '{index only}') > 0 AS found
FROM shapes(0.002);
SELECT compare_scans(format('SELECT %s FROM t', :'columns'), '{index only}'),
       compare_scans(format($$SELECT %s FROM t WHERE p = ANY (ARRAY(SELECT p FROM t WHERE small = 4))$$, :'columns'),
                     '{index only}', true),
       compare_order(format($$SELECT %s FROM t WHERE p IS NOT NULL ORDER BY p <-> '(0.1,0.2,0.3)'$$, :'columns'),
                     '{index only}') AS nearest,
       compare_order(format($$SELECT %s FROM t WHERE p IS NOT NULL ORDER BY p <-> '(1,1,1)', p <-> '(0,0,0)'$$, :'columns'),
                     '{index only}') AS sorted;
SELECT pg_index_column_has_property('t_idx', n, 'returnable') FROM generate_series(1, 3) n;

ALTER INDEX t_idx SET (exact_layers = on);
SELECT range3d_compact('t_idx'), range3d_verify('t_idx', true);
SELECT compare_scans(format($$SELECT %s FROM t WHERE p <@ '(0,0,0.5),(1,1,0.51)'$$, :'columns'), '{index only}') > 0 AS found;
RESET maintenance_work_mem;

-- A cube of 10,000 rows needs no page of the table. No other snapshot holds a temporary one's VACUUM back.
CREATE TEMP TABLE returns AS SELECT i AS id, random_point() p, (random() * 4000)::int2 intensity FROM generate_series(1, 200000) i;
CREATE INDEX returns_idx ON returns USING range3d (p) INCLUDE (id, intensity);
VACUUM ANALYZE returns;
SELECT compare_scans(query, '{index only}') BETWEEN 9500 AND 10500 AS about_10000,
       index_pages('returns_idx', query, 'index only') + index_pages('returns', query, 'index only') <= 250 AS few_pages
FROM format('SELECT id, intensity FROM returns WHERE p <@ %L', random_box(0.3684, 0.3684, 0.3684)) query;

CALL clean_up();
