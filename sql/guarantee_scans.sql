-- Each guarantee answers every box exactly, through the life of an index.
\i test/sql/helpers.sql

SET range3d.background_merge = off;
CREATE TABLE points (id integer, p point3d) WITH (autovacuum_enabled = off);
CREATE TABLE settings (setting text, position serial);
INSERT INTO settings VALUES ('dominance'), ('four_sided'), ('five_sided'), ('box');

-- Boxes of each setting's shape, boxes of no such shape, and distance order.
CREATE FUNCTION check_points() RETURNS bigint LANGUAGE sql AS $$
    SELECT compare_scans(format('SELECT p FROM points WHERE p <@ %L::bbox3d', box))
    FROM unnest('{"(0.9,0.8,0.1),(Inf,Inf,Inf)", "(0.995,-Inf,-Inf),(Inf,Inf,Inf)",
                  "(0.1,0.97,0.2),(Inf,Inf,0.7)", "(0.3,0.98,0.1),(0.8,Inf,0.9)",
                  "(0.1,0.49,0.1),(0.9,0.51,0.9)", "(0.4,0.4,0.4),(0.6,0.6,0.6)"}'::text[]) box;
    SELECT compare_order($q$SELECT p <-> '(0.5,0.5,0.5)' FROM points ORDER BY 1 LIMIT 50$q$,
                         '{index}');
    SELECT range3d_verify('points_idx'::text::regclass, true);
    SELECT compare_scans($q$SELECT p FROM points WHERE p <@ '(0,0,0),(Inf,Inf,Inf)'$q$, '{index}');
$$;

CREATE PROCEDURE add_points(count integer) LANGUAGE sql AS $$
    INSERT INTO points
    SELECT i, CASE WHEN i % 100 = 0 THEN point3d(random(), 'NaN', random())
                   WHEN i % 100 = 1 THEN NULL
                   WHEN i % 100 = 2 THEN point3d(0.5, 0.5, 'Infinity')
                   ELSE random_point() END
    FROM generate_series(1, count) i
$$;

CREATE VIEW runs AS
    SELECT string_agg(DISTINCT guarantee, ' ') AS guarantee, count(*) > 1 AS several,
           sum(dead_entries) > 0 AS any_dead
    FROM range3d_info('points_idx'::text::regclass) WHERE kind = 'run';

SELECT 'CALL add_points(20000)',
       format('CREATE INDEX points_idx ON points USING range3d (p) WITH (guarantee = %s)', setting),
       'SELECT check_points() AS built, * FROM runs',
       'CALL add_points(6000)',
       'DELETE FROM points WHERE id % 50 = 5',
       'VACUUM (INDEX_CLEANUP ON) points',
       'INSERT INTO points SELECT 0, point3d(-1, -1, -i) FROM generate_series(1, 1000) i',
       'SELECT check_points() AS changed, * FROM runs',
       $$DO 'BEGIN PERFORM range3d_compact(''points_idx''); END'$$,
       'SELECT check_points() AS compacted, * FROM runs',
       'DROP INDEX points_idx; TRUNCATE points'
FROM settings ORDER BY position \gexec

-- Plain columns, where NaN is above every number and NULL matches only a column left free.
CREATE TABLE plain AS
    SELECT CASE WHEN i % 50 <> 0 THEN (i * 7919) % 1000 END AS a,
           CASE WHEN i % 30 = 0 THEN 'NaN' WHEN i % 70 <> 0 THEN random() END AS b,
           date '2024-01-01' + i % 365 AS c
    FROM generate_series(1, 20000) i;
CREATE INDEX plain_idx ON plain USING range3d (a, b, c) WITH (guarantee = four_sided);
VACUUM ANALYZE plain;
SELECT condition, compare_scans('SELECT * FROM plain WHERE ' || condition) > 0 AS any_rows
FROM unnest(ARRAY[$$a >= 990 AND b > 0.5 AND c BETWEEN '2024-03-01' AND '2024-09-01'$$,
                  $$b >= 0.99 AND b <= 'Infinity'$$, $$b = 'NaN' AND a > 900$$,
                  $$a IS NULL AND b > 0.9$$, $$b IS NULL AND a IS NOT NULL$$,
                  $$c = '2024-05-05'$$, $$a BETWEEN 5 AND 9$$]) condition;
SELECT range3d_verify('plain_idx', true);

DROP INDEX plain_idx;
CREATE INDEX plain_idx ON plain USING range3d (a, b) WITH (guarantee = box);
SELECT compare_scans('SELECT a, b FROM plain WHERE a BETWEEN 100 AND 900 AND b BETWEEN 0.5 AND 0.51')
       > 0 AS any_rows, range3d_verify('plain_idx', true);

CALL clean_up();
