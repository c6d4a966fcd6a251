-- Every value survives text, both COPY formats and arrays, bit for bit.
SET extra_float_digits = -15;

-- Binary COPY turns arbitrary bytes into values. Text keeps no NaN's payload, so there is one NaN.
CREATE TEMP TABLE doubles AS
SELECT row_number() OVER () AS n, bits FROM (
    SELECT float8send(v) FROM unnest('{0,-0,NaN,Infinity,-Infinity,5e-324,-2.2250738585072014e-308,
                                       1.7976931348623157e308,0.1,1e23}'::float8[]) v
    UNION ALL
    SELECT decode(left(md5(i::text), 16), 'hex') FROM generate_series(1, 20000) i
    WHERE md5(i::text) !~ '^[7f]ff') s (bits);
CREATE TEMP TABLE bytes AS
SELECT n, a.bits || b.bits || c.bits AS p
FROM doubles a JOIN (SELECT n - 1 AS n, bits FROM doubles) b USING (n)
               JOIN (SELECT n - 2 AS n, bits FROM doubles) c USING (n);
CREATE TEMP TABLE original (n bigint, p point3d, b bbox3d);
\copy bytes TO 'results/type_round_trip.data' (FORMAT binary)
\copy original (n, p) FROM 'results/type_round_trip.data' (FORMAT binary)
SELECT count(*), count(*) FILTER (WHERE point3d_send(o.p) <> bytes.p) AS changed
FROM original o JOIN bytes USING (n);
UPDATE original o SET b = bbox3d(o.p, other.p) FROM original other
WHERE other.n = o.n + 5 AND o.n > 3;

CREATE TEMP TABLE copied (LIKE original);
CREATE TEMP VIEW comparison AS
SELECT count(c.p) AS points, count(c.b) AS boxes,
       count(*) FILTER (WHERE point3d_send(o.p) <> point3d_send(c.p)
                           OR bbox3d_send(o.b) <> bbox3d_send(c.b)) AS changed
FROM original o JOIN copied c USING (n);

\copy original TO 'results/type_round_trip.data'
\copy copied FROM 'results/type_round_trip.data'
TABLE comparison;

TRUNCATE copied;
\copy original TO 'results/type_round_trip.data' (FORMAT binary)
\copy copied FROM 'results/type_round_trip.data' (FORMAT binary)
TABLE comparison;

TRUNCATE copied;
INSERT INTO copied SELECT n, p::float8[], b::float8[] FROM original;
TABLE comparison;

-- The longest text.
SELECT bbox3d(p, p) FROM (SELECT point3d(v, v, v) FROM (VALUES (-2.2250738585072014e-308)) s (v)) s (p);

-- Binary input orders a box's corners, and refuses NaN and a wrong length.
\set VERBOSITY sqlstate
TRUNCATE copied;
\copy (SELECT point3d_send('4,2,6') || point3d_send('1,5,3')) TO 'results/type_round_trip.data' (FORMAT binary)
\copy copied (b) FROM 'results/type_round_trip.data' (FORMAT binary)
SELECT b FROM copied;
\copy copied (p) FROM 'results/type_round_trip.data' (FORMAT binary)
\copy (SELECT point3d_send('1,2,3') || point3d_send('4,NaN,6')) TO 'results/type_round_trip.data' (FORMAT binary)
\copy copied (b) FROM 'results/type_round_trip.data' (FORMAT binary)
\copy (SELECT point3d_send('1,2,3')) TO 'results/type_round_trip.data' (FORMAT binary)
\copy copied (b) FROM 'results/type_round_trip.data' (FORMAT binary)
