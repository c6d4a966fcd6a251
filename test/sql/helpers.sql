\set caller_echo :ECHO \set ECHO none
-- Helpers for the index tests, which start with "\i test/sql/helpers.sql" and end with
-- "CALL clean_up()". Whatever a test creates in between goes into a schema that clean_up() drops.
--
-- A scan kind is 'sequential', 'bitmap', 'index' or 'index only'.

CREATE SCHEMA test;
GRANT USAGE ON SCHEMA test TO PUBLIC;
SET search_path = test, public;
SET range3d.background_merge = off;
SET jit = off;
SET max_parallel_workers_per_gather = 0;

CREATE PROCEDURE clean_up() SET client_min_messages = warning LANGUAGE sql AS
    'DISCARD TEMP; DROP SCHEMA test CASCADE';

-- The first value that a statement returns, with the planner steered to one kind of scan.
CREATE FUNCTION run_with(kind text, statement text, OUT result text) LANGUAGE plpgsql
    -- Naming the settings here confines the changes to this call.
    SET enable_seqscan = on SET enable_bitmapscan = on
    SET enable_indexscan = on SET enable_indexonlyscan = on
    SET enable_sort = off SET enable_incremental_sort = off
    -- Only index entries cost anything, so the plan that gives the index most conditions wins.
    SET seq_page_cost = 0 SET random_page_cost = 0 SET cpu_tuple_cost = 0 SET cpu_operator_cost = 0
AS $$
BEGIN
    PERFORM set_config('enable_seqscan', (kind = 'sequential')::text, true),
            set_config('enable_bitmapscan', (kind = 'bitmap')::text, true),
            set_config('enable_indexscan', (kind LIKE 'index%')::text, true),
            set_config('enable_indexonlyscan', (kind = 'index only')::text, true);
    EXECUTE statement INTO result;
END
$$;

CREATE FUNCTION plan_nodes(plan jsonb) RETURNS SETOF jsonb LANGUAGE sql AS $$
    SELECT jsonb_path_query(plan, 'strict $.** ? (exists(@."Node Type"))')
$$;

CREATE VIEW range3d_indexes AS
    SELECT i.relname AS index_name, t.relname AS table_name
    FROM pg_index JOIN pg_class i ON i.oid = indexrelid JOIN pg_class t ON t.oid = indrelid
    WHERE i.relam = (SELECT oid FROM pg_am WHERE amname = 'range3d');
GRANT SELECT ON range3d_indexes TO PUBLIC;

-- Raises unless a range3d index serves the query in the given way. No other node may sort its
-- rows, or, unless allowed to, filter them.
CREATE PROCEDURE require_plan(kind text, query text, may_filter boolean) LANGUAGE plpgsql AS $$
DECLARE
    plan jsonb := run_with(kind, 'EXPLAIN (FORMAT JSON, COSTS OFF) ' || query);
    wanted text := CASE kind WHEN 'bitmap' THEN 'Bitmap Index' ELSE initcap(kind) END || ' Scan';
    node jsonb;
    is_used boolean := false;
BEGIN
    FOR node IN SELECT plan_nodes(plan) LOOP
        IF node->>'Node Type' = wanted THEN
            is_used := is_used OR
                       EXISTS (SELECT FROM range3d_indexes WHERE index_name = node->>'Index Name');
        END IF;
        IF node->>'Node Type' LIKE '%Sort' OR
           (NOT may_filter AND node ?| '{Filter,Join Filter}') OR
           (node->>'Node Type' = 'Seq Scan' AND
            EXISTS (SELECT FROM range3d_indexes WHERE table_name = node->>'Relation Name')) THEN
            RAISE 'the % scan leaves work to another node: %', kind, query USING DETAIL = node;
        END IF;
    END LOOP;
    IF NOT is_used THEN
        RAISE 'no % scan of a range3d index: %', kind, query USING DETAIL = plan;
    END IF;
END
$$;

-- `summary` reduces the query's rows to their count, a space and a digest.
CREATE FUNCTION compare_summaries(query text, summary text, kinds text[], may_filter boolean)
RETURNS bigint LANGUAGE plpgsql AS $$
DECLARE
    expected text := run_with('sequential', summary);
    actual text;
    kind text;
BEGIN
    IF EXISTS (SELECT FROM plan_nodes(run_with('sequential', 'EXPLAIN (FORMAT JSON) ' || summary)::jsonb) node
               JOIN range3d_indexes ON index_name = node->>'Index Name') THEN
        RAISE 'the sequential scan uses a range3d index: %', query;
    END IF;
    FOREACH kind IN ARRAY kinds LOOP
        CALL require_plan(kind, summary, may_filter);
        actual := run_with(kind, summary);
        IF actual <> expected THEN
            RAISE 'the % scan differs from a sequential scan: %', kind, query
                USING DETAIL = format('It gave %s instead of %s.', actual, expected);
        END IF;
    END LOOP;
    RETURN split_part(expected, ' ', 1);
END
$$;

-- Raises unless each kind of scan returns the rows of a sequential scan: bit for bit, each as
-- often, in any order. Returns their number.
CREATE FUNCTION compare_scans(query text, kinds text[] DEFAULT '{bitmap,index,index only}',
                              may_filter boolean DEFAULT false)
RETURNS bigint LANGUAGE sql AS $$
    SELECT compare_summaries(query, format(
        $q$SELECT concat(count(*), ' ',
                         sum(hashtextextended(encode(record_send(q), 'base64') COLLATE "C", 0)))
           FROM (%s) q$q$, query), kinds, may_filter)
$$;

-- Likewise, in the same order. Ties may come in any order, so select only what is sorted by.
CREATE FUNCTION compare_order(query text, kinds text[] DEFAULT '{index,index only}',
                              may_filter boolean DEFAULT false)
RETURNS bigint LANGUAGE sql AS $$
    SELECT compare_summaries(query, format(
        $q$SELECT concat(count(*), ' ', md5(string_agg(q::text, ''))) FROM (%s) q$q$, query),
        kinds, may_filter)
$$;

-- The reads of index pages that executing a query takes, without those of planning it.
CREATE FUNCTION index_pages(index regclass, query text, kind text DEFAULT 'bitmap')
RETURNS bigint LANGUAGE plpgsql AS $$
DECLARE
    at_start bigint;
    planned bigint;
BEGIN
    CALL require_plan(kind, query, true);
    at_start := pg_stat_get_xact_blocks_fetched(index);
    PERFORM run_with(kind, 'EXPLAIN ' || query);
    planned := pg_stat_get_xact_blocks_fetched(index);
    PERFORM run_with(kind, 'EXPLAIN (ANALYZE, TIMING OFF) ' || query);
    RETURN pg_stat_get_xact_blocks_fetched(index) - planned - (planned - at_start);
END
$$;

CREATE FUNCTION plan_of(query text, option text DEFAULT 'COSTS', OUT plan jsonb) LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format('EXPLAIN (FORMAT JSON, %s) %s', option, query) INTO plan;
END
$$;

-- Whether the planner, left to itself, uses a range3d index.
CREATE FUNCTION uses_index(query text) RETURNS boolean LANGUAGE sql AS $$
    SELECT EXISTS (SELECT FROM plan_nodes(plan_of(query)) node
                   JOIN range3d_indexes ON index_name = node->>'Index Name')
$$;

-- The SQLSTATE and message that a statement fails with.
CREATE FUNCTION error_of(statement text) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE statement;
    RETURN 'no error';
EXCEPTION WHEN OTHERS THEN
    RETURN SQLSTATE || ': ' || SQLERRM;
END
$$;

CREATE FUNCTION random_point() RETURNS point3d LANGUAGE sql AS
    'SELECT point3d(random(), random(), random())';

-- A box with the given sides, somewhere in the unit cube.
CREATE FUNCTION random_box(dx float8, dy float8, dz float8) RETURNS bbox3d LANGUAGE plpgsql AS $$
DECLARE
    x float8 := random() * (1 - dx);
    y float8 := random() * (1 - dy);
    z float8 := random() * (1 - dz);
BEGIN
    RETURN bbox3d(point3d(x, y, z), point3d(x + dx, y + dy, z + dz));
END
$$;

-- The sides of each shape of box that takes up a share of the unit cube.
CREATE FUNCTION shapes(share float8) RETURNS TABLE (shape text, dx float8, dy float8, dz float8)
LANGUAGE sql AS $$
    VALUES ('cube', cbrt(share), cbrt(share), cbrt(share)),
           ('x slab', share, 1, 1), ('y slab', 1, share, 1), ('z slab', 1, 1, share),
           ('x rod', 1, sqrt(share), sqrt(share)), ('y rod', sqrt(share), 1, sqrt(share)),
           ('z rod', sqrt(share), sqrt(share), 1), ('section', 0.25, 0.25, least(1, 16 * share))
$$;

-- compare_scans() for boxes of every shape and two sizes, over a column p that fills the unit
-- cube, and for all of space. Returns the number of rows in the latter.
CREATE FUNCTION compare_shapes(source regclass) RETURNS bigint LANGUAGE sql AS $$
    SELECT compare_scans(format('SELECT p FROM %s WHERE p <@ %L::bbox3d',
                                source, random_box(dx, dy, dz)))
    FROM unnest('{0.002,0.05}'::float8[]) share, shapes(share);
    SELECT compare_scans(format('SELECT p FROM %s WHERE p <@ %L::bbox3d',
                                source, '(-Inf,-Inf,-Inf),(Inf,Inf,Inf)'), '{index only}');
$$;

DO 'BEGIN PERFORM setseed(0.5); END';
\set ECHO :caller_echo
