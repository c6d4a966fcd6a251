-- On real pages, a dominance query reads at most 20 * (log_B^2 N + k / B) pages, with B = 340.
\i test/sql/helpers.sql

-- Uniform points around an empty octant. A query that grazes its walls finds a row or so in each
-- page along them.
CREATE UNLOGGED TABLE hollow WITH (autovacuum_enabled = off) AS
    SELECT p FROM (SELECT random_point() AS p FROM generate_series(1, 600000)) candidates
    WHERE NOT p <@ '(0.25,0.25,0.25),(1,1,1)' LIMIT 300000;
VACUUM ANALYZE hollow;

CREATE TABLE queries AS
    SELECT query, compare_scans(query, '{}') AS matches
    FROM (SELECT point3d(0.25 - 2 ^ -i, 0.25 - 2 ^ -i, 0.25 - 2 ^ -i) FROM generate_series(5, 14) i
          UNION ALL
          SELECT unnest(ARRAY[point3d(1 - 2 ^ -i, 0, 0), point3d(0, 1 - 2 ^ -i, 0),
                              point3d(0, 0, 1 - 2 ^ -i), point3d(0, 1 - 2 ^ -i * 20, 0.2)])
          FROM generate_series(8, 12, 2) i) corners (corner),
         format('SELECT p FROM hollow WHERE p <@ %L::bbox3d',
                bbox3d(corner, '(Inf,Inf,Inf)')) query;

CREATE FUNCTION worst_ratio() RETURNS numeric LANGUAGE sql AS $$
    SELECT max(index_pages('hollow_idx'::text::regclass, query) /
               (log(340, 300000) ^ 2 + matches / 340.0))
    FROM queries
$$;

CREATE INDEX hollow_idx ON hollow USING range3d (p) WITH (depth = 0);
SELECT worst_ratio() AS without_guarantee \gset
DROP INDEX hollow_idx;

-- Far less memory than the rows take, so the build spills.
SET maintenance_work_mem = '2MB';
CREATE INDEX hollow_idx ON hollow USING range3d (p) WITH (depth = 0, guarantee = dominance);
SELECT entries, guarantee FROM range3d_info('hollow_idx');
SELECT worst_ratio() <= 20 AS keeps_the_bound,
       worst_ratio() < 2 / 3.0 * :without_guarantee AS reads_less;
SELECT bool_and(compare_scans(query, '{index only}') = matches) AS exact FROM queries;
SELECT range3d_verify('hollow_idx');

-- Ordinary boxes keep to the layers.
CREATE UNLOGGED TABLE even WITH (autovacuum_enabled = off) AS
    SELECT random_point() AS p FROM generate_series(1, 50000);
CREATE UNLOGGED TABLE guaranteed WITH (autovacuum_enabled = off) AS TABLE even;
RESET maintenance_work_mem;
CREATE INDEX even_idx ON even USING range3d (p);
CREATE INDEX guaranteed_idx ON guaranteed USING range3d (p) WITH (guarantee = box);
SELECT shape, sum(index_pages('guaranteed_idx', format(query, 'guaranteed'))) <=
              1.3 * sum(index_pages('even_idx', format(query, 'even'))) AS reads_little_more
FROM unnest('{0.002,0.002,0.002,0.02,0.02,0.1}'::float8[]) share, shapes(share),
     format('SELECT p FROM %%s WHERE p <@ %L::bbox3d', random_box(dx, dy, dz)) query
GROUP BY shape ORDER BY shape;

CALL clean_up();
