CREATE FUNCTION bbox3d_eq(bbox3d, bbox3d) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE LEAKPROOF;
COMMENT ON FUNCTION bbox3d_eq(bbox3d, bbox3d) IS 'implementation of = operator';

CREATE OPERATOR = (
    LEFTARG = bbox3d, RIGHTARG = bbox3d, FUNCTION = bbox3d_eq,
    COMMUTATOR = =, NEGATOR = <>, RESTRICT = eqsel, JOIN = eqjoinsel, HASHES, MERGES
);
COMMENT ON OPERATOR = (bbox3d, bbox3d) IS 'equal';

CREATE FUNCTION bbox3d_ne(bbox3d, bbox3d) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE LEAKPROOF;
COMMENT ON FUNCTION bbox3d_ne(bbox3d, bbox3d) IS 'implementation of <> operator';

CREATE OPERATOR <> (
    LEFTARG = bbox3d, RIGHTARG = bbox3d, FUNCTION = bbox3d_ne,
    COMMUTATOR = <>, NEGATOR = =, RESTRICT = neqsel, JOIN = neqjoinsel
);
COMMENT ON OPERATOR <> (bbox3d, bbox3d) IS 'not equal';

CREATE FUNCTION bbox3d_lt(bbox3d, bbox3d) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE LEAKPROOF;
COMMENT ON FUNCTION bbox3d_lt(bbox3d, bbox3d) IS 'implementation of < operator';

CREATE OPERATOR < (
    LEFTARG = bbox3d, RIGHTARG = bbox3d, FUNCTION = bbox3d_lt,
    COMMUTATOR = >, NEGATOR = >=, RESTRICT = scalarltsel, JOIN = scalarltjoinsel
);
COMMENT ON OPERATOR < (bbox3d, bbox3d) IS 'sorts before';

CREATE FUNCTION bbox3d_le(bbox3d, bbox3d) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE LEAKPROOF;
COMMENT ON FUNCTION bbox3d_le(bbox3d, bbox3d) IS 'implementation of <= operator';

CREATE OPERATOR <= (
    LEFTARG = bbox3d, RIGHTARG = bbox3d, FUNCTION = bbox3d_le,
    COMMUTATOR = >=, NEGATOR = >, RESTRICT = scalarlesel, JOIN = scalarlejoinsel
);
COMMENT ON OPERATOR <= (bbox3d, bbox3d) IS 'sorts before or equal';

CREATE FUNCTION bbox3d_gt(bbox3d, bbox3d) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE LEAKPROOF;
COMMENT ON FUNCTION bbox3d_gt(bbox3d, bbox3d) IS 'implementation of > operator';

CREATE OPERATOR > (
    LEFTARG = bbox3d, RIGHTARG = bbox3d, FUNCTION = bbox3d_gt,
    COMMUTATOR = <, NEGATOR = <=, RESTRICT = scalargtsel, JOIN = scalargtjoinsel
);
COMMENT ON OPERATOR > (bbox3d, bbox3d) IS 'sorts after';

CREATE FUNCTION bbox3d_ge(bbox3d, bbox3d) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE LEAKPROOF;
COMMENT ON FUNCTION bbox3d_ge(bbox3d, bbox3d) IS 'implementation of >= operator';

CREATE OPERATOR >= (
    LEFTARG = bbox3d, RIGHTARG = bbox3d, FUNCTION = bbox3d_ge,
    COMMUTATOR = <=, NEGATOR = <, RESTRICT = scalargesel, JOIN = scalargejoinsel
);
COMMENT ON OPERATOR >= (bbox3d, bbox3d) IS 'sorts after or equal';

CREATE FUNCTION bbox3d_cmp(bbox3d, bbox3d) RETURNS integer
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE LEAKPROOF;
COMMENT ON FUNCTION bbox3d_cmp(bbox3d, bbox3d) IS 'B-tree comparison';

CREATE FUNCTION bbox3d_hash(bbox3d) RETURNS integer
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE LEAKPROOF;
COMMENT ON FUNCTION bbox3d_hash(bbox3d) IS 'hash';

CREATE FUNCTION bbox3d_hash_extended(bbox3d, bigint) RETURNS bigint
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE LEAKPROOF;
COMMENT ON FUNCTION bbox3d_hash_extended(bbox3d, bigint) IS 'hash with a seed';

CREATE OPERATOR CLASS bbox3d_ops DEFAULT FOR TYPE bbox3d USING btree AS
    OPERATOR 1 <, OPERATOR 2 <=, OPERATOR 3 =, OPERATOR 4 >=, OPERATOR 5 >,
    FUNCTION 1 bbox3d_cmp(bbox3d, bbox3d);
COMMENT ON OPERATOR CLASS bbox3d_ops USING btree IS 'order by each coordinate in turn';
COMMENT ON OPERATOR FAMILY bbox3d_ops USING btree IS 'order by each coordinate in turn';

CREATE OPERATOR CLASS bbox3d_ops DEFAULT FOR TYPE bbox3d USING hash AS
    OPERATOR 1 =,
    FUNCTION 1 bbox3d_hash(bbox3d),
    FUNCTION 2 bbox3d_hash_extended(bbox3d, bigint);
COMMENT ON OPERATOR CLASS bbox3d_ops USING hash IS 'equality of all coordinates';
COMMENT ON OPERATOR FAMILY bbox3d_ops USING hash IS 'equality of all coordinates';
