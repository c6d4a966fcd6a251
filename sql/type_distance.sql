-- Distances, and the box that stands for point3d_dwithin in an index.
\pset null NULL
SELECT p, p <-> '(0,0,0)' AS distance
FROM unnest('{"2,3,6","-0,0,0","0,1e300,0","0,0,5e-324","1.5e308,1.5e308,0","-inf,0,0",
              "0,NaN,inf"}'::point3d[]) p;

SELECT radius, point3d_dwithin('2,3,6', '0,0,0', radius) AS finite,
       point3d_dwithin('inf,0,0', '0,0,0', radius) AS infinite,
       point3d_dwithin('NaN,0,0', '0,0,0', radius) AS nan, point3d_dwithin_box('0,0,8', radius)
FROM unnest('{7,6.999999999999999,0,-1,Infinity,NaN,NULL}'::float8[]) radius;

-- Differences of these round, overflow and underflow.
CREATE TEMP TABLE edges AS
SELECT sign * v AS v FROM unnest('{1,-1}'::float8[]) sign, unnest('{0,5e-324,1e-310,1e-170,1e-17,0.1,
    0.2,0.3,0.30000000000000004,1,1.0000000000000002,9007199254740992,9007199254740994,1e170,
    1.7976931348623157e308,Infinity,NaN}'::float8[]) v;
CREATE TEMP TABLE points AS
SELECT unnest(ARRAY[point3d(v, 0, 0), point3d(0, v, 0), point3d(0, 0, v), point3d(v, v, v)]) AS p
FROM edges;

-- Radii include each pair's own distance, where a box has the least room.
SELECT count(*) FILTER (WHERE matches) AS matches,
       count(*) FILTER (WHERE matches <> (a.p <-> b.p <= r AND r <> 'NaN')) AS unlike_operator,
       count(*) FILTER (WHERE matches AND (a.p <@ point3d_dwithin_box(b.p, r)) IS NOT TRUE) AS lost,
       count(*) FILTER (WHERE matches <> point3d_dwithin(b.p, a.p, r)) AS asymmetric
FROM points a, points b, LATERAL (SELECT v FROM edges UNION ALL SELECT a.p <-> b.p) radii (r),
     point3d_dwithin(a.p, b.p, r) matches;

-- Other kinds of index are left alone.
CREATE INDEX ON points (p);
CREATE INDEX ON points USING hash (p);
EXPLAIN (COSTS OFF) SELECT * FROM points WHERE point3d_dwithin(p, '1,2,3', 1);
