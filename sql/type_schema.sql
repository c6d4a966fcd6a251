-- The types work from any schema, also beside cube's operators of the same names.
BEGIN;
CREATE SCHEMA elsewhere;
ALTER EXTENSION range3d SET SCHEMA elsewhere;
CREATE TABLE points AS SELECT elsewhere.point3d(i, i, i) AS p FROM generate_series(1, 1000) i;
ANALYZE points;
SELECT count(*) FROM points WHERE elsewhere.point3d_dwithin(p, '(5,5,5)', 2);

CREATE EXTENSION cube SCHEMA elsewhere;
SET LOCAL search_path = public, elsewhere;
SELECT p, p <-> '(0,0,1)' AS distance FROM points
WHERE p <@ '(0,0,0),(1,1,Infinity)' AND p = '(1,1,1)';
SELECT '(4,5,6),(1,2,3)'::cube::text::bbox3d, '(1,2,3)'::cube::text::point3d;
ROLLBACK;
