-- Row estimates for every shape of box on clustered data, from a sample of one row in ten.
\i test/sql/helpers.sql
\i test/sql/estimates.sql

-- A folded sheet, a strand, tight clusters, and planes at a few heights.
CREATE TEMP TABLE points AS
SELECT i, CASE i / 75000
    WHEN 0 THEN point3d(u, v, abs(u - 0.5) + v / 4 + w / 1000)
    WHEN 1 THEN point3d(u, u * u + v / 200, 1 - u + w / 200)
    WHEN 2 THEN point3d(pg_temp.noise(i % 23, 4) + u * u / 30, pg_temp.noise(i % 23, 5) + v / 30,
                        pg_temp.noise(i % 23, 6) + w / 30)
    ELSE point3d(u * u, v, floor(w * 200) / 200) END AS p
FROM generate_series(0, 299999) i, pg_temp.noise(i, 1) u, pg_temp.noise(i, 2) v, pg_temp.noise(i, 3) w;

-- This target makes ANALYZE read every row, so that p's share of them is the same in every run.
ALTER TABLE points ALTER i SET STATISTICS 1000;
ANALYZE points;

CREATE TEMP TABLE results AS
SELECT shape, (SELECT count(*) FROM points WHERE p <@ box) AS actual,
       pg_temp.estimate(format('SELECT * FROM points WHERE p <@ %L', box)) AS estimate
FROM (VALUES ('cube', 0.01, 0.01, 0.01), ('x slab', 0.0002, 9, 9), ('y slab', 9, 0.0002, 9),
             ('z slab', 9, 9, 0.0002), ('x rod', 9, 0.004, 0.004), ('y rod', 0.004, 9, 0.004),
             ('z rod', 0.004, 0.004, 9), ('section', 0.125, 0.125, 0.0005),
             ('large cube', 0.1, 0.1, 0.1)) shapes (shape, dx, dy, dz),
     (SELECT p FROM points WHERE i % 15001 = 7000) centers (center),
     bbox3d_expand(bbox3d(center, center), dx, dy, dz) box;

SELECT shape, count(*) AS boxes, percentile_disc(0.5) WITHIN GROUP (ORDER BY actual) AS median_rows,
       avg(((estimate + 10) / (actual + 10) BETWEEN 1 / 3.0 AND 3)::int) >= 0.9 AS nine_in_ten
FROM results GROUP BY shape ORDER BY shape COLLATE "C";

CALL clean_up();
