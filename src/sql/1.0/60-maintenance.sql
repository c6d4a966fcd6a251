
-- These are parallel restricted or unsafe because the index may be temporary.
CREATE FUNCTION range3d_info(
    index regclass,
    OUT run bigint, OUT kind text, OUT entries bigint, OUT dead_entries bigint, OUT layers integer,
    OUT pages bigint, OUT guarantee text
) RETURNS SETOF record
    AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE STRICT PARALLEL RESTRICTED ROWS 10;
COMMENT ON FUNCTION range3d_info(regclass) IS 'a row for each run and buffer of a range3d index';

CREATE FUNCTION range3d_verify(index regclass, heapallindexed boolean DEFAULT false) RETURNS void
    AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE STRICT PARALLEL RESTRICTED;
COMMENT ON FUNCTION range3d_verify(regclass, boolean) IS 'raise an error if a range3d index is damaged';

CREATE FUNCTION range3d_compact(index regclass) RETURNS void
    AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE STRICT PARALLEL UNSAFE;
COMMENT ON FUNCTION range3d_compact(regclass) IS 'merge a range3d index into one run';
