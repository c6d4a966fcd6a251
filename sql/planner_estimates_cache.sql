-- A backend unpacks each compressed sample once, however many there are, and frees it with its
-- statistics.
\i test/sql/helpers.sql

-- The axis with few values makes the sample compress.
CREATE TABLE voxels AS
    SELECT point3d(floor(random() * 1000), floor(random() * 1000), floor(random() * random() * 6)) AS p
    FROM generate_series(1, 30000);
ANALYZE voxels;

-- Copying the statistics is much quicker than analyzing 200 columns.
SELECT format('CREATE TABLE wide (%s)', string_agg(format('p%s point3d', i), ', ')) AS create_wide,
       format('EXPLAIN SELECT FROM wide WHERE %s',
              string_agg(format($$p%s <@ '(0,0,0),(50,50,1)'$$, i), ' AND ')) AS plan_wide
FROM generate_series(1, 200) i \gset
:create_wide;
INSERT INTO pg_statistic
SELECT 'wide'::regclass, i, stainherit, stanullfrac, stawidth, stadistinct,
       stakind1, stakind2, stakind3, stakind4, stakind5, staop1, staop2, staop3, staop4, staop5,
       stacoll1, stacoll2, stacoll3, stacoll4, stacoll5,
       stanumbers1, stanumbers2, stanumbers3, stanumbers4, stanumbers5,
       stavalues1, stavalues2, stavalues3, stavalues4, stavalues5
FROM pg_statistic, generate_series(1, 200) i WHERE starelid = 'voxels'::regclass;

CREATE VIEW unpacked AS SELECT round(total_bytes / 1e6) AS megabytes
    FROM pg_backend_memory_contexts WHERE name = 'range3d statistics';
SELECT run_with('sequential', :'plan_wide') LIKE 'Seq Scan%' AS planned;
SELECT megabytes > 38 AS holds_all FROM unpacked;
DROP TABLE wide;
SELECT run_with('sequential', $$EXPLAIN SELECT FROM voxels WHERE p <@ '(0,0,0),(50,50,1)'$$)
       LIKE 'Seq Scan%' AS planned;
SELECT megabytes FROM unpacked;

CALL clean_up();
