CREATE TYPE bbox3d;

CREATE FUNCTION bbox3d_in(cstring) RETURNS bbox3d
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION bbox3d_in(cstring) IS 'text input';

CREATE FUNCTION bbox3d_out(bbox3d) RETURNS cstring
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION bbox3d_out(bbox3d) IS 'text output';

CREATE FUNCTION bbox3d_recv(internal) RETURNS bbox3d
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION bbox3d_recv(internal) IS 'binary input';

CREATE FUNCTION bbox3d_send(bbox3d) RETURNS bytea
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION bbox3d_send(bbox3d) IS 'binary output';

CREATE TYPE bbox3d (
    INPUT = bbox3d_in, OUTPUT = bbox3d_out, RECEIVE = bbox3d_recv, SEND = bbox3d_send,
    INTERNALLENGTH = 48, ALIGNMENT = double
);
COMMENT ON TYPE bbox3d IS 'closed axis-aligned box: (x1,y1,z1),(x2,y2,z2)';

CREATE FUNCTION bbox3d(a point3d, b point3d) RETURNS bbox3d
    AS 'MODULE_PATHNAME', 'bbox3d_from_corners' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION bbox3d(point3d, point3d) IS 'box with these opposite corners';

CREATE FUNCTION bbox3d_min(bbox3d) RETURNS point3d
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE LEAKPROOF;
COMMENT ON FUNCTION bbox3d_min(bbox3d) IS 'corner with the least coordinates';

CREATE FUNCTION bbox3d_max(bbox3d) RETURNS point3d
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE LEAKPROOF;
COMMENT ON FUNCTION bbox3d_max(bbox3d) IS 'corner with the greatest coordinates';

CREATE FUNCTION bbox3d(float8[]) RETURNS bbox3d
    AS 'MODULE_PATHNAME', 'bbox3d_from_array' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION bbox3d(float8[]) IS 'converts an array of x1, y1, z1, x2, y2, z2';

CREATE FUNCTION bbox3d_to_array(bbox3d) RETURNS float8[]
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE LEAKPROOF;
COMMENT ON FUNCTION bbox3d_to_array(bbox3d) IS 'converts to an array of x1, y1, z1, x2, y2, z2';

CREATE CAST (float8[] AS bbox3d) WITH FUNCTION bbox3d(float8[]) AS ASSIGNMENT;
COMMENT ON CAST (float8[] AS bbox3d) IS 'from x1, y1, z1, x2, y2, z2';

CREATE CAST (bbox3d AS float8[]) WITH FUNCTION bbox3d_to_array(bbox3d) AS ASSIGNMENT;
COMMENT ON CAST (bbox3d AS float8[]) IS 'to x1, y1, z1, x2, y2, z2';
