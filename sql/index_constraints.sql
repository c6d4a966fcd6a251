-- Exclusion constraints and row-level security, which call the index in ways of their own.
\i test/sql/helpers.sql

CREATE TABLE sites (p point3d, EXCLUDE USING range3d (p WITH =));
INSERT INTO sites SELECT point3d(i % 20, i / 20 % 20, i / 400) FROM generate_series(0, 5999) i;
INSERT INTO sites VALUES (NULL), (NULL), ('(NaN,0,0)');
SELECT value, error_of(format('INSERT INTO sites VALUES (%L)', value))
FROM unnest(ARRAY['(1,1,1)', '(19,19,14)', '(-0,0,0)', '(NaN,0,0)', '(0.5,0,0)']) value;
INSERT INTO sites VALUES ('(1,1,1)'), ('(50,1,1)'), ('(50,1,1)') ON CONFLICT DO NOTHING RETURNING p;
DELETE FROM sites WHERE p = '(1,1,1)';
INSERT INTO sites VALUES ('(1,1,1)');
UPDATE sites SET p = '(2,2,2)' WHERE p = '(1,1,1)';
SELECT compare_scans('SELECT p FROM sites WHERE p IS NOT NULL'), range3d_verify('sites_p_excl', true);

CREATE TABLE seats (hall int, day date, seat int2);
INSERT INTO seats VALUES (1, '2024-01-01', 1), (1, '2024-01-02', 1), (1, '2024-01-02', 1);
ALTER TABLE seats ADD EXCLUDE USING range3d (hall WITH =, day WITH =);
DELETE FROM seats WHERE day = '2024-01-02';
ALTER TABLE seats ADD EXCLUDE USING range3d (hall WITH =, day WITH =) DEFERRABLE INITIALLY DEFERRED;
BEGIN;
INSERT INTO seats VALUES (1, '2024-01-01', 2);
UPDATE seats SET hall = 2 WHERE seat = 1;
COMMIT;
SET datestyle = iso;
INSERT INTO seats VALUES (2, '2024-01-01', 3);
SELECT hall, seat FROM seats ORDER BY 1;

-- The operators are leakproof, so they may run before a policy and reach the index.
CREATE TABLE t AS SELECT i % 4 AS tenant, point3d(i % 100, i / 100, 0) AS p FROM generate_series(0, 9999) i;
CREATE INDEX ON t USING range3d (p);
ANALYZE t;
ALTER TABLE t ENABLE ROW LEVEL SECURITY;
CREATE POLICY own_rows ON t USING (tenant = 1);
CREATE ROLE regress_range3d_tenant;
GRANT SELECT ON t TO regress_range3d_tenant;
SET ROLE regress_range3d_tenant;
SELECT condition, compare_scans('SELECT * FROM t WHERE ' || condition, '{bitmap,index}', true) AS rows,
       uses_index('SELECT * FROM t WHERE ' || condition)
FROM unnest(ARRAY[$$p <@ '(0,0,0),(7,2,0)'$$, $$p = '(2,0,0)'$$,
                  $$point3d_dwithin(p, '(1,1,0)', 1)$$]) condition;
SELECT compare_order($$SELECT tenant, p <-> '(0,0,0)' FROM t ORDER BY 2 LIMIT 20$$, '{index}', true);
RESET ROLE;

CALL clean_up();
DROP ROLE regress_range3d_tenant;
