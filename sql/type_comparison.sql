-- Order, equality and hashing agree with float8's, taken coordinate by coordinate.
CREATE TEMP TABLE points AS
WITH v (v) AS (SELECT unnest('{-Infinity,-0,0,1,NaN}'::float8[]) UNION ALL SELECT -'NaN'::float8)
SELECT point3d(x.v, y.v, z.v) AS v, ARRAY[x.v, y.v, z.v] AS a FROM v x, v y, v z;
CREATE TEMP TABLE boxes AS
WITH p AS (SELECT v FROM points WHERE v <@ '(-0,-inf,0),(1,0,1)')
SELECT bbox3d(p.v, q.v) AS v, bbox3d(p.v, q.v)::float8[] AS a FROM p, p q;

SELECT count(*) AS pairs, count(*) FILTER (WHERE
       (l.v < r.v, l.v <= r.v, l.v = r.v, l.v <> r.v, l.v >= r.v, l.v > r.v, point3d_cmp(l.v, r.v))
    <> (l.a < r.a, l.a <= r.a, l.a = r.a, l.a <> r.a, l.a >= r.a, l.a > r.a, btarraycmp(l.a, r.a))
    ) AS wrong
FROM points l, points r;
SELECT count(*) AS pairs, count(*) FILTER (WHERE
       (l.v < r.v, l.v <= r.v, l.v = r.v, l.v <> r.v, l.v >= r.v, l.v > r.v, bbox3d_cmp(l.v, r.v))
    <> (l.a < r.a, l.a <= r.a, l.a = r.a, l.a <> r.a, l.a >= r.a, l.a > r.a, btarraycmp(l.a, r.a))
    ) AS wrong
FROM boxes l, boxes r;

SELECT count(DISTINCT a) AS arrays, count(DISTINCT v) AS points,
       count(DISTINCT point3d_hash(v)) AS hashes,
       count(DISTINCT point3d_hash_extended(v, 7)) AS extended,
       bool_and(point3d_hash(v)::bit(32) = point3d_hash_extended(v, 0)::bit(32)) AS seed_0,
       bool_and(point3d_hash_extended(v, 0) <> point3d_hash_extended(v, 7)) AS seed_matters
FROM points;
SELECT count(DISTINCT a) AS arrays, count(DISTINCT v) AS boxes,
       count(DISTINCT bbox3d_hash(v)) AS hashes,
       count(DISTINCT bbox3d_hash_extended(v, 7)) AS extended,
       bool_and(bbox3d_hash(v)::bit(32) = bbox3d_hash_extended(v, 0)::bit(32)) AS seed_0
FROM boxes;

-- Each join finds (1 + 4 + 1 + 4)^3 pairs.
SET enable_nestloop = off;
SET enable_mergejoin = off;
EXPLAIN (COSTS OFF) SELECT count(*) FROM points l JOIN points r USING (v);
SELECT count(*) FROM points l JOIN points r USING (v);
RESET enable_mergejoin;
SET enable_hashjoin = off;
EXPLAIN (COSTS OFF) SELECT count(*) FROM points l JOIN points r USING (v);
SELECT count(*) FROM points l JOIN points r USING (v);

CREATE TEMP TABLE hashed (v point3d) PARTITION BY HASH (v);
CREATE TEMP TABLE hashed_0 PARTITION OF hashed FOR VALUES WITH (MODULUS 2, REMAINDER 0);
CREATE TEMP TABLE hashed_1 PARTITION OF hashed FOR VALUES WITH (MODULUS 2, REMAINDER 1);
INSERT INTO hashed SELECT v FROM points;
SELECT count(*) FROM hashed WHERE v = '(0,NaN,-0)';

SELECT opcname, amname, amvalidate(c.oid) FROM pg_opclass c JOIN pg_am am ON am.oid = opcmethod
WHERE opcname IN ('point3d_ops', 'bbox3d_ops') AND amname IN ('btree', 'hash') ORDER BY 1, 2;
