-- Comparisons between date, timestamp and timestamptz, which depend on the session's time zone.
\i test/sql/helpers.sql
SET datestyle = iso;

CREATE TABLE t (d date, ts timestamp, tz timestamptz);
CREATE INDEX ON t USING range3d (d, ts, tz);

-- Each operator between each column and the value. Returns the number of rows found in all.
CREATE FUNCTION compare_operators(value text, type text) RETURNS bigint LANGUAGE sql AS $$
    SELECT sum(compare_scans(format('SELECT * FROM t WHERE %s %s %L::%s', c, operator, value, type),
                             '{index only}'))
    FROM unnest('{d,ts,tz}'::text[]) c, unnest('{<,<=,=,>=,>}'::text[]) operator
$$;

CREATE FUNCTION compare_around(zone text, change timestamptz) RETURNS boolean
LANGUAGE plpgsql SET timezone = 'UTC' AS $$
DECLARE
    wall_clock timestamp := (change - interval '1 us') AT TIME ZONE zone + interval '1 us';
    rows bigint;
BEGIN
    TRUNCATE t;
    INSERT INTO t SELECT wall_clock + shift, wall_clock + shift, change + shift
    FROM (SELECT i * interval '30 min' FROM generate_series(-6, 6) i
          UNION SELECT i * interval '7 hours' FROM generate_series(-16, 16) i
          UNION VALUES (interval '1 us'), ('-1 us')) shifts (shift);
    PERFORM range3d_compact('t_d_ts_tz_idx'), set_config('timezone', zone, true);

    SELECT sum(compare_operators((wall_clock + shift)::text, 'timestamp') +
               compare_operators((change + shift) AT TIME ZONE 'UTC' || 'Z', 'timestamptz'))
    INTO rows FROM unnest('{-98:00, -0:30, -1 us, 0, 0:30, 1:00, 21:00}'::interval[]) shift;
    SELECT rows + sum(compare_operators((wall_clock::date + days)::text, 'date'))
    INTO rows FROM unnest('{-4,-1,0,1}'::int[]) days;
    SELECT rows + sum(compare_scans(format('SELECT * FROM t WHERE %s = ANY (%L::%s[])', c, list, type)))
    INTO rows FROM unnest('{d,ts,tz}'::text[]) c,
         (SELECT array_agg(ts)::text, 'timestamp' FROM t WHERE extract(minute FROM ts) = 0
          UNION ALL SELECT array_agg(tz AT TIME ZONE 'UTC' || 'Z')::text, 'timestamptz' FROM t
          WHERE extract(minute FROM tz) = 0) lists (list, type);
    RETURN rows > 0;
END
$$;

SELECT zone, what, compare_around(zone, change::timestamptz) AS found
FROM (VALUES ('America/New_York', '2024-03-10 07:00Z', 'skips an hour'),
             ('America/New_York', '2024-11-03 06:00Z', 'repeats an hour'),
             ('America/New_York', '2424-03-10 07:00Z', 'follows a rule, not a table'),
             ('America/New_York', '1883-11-18 17:00Z', 'leaves local mean time'),
             ('America/Sao_Paulo', '2018-11-04 03:00Z', 'skips midnight'),
             ('America/Havana', '2023-11-05 05:00Z', 'repeats midnight'),
             ('Australia/Lord_Howe', '2024-04-06 15:00Z', 'repeats half an hour'),
             ('Pacific/Apia', '2011-12-30 10:00Z', 'skips a day'),
             ('America/Juneau', '1867-10-19 00:31:13Z', 'repeats a day'),
             ('Asia/Kathmandu', '2000-01-01 00:00Z', 'has no change near'),
             ('<+167>-167', '2024-01-01 00:00Z', 'is as far east as a zone can be'),
             ('AAA100BBB-50,M3.2.0,M11.1.0', '2024-03-14 06:00Z', 'skips six days'))
     AS changes (zone, change, what);

-- Infinities, and the ends of each type's range, where a conversion overflows.
SET timezone = 'UTC';
TRUNCATE t;
CREATE TABLE ends AS SELECT unnest('{-infinity, 4714-11-24 BC, 4714-11-24 09:00 BC, 4714-11-27 BC,
    4714-12-01 BC, 4714-12-10 BC, 294276-12-15, 294276-12-26, 294276-12-31,
    294276-12-31 23:59:59.999999, infinity}'::timestamp[]) AS ts;
INSERT INTO t SELECT ts, ts, ts FROM ends;
INSERT INTO t (d) VALUES ('294277-01-01'), ('294277-01-02'), ('5874897-12-31');
CREATE TABLE literals AS
    SELECT d::text AS value, 'date' AS type FROM t
    UNION SELECT ts::text, 'timestamp' FROM ends UNION SELECT tz::text, 'timestamptz' FROM t;
CREATE FUNCTION compare_ends(zone text) RETURNS boolean LANGUAGE sql SET timezone = 'UTC' AS $$
    SELECT set_config('timezone', zone, true);
    SELECT sum(compare_operators(value, type)) > 0 FROM literals WHERE value IS NOT NULL
$$;
SELECT zone, compare_ends(zone) AS found
FROM unnest('{America/Los_Angeles,Asia/Tokyo,<+167>-167,<-167>+167}'::text[]) zone;

-- A plan that outlives a change of zone.
TRUNCATE t;
INSERT INTO t (tz) SELECT timestamptz '2024-06-01 00:00Z' + i * interval '1 hour'
FROM generate_series(0, 47) i;
SET enable_seqscan = off;
PREPARE first_day AS SELECT count(*) FROM t WHERE tz < date '2024-06-02';
EXECUTE first_day;
SET timezone = 'Asia/Tokyo';
EXECUTE first_day;

CALL clean_up();
