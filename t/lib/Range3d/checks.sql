-- For tables of (id, p) whose index is named TABLE_idx.

CREATE FUNCTION random_point() RETURNS point3d
    RETURN point3d(1000 * random(), 1000 * random(), 1000 * random());

CREATE FUNCTION add_points(tab regclass, n bigint) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format('INSERT INTO %s (p) SELECT random_point() FROM generate_series(1, %s)', tab, n);
END $$;

CREATE FUNCTION everywhere() RETURNS bbox3d
    RETURN '(-Infinity,-Infinity,-Infinity),(Infinity,Infinity,Infinity)'::bbox3d;

-- Between them these shapes read every layer.
CREATE VIEW boxes (box) AS VALUES
    (everywhere()), ('(400,400,400),(600,600,600)'),
    ('(500,0,0),(510,1000,1000)'), ('(0,500,0),(1000,510,1000)'), ('(0,0,500),(1000,1000,510)'),
    ('(0,300,300),(1000,360,360)'), ('(300,0,300),(360,1000,360)'), ('(300,300,0),(360,360,1000)'),
    ('(250,250,700),(750,750,730)'), ('(100,980,100),(900,Infinity,900)');

-- Returns a query for the box's points, and sets the planner, until the transaction ends, to run
-- it as a sequential, bitmap, plain, index-only or distance scan. Raises if it would not.
CREATE FUNCTION scan_query(tab regclass, kind text, box bbox3d, condition text DEFAULT 'true')
RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    command text := format('SELECT p FROM %s WHERE p <@ %L::bbox3d AND %s', tab, box, condition);
    node text := CASE kind
        WHEN 'sequential' THEN format('Seq Scan on %s', tab)
        WHEN 'bitmap' THEN format('Bitmap Index Scan on %s_idx ', tab)
        WHEN 'plain' THEN format('Index Scan using %s_idx ', tab)
        WHEN 'index-only' THEN format('Index Only Scan using %s_idx ', tab)
        WHEN 'distance' THEN format('Index Only Scan using %s_idx .*Order By', tab) END;
    plan text := '';
    line text;
BEGIN
    PERFORM set_config('enable_seqscan', (kind = 'sequential')::text, true),
            set_config('enable_bitmapscan', (kind = 'bitmap')::text, true),
            set_config('enable_indexscan', (kind NOT IN ('sequential', 'bitmap'))::text, true),
            set_config('enable_indexonlyscan', (kind IN ('index-only', 'distance'))::text, true),
            set_config('enable_sort', (kind <> 'distance')::text, true),
            set_config('max_parallel_workers_per_gather', '0', true);
    IF kind = 'distance' THEN
        command := command || ' ORDER BY p <-> point3d(500, 500, 500)';
    END IF;
    FOR line IN EXECUTE 'EXPLAIN ' || command LOOP
        plan := plan || line;
    END LOOP;
    ASSERT plan ~ node, format('not a %s scan: %s', kind, plan);
    RETURN command;
END $$;

-- The number of points and a hash that ignores their order.
CREATE FUNCTION scan_digest(tab regclass, kind text, box bbox3d, condition text DEFAULT 'true')
RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    digest text;
    is_ordered boolean;
BEGIN
    EXECUTE format($sql$
        SELECT count(*) || ' rows, hash ' || coalesce(sum(point3d_hash(p)), 0), bool_and(in_order)
        FROM (SELECT p, %s AS in_order FROM (%s OFFSET 0) scan) checked$sql$,
        CASE kind WHEN 'distance'
            THEN 'p <-> point3d(500, 500, 500) >= lag(p) OVER () <-> point3d(500, 500, 500)'
            ELSE 'true' END,
        scan_query(tab, kind, box, condition)) INTO digest, is_ordered;
    ASSERT is_ordered IS NOT FALSE, format('distance scan of %s is out of order', box);
    RETURN digest;
END $$;

-- Beside writers, this needs REPEATABLE READ.
CREATE PROCEDURE check_scans(
    tab regclass, box bbox3d, kinds text[] DEFAULT '{bitmap,plain,index-only,distance}'
) LANGUAGE plpgsql AS $$
DECLARE
    -- On the filter and the included column that an index has if it is wide.
    condition text := (SELECT CASE WHEN indnatts > 1 THEN 'id % 7 < 5 AND id % 3 > 0' ELSE 'true' END
                       FROM pg_index WHERE indexrelid = format('%s_idx', tab)::regclass);
    expected text := scan_digest(tab, 'sequential', box, condition);
    actual text;
    kind text;
BEGIN
    FOREACH kind IN ARRAY kinds LOOP
        actual := scan_digest(tab, kind, box, condition);
        ASSERT actual = expected,
            format('%s scan of %s gave %s instead of %s', kind, box, actual, expected);
    END LOOP;
END $$;

CREATE PROCEDURE check_index(tab regclass) LANGUAGE plpgsql AS $$
DECLARE
    shape bbox3d;
BEGIN
    FOR shape IN SELECT box FROM boxes LOOP
        CALL check_scans(tab, shape);
    END LOOP;
    PERFORM range3d_verify(format('%s_idx', tab)::regclass, true);
END $$;

-- Declares a cursor named after the kind of scan.
CREATE PROCEDURE open_scan(tab regclass, kind text, box bbox3d) LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format('DECLARE %I NO SCROLL CURSOR FOR %s', kind, scan_query(tab, kind, box));
END $$;
