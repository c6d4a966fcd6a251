CREATE TYPE point3d;

CREATE FUNCTION point3d_in(cstring) RETURNS point3d
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION point3d_in(cstring) IS 'text input';

CREATE FUNCTION point3d_out(point3d) RETURNS cstring
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION point3d_out(point3d) IS 'text output';

CREATE FUNCTION point3d_recv(internal) RETURNS point3d
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION point3d_recv(internal) IS 'binary input';

CREATE FUNCTION point3d_send(point3d) RETURNS bytea
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION point3d_send(point3d) IS 'binary output';

CREATE FUNCTION point3d_typanalyze(internal) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION point3d_typanalyze(internal) IS 'collects statistics for ANALYZE';

CREATE TYPE point3d (
    INPUT = point3d_in, OUTPUT = point3d_out, RECEIVE = point3d_recv, SEND = point3d_send,
    ANALYZE = point3d_typanalyze, INTERNALLENGTH = 24, ALIGNMENT = double
);
COMMENT ON TYPE point3d IS 'point in three dimensions: (x,y,z)';

CREATE FUNCTION point3d(x float8, y float8, z float8) RETURNS point3d
    AS 'MODULE_PATHNAME', 'point3d_from_coordinates'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE LEAKPROOF;
COMMENT ON FUNCTION point3d(float8, float8, float8) IS 'point with these coordinates';

CREATE FUNCTION point3d_x(point3d) RETURNS float8
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE LEAKPROOF;
COMMENT ON FUNCTION point3d_x(point3d) IS 'x coordinate';

CREATE FUNCTION point3d_y(point3d) RETURNS float8
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE LEAKPROOF;
COMMENT ON FUNCTION point3d_y(point3d) IS 'y coordinate';

CREATE FUNCTION point3d_z(point3d) RETURNS float8
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE LEAKPROOF;
COMMENT ON FUNCTION point3d_z(point3d) IS 'z coordinate';

CREATE FUNCTION point3d(float8[]) RETURNS point3d
    AS 'MODULE_PATHNAME', 'point3d_from_array' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION point3d(float8[]) IS 'converts an array of x, y, z';

CREATE FUNCTION point3d_to_array(point3d) RETURNS float8[]
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE LEAKPROOF;
COMMENT ON FUNCTION point3d_to_array(point3d) IS 'converts to an array of x, y, z';

CREATE CAST (float8[] AS point3d) WITH FUNCTION point3d(float8[]) AS ASSIGNMENT;
COMMENT ON CAST (float8[] AS point3d) IS 'from x, y, z';

CREATE CAST (point3d AS float8[]) WITH FUNCTION point3d_to_array(point3d) AS ASSIGNMENT;
COMMENT ON CAST (point3d AS float8[]) IS 'to x, y, z';
