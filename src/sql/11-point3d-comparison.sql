CREATE FUNCTION point3d_eq(point3d, point3d) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE LEAKPROOF;
COMMENT ON FUNCTION point3d_eq(point3d, point3d) IS 'implementation of = operator';

CREATE OPERATOR = (
    LEFTARG = point3d, RIGHTARG = point3d, FUNCTION = point3d_eq,
    COMMUTATOR = =, NEGATOR = <>, RESTRICT = eqsel, JOIN = eqjoinsel, HASHES, MERGES
);
COMMENT ON OPERATOR = (point3d, point3d) IS 'equal';

CREATE FUNCTION point3d_ne(point3d, point3d) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE LEAKPROOF;
COMMENT ON FUNCTION point3d_ne(point3d, point3d) IS 'implementation of <> operator';

CREATE OPERATOR <> (
    LEFTARG = point3d, RIGHTARG = point3d, FUNCTION = point3d_ne,
    COMMUTATOR = <>, NEGATOR = =, RESTRICT = neqsel, JOIN = neqjoinsel
);
COMMENT ON OPERATOR <> (point3d, point3d) IS 'not equal';

CREATE FUNCTION point3d_lt(point3d, point3d) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE LEAKPROOF;
COMMENT ON FUNCTION point3d_lt(point3d, point3d) IS 'implementation of < operator';

CREATE OPERATOR < (
    LEFTARG = point3d, RIGHTARG = point3d, FUNCTION = point3d_lt,
    COMMUTATOR = >, NEGATOR = >=, RESTRICT = scalarltsel, JOIN = scalarltjoinsel
);
COMMENT ON OPERATOR < (point3d, point3d) IS 'sorts before';

CREATE FUNCTION point3d_le(point3d, point3d) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE LEAKPROOF;
COMMENT ON FUNCTION point3d_le(point3d, point3d) IS 'implementation of <= operator';

CREATE OPERATOR <= (
    LEFTARG = point3d, RIGHTARG = point3d, FUNCTION = point3d_le,
    COMMUTATOR = >=, NEGATOR = >, RESTRICT = scalarlesel, JOIN = scalarlejoinsel
);
COMMENT ON OPERATOR <= (point3d, point3d) IS 'sorts before or equal';

CREATE FUNCTION point3d_gt(point3d, point3d) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE LEAKPROOF;
COMMENT ON FUNCTION point3d_gt(point3d, point3d) IS 'implementation of > operator';

CREATE OPERATOR > (
    LEFTARG = point3d, RIGHTARG = point3d, FUNCTION = point3d_gt,
    COMMUTATOR = <, NEGATOR = <=, RESTRICT = scalargtsel, JOIN = scalargtjoinsel
);
COMMENT ON OPERATOR > (point3d, point3d) IS 'sorts after';

CREATE FUNCTION point3d_ge(point3d, point3d) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE LEAKPROOF;
COMMENT ON FUNCTION point3d_ge(point3d, point3d) IS 'implementation of >= operator';

CREATE OPERATOR >= (
    LEFTARG = point3d, RIGHTARG = point3d, FUNCTION = point3d_ge,
    COMMUTATOR = <=, NEGATOR = <, RESTRICT = scalargesel, JOIN = scalargejoinsel
);
COMMENT ON OPERATOR >= (point3d, point3d) IS 'sorts after or equal';

CREATE FUNCTION point3d_cmp(point3d, point3d) RETURNS integer
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE LEAKPROOF;
COMMENT ON FUNCTION point3d_cmp(point3d, point3d) IS 'B-tree comparison';

CREATE FUNCTION point3d_hash(point3d) RETURNS integer
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE LEAKPROOF;
COMMENT ON FUNCTION point3d_hash(point3d) IS 'hash';

CREATE FUNCTION point3d_hash_extended(point3d, bigint) RETURNS bigint
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE LEAKPROOF;
COMMENT ON FUNCTION point3d_hash_extended(point3d, bigint) IS 'hash with a seed';

CREATE OPERATOR CLASS point3d_ops DEFAULT FOR TYPE point3d USING btree AS
    OPERATOR 1 <, OPERATOR 2 <=, OPERATOR 3 =, OPERATOR 4 >=, OPERATOR 5 >,
    FUNCTION 1 point3d_cmp(point3d, point3d);
COMMENT ON OPERATOR CLASS point3d_ops USING btree IS 'order by each coordinate in turn';
COMMENT ON OPERATOR FAMILY point3d_ops USING btree IS 'order by each coordinate in turn';

CREATE OPERATOR CLASS point3d_ops DEFAULT FOR TYPE point3d USING hash AS
    OPERATOR 1 =,
    FUNCTION 1 point3d_hash(point3d),
    FUNCTION 2 point3d_hash_extended(point3d, bigint);
COMMENT ON OPERATOR CLASS point3d_ops USING hash IS 'equality of all coordinates';
COMMENT ON OPERATOR FAMILY point3d_ops USING hash IS 'equality of all coordinates';
