-- Through inserts, deletes and VACUUM, an index with a guarantee keeps three runs, a query reads
-- at most 40 * (log_B^2 N + k / B) pages, and an update writes no more than the paper allows.
\i test/sql/helpers.sql

-- The table is temporary so that no other session's snapshot can keep VACUUM from removing rows.
SET temp_buffers = '256MB';
CREATE TEMP TABLE points (id serial, p point3d);
CREATE TEMP TABLE written (run bigint PRIMARY KEY, pages bigint);
CREATE TEMP VIEW runs AS SELECT * FROM range3d_info('points_idx'::text::regclass);

-- A box from `low` on every axis, which has an upper side where the setting allows one.
CREATE FUNCTION box_for(setting text, low float8, high float8) RETURNS bbox3d RETURN bbox3d(
    point3d(low, low, low),
    point3d(CASE WHEN setting IN ('five_sided', 'box') THEN high ELSE 'Inf' END,
            CASE WHEN setting = 'box' THEN high ELSE 'Inf' END,
            CASE WHEN setting <> 'dominance' THEN high ELSE 'Inf' END));

-- Around a hollow, with a row or so in each page along the walls of a box that grazes them.
CREATE PROCEDURE add_points(setting text, count int) LANGUAGE sql AS $$
    INSERT INTO points (p)
    SELECT p FROM (SELECT random_point() AS p FROM generate_series(1, 3 * count)) candidates
    WHERE NOT p <@ box_for(setting, 0.25, 0.75) LIMIT count;
    INSERT INTO written SELECT run, pages FROM runs WHERE kind = 'run' ON CONFLICT DO NOTHING;
$$;

-- A sweep may write every page.
CREATE PROCEDURE count_sweep() LANGUAGE sql AS $$
    INSERT INTO written SELECT -nextval('points_id_seq'), sum(pages) FROM runs;
$$;

CREATE FUNCTION worst_reads(setting text, margins float8[]) RETURNS numeric LANGUAGE sql AS $$
    SELECT max(index_pages('points_idx'::text::regclass, query) /
               (log(340, rows) ^ 2 + compare_scans(query, '{bitmap}') / 340.0))
    FROM unnest(margins) margin, (SELECT count(*) FROM points) n (rows),
         format('SELECT p FROM points WHERE p <@ %L::bbox3d',
                box_for(setting, 0.25 - margin, 0.75 + margin)) query
$$;

CREATE TEMP TABLE steps (setting text, runs bigint, dead numeric, reads numeric,
                         writes_over_formula numeric);

-- Each insert also writes a page of the buffer.
CREATE PROCEDURE note_step(setting text, margins float8[] DEFAULT '{0,0.0002,0.002}')
LANGUAGE sql AS $$
    INSERT INTO written SELECT run, pages FROM runs WHERE kind = 'run' ON CONFLICT DO NOTHING;
    INSERT INTO steps
    SELECT setting, (SELECT count(*) FROM runs WHERE kind = 'run'),
           (SELECT max(dead_entries) FROM runs), worst_reads(setting, margins),
           (1 + (SELECT coalesce(sum(pages), 0) FROM written) / max(id)) /
           CASE setting WHEN 'dominance' THEN log(340, count(*)) ^ 2
                        WHEN 'four_sided' THEN log(2, count(*)) * log(340, count(*))
                        WHEN 'five_sided' THEN log(2, count(*)) ^ 2
                        ELSE log(2, count(*)) ^ 3 END
    FROM points
$$;

-- The last deletes widen the hollow, and the boxes after them lie in that region.
CREATE VIEW script (setting, position, statement) AS
    WITH settings (setting, last) AS (
        VALUES ('dominance', 20), ('four_sided', 12), ('five_sided', 12), ('box', 12))
    SELECT setting, ARRAY[step, number], replace(statement, '$1', quote_literal(setting))
    FROM settings, generate_series(0, last + 1) step, unnest(CASE
        WHEN step = 0 THEN ARRAY[
            'DROP INDEX IF EXISTS points_idx; TRUNCATE points, written RESTART IDENTITY',
            'CREATE INDEX points_idx ON points USING range3d (p) WITH (guarantee = $1)']
        WHEN step > last THEN ARRAY[
            'DELETE FROM points WHERE p <@ box_for($1, 0.21, 0.79)',
            'CALL count_sweep()', 'VACUUM points', $$CALL note_step($1, '{0.02,0.04,0.0402}')$$]
        WHEN step % 5 = 0 THEN ARRAY[
            'CALL add_points($1, 4000)', 'DELETE FROM points WHERE random() < 0.02',
            'CALL note_step($1)', 'CALL count_sweep()', 'VACUUM points', 'CALL note_step($1)']
        ELSE ARRAY['CALL add_points($1, 4000)', 'CALL note_step($1)']
    END) WITH ORDINALITY statements (statement, number);

SET client_min_messages = warning;
\set ECHO none
SELECT statement FROM script ORDER BY setting, position \gexec
\set ECHO all

SELECT setting, count(*) AS steps, max(runs) AS most_runs, max(reads) <= 40 AS reads_keep_the_bound,
       max(dead) <= 1200 AS few_dead_stay, max(writes_over_formula) <= 1 AS writes_keep_the_formula
FROM steps GROUP BY setting ORDER BY setting;

CALL clean_up();
