-- What CREATE INDEX and ALTER INDEX accept, and what they say when they refuse.
\i test/sql/helpers.sql

CREATE TABLE t (p point3d, q point3d, a float8, b int, c date, d int8, "Price" numeric, name text,
                coordinates float8[]);
INSERT INTO t SELECT random_point(), NULL, random(), i, NULL, i, i / 100.0, 'x', ARRAY[i, i, i]
FROM generate_series(1, 30000) i;

CREATE INDEX ON t USING range3d (a);
CREATE INDEX ON t USING range3d (a, b, point(a, b));
CREATE INDEX ON t USING range3d (p, a, b, c, d, a, b, c, d, name);
CREATE INDEX ON t USING range3d (p) INCLUDE (name);
CREATE INDEX ON t USING range3d (p) INCLUDE (q, q, q, q, q, q, q, q, q);
CREATE INDEX ON t USING range3d (p, b) WITH (guarantee = box);
CREATE INDEX ON t USING range3d (a, name);
CREATE INDEX ON t USING range3d (coordinates);
CREATE INDEX ON t USING range3d (a, b, d hashed_ops);
-- From PostgreSQL 17, a type's name comes with its schema here.
SELECT columns, replace(error_of('CREATE INDEX ON t USING range3d ' || columns), 'public.', '') AS error_of
FROM unnest(ARRAY['(p, q)', '(name, a, b)', '(a, (b > 0))', '(p, (name::json))', '(p, point(a, b))',
                  '(a int4_ops, b)', '(a DESC, b)', '(p NULLS FIRST)',
                  '(p) INCLUDE ("Price")']) columns;
CREATE UNIQUE INDEX ON t USING range3d (p);

-- Nothing is left behind, and no build is needed to refuse.
CREATE INDEX CONCURRENTLY ON t USING range3d (a, name);
SELECT count(*) AS indexes FROM pg_index WHERE indrelid = 't'::regclass;
CREATE TABLE parted (a int, b int, c int, d int, name text) PARTITION BY RANGE (a);
SELECT columns, error_of('CREATE INDEX ON parted USING range3d ' || columns)
FROM unnest(ARRAY['(a)', '(a, b) INCLUDE (name)', '(name)', '(a, lower(name))', '(a, b)']) columns;
SELECT error_of('ALTER TABLE parted ALTER b TYPE text');

-- The hinted forms work: a cast, and an array as a point.
CREATE INDEX casts ON t USING range3d (a, ("Price"::float8));
CREATE INDEX arrays ON t USING range3d ((coordinates::point3d));
SELECT compare_scans('SELECT b FROM t WHERE "Price"::float8 BETWEEN 1 AND 2', '{bitmap,index}'),
       compare_scans($$SELECT b FROM t WHERE coordinates::point3d <@ '(1,1,1),(9,9,9)'$$,
                     '{bitmap,index}');
DROP INDEX casts, arrays;

SELECT options, error_of(format('CREATE INDEX ON t USING range3d (p) WITH (%s)', options))
FROM unnest(ARRAY['depth = -1', 'depth = 5', 'depth = deep', 'fillfactor = 50']) options;

-- A new depth applies from the next merge.
CREATE INDEX t_idx ON t USING range3d (p) WITH (depth = 0);
SELECT pg_get_indexdef('t_idx'::regclass), layers FROM range3d_info('t_idx');
ALTER INDEX t_idx SET (depth = 9);
ALTER INDEX t_idx SET (depth = 1);
SELECT layers FROM range3d_info('t_idx');
SELECT range3d_compact('t_idx');
SELECT layers, compare_shapes('t') FROM range3d_info('t_idx');
ALTER INDEX t_idx RESET (depth);
REINDEX INDEX t_idx;
SELECT layers BETWEEN 3 AND 6 AS deeper FROM range3d_info('t_idx');

CREATE INDEX wide ON t USING range3d (p) INCLUDE (b);
SELECT error_of('ALTER INDEX wide SET (guarantee = dominance)');
ALTER INDEX wide SET (guarantee = none, depth = 1);
DROP INDEX wide;

SET range3d.background_merge = sometimes;

-- A change of type rebuilds the index, or is refused if the new type cannot be indexed.
DROP INDEX t_idx;
DELETE FROM t WHERE b > 1000;
CREATE INDEX t_idx ON t USING range3d (a, b);
ALTER TABLE t ALTER b TYPE float4;
SELECT compare_scans('SELECT a, b FROM t WHERE b < 10.5'), range3d_verify('t_idx', true);
SELECT error_of('ALTER TABLE t ALTER b TYPE text');

CALL clean_up();
