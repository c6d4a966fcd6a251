-- Constructors, casts, operators on boxes, and extents.
\pset null NULL
SELECT p, point3d_x(p), point3d_y(p), point3d_z(p), p::float8[] AS array FROM point3d(1, 2, 3) p;
SELECT b, bbox3d_min(b), bbox3d_max(b), b::float8[] AS array FROM bbox3d('4,2,6', '1,5,3') b;
SELECT bbox3d('1,2,3', '4,5,NaN');
\echo :SQLSTATE

SELECT '{1,2,3}'::float8[]::point3d, point3d(ARRAY[1, 2.5, 3]), '[0:2]={1,2,3}'::float8[]::point3d;
SELECT '{4,5,6,1,2,3}'::float8[]::bbox3d, bbox3d(ARRAY[[1, 2, 3], [4, 5, 6]]);
SELECT point3d(ARRAY[1, 2]);
\echo :SQLSTATE
SELECT point3d('{}'::float8[]);
SELECT point3d(ARRAY[1, NULL, 3]);
\echo :SQLSTATE
SELECT bbox3d(ARRAY[[1, 2], [3, 4], [5, 6]]);
\echo :SQLSTATE
SELECT bbox3d('{1,2,3,4,5,NaN}'::float8[]);

-- Boxes are closed, comparisons exact, and NaN lies in no box. Untyped literals resolve.
SELECT p, p <@ '(0,0,0),(1,1,Infinity)' AS inside, '(0,0,0),(1,1,Infinity)' @> p AS contains,
       p <@ '(-inf,-inf,-inf),(inf,inf,inf)' AS anywhere
FROM unnest('{"0,0,0","-0,1,inf","1.0000000000000002,0,0","0,-5e-324,0","0,0,-inf","NaN,0,0",
              "0,NaN,0","0,0,NaN"}'::point3d[]) p;

SELECT b, b && '(0,0,0),(2,2,2)' AS overlaps, b <@ '(0,0,0),(2,2,2)' AS inside,
       b @> '(0,0,0),(2,2,2)' AS contains
FROM unnest('{"0 0 0,2 2 2","1 1 1,1 1 1","-1 -1 -1,3 3 inf","2 2 2,3 3 3","1 1 1,1 3 1",
              "3 0 0,4 2 2","0 -2 0,2 -1 2","0 0 3,2 2 4"}'::bbox3d[]) b;

SELECT margin, bbox3d_expand('(0,0,0),(2,4,Infinity)', margin)
FROM unnest('{1,0,-1,-1.5,Infinity,-Infinity}'::float8[]) margin;
SELECT bbox3d_expand('(0,0,0),(0,0,0)', 1, 2, 3), bbox3d_expand('(inf,0,1e308),(inf,0,1e308)', 'inf', 0, 1e308);
SELECT bbox3d_expand('(0,0,0),(1,1,1)', 'NaN');
\echo :SQLSTATE
SELECT bbox3d_union('(0,0,5),(1,1,6)', '(-1,0,0),(0,2,1)');

-- An extent skips NULL and NaN, and a window's earlier results stay as they were.
SELECT p, bbox3d_extent(p) OVER (ORDER BY n)
FROM unnest('{NULL,"NaN,9,9","1,2,3",NULL,"0,5,3","9,NaN,9","-0,2,inf"}'::point3d[])
     WITH ORDINALITY s (p, n);
SELECT b, bbox3d_extent(b) OVER (ORDER BY n)
FROM unnest('{NULL,"0 0 0,1 1 1","2 2 2,3 3 3"}'::bbox3d[]) WITH ORDINALITY s (b, n);
SELECT bbox3d_extent(point3d(1, 2, 3)) WHERE false;

CREATE TABLE extent_points WITH (parallel_workers = 2) AS
SELECT point3d(i, -i, i % 7) AS p FROM generate_series(1, 20000) i;
SET parallel_setup_cost = 0;
SET parallel_tuple_cost = 0;
EXPLAIN (COSTS OFF) SELECT bbox3d_extent(p), bbox3d_extent(bbox3d(p, '0,0,0')) FROM extent_points;
SELECT bbox3d_extent(p), bbox3d_extent(bbox3d(p, '0,0,0')) FROM extent_points;
DROP TABLE extent_points;

-- The extension's objects that lack a comment, and the types' functions that workers cannot run.
SELECT pg_describe_object(classid, objid, 0) FROM pg_depend d
WHERE refobjid = (SELECT oid FROM pg_extension WHERE extname = 'range3d') AND deptype = 'e'
  AND pg_describe_object(classid, objid, 0) ~ '(point|bbox)3d(?!(_region)?\[)'
  AND pg_describe_object(classid, objid, 0) !~ 'access method range3d'
  AND NOT EXISTS (SELECT FROM pg_description WHERE (classoid, objoid) = (d.classid, d.objid));
SELECT proname FROM pg_proc WHERE proname ~ '^(point|bbox)3d' AND proparallel <> 's';
