"""Finds x, y and z among the names of columns."""

import re
from collections import defaultdict
from typing import NamedTuple, Optional, Sequence

# For each axis, the words that may name it. A word yields to those of an earlier group.
AXIS_WORDS = {
    "x": ["x", "easting eastings east rechtswert", "longitude long lon lng", "e"],
    "y": ["y", "northing northings north hochwert", "latitude lat", "n"],
    "z": ["z", "elevation elev ele height altitude alt depth höhe hoehe", "h rl level up"]}
MEANINGS = {word: (axis, rank) for axis, groups in AXIS_WORDS.items()
            for rank, group in enumerate(groups) for word in group.split()}
UNITS = set("m mm cm dm km um µm μm nm ft usft us feet foot in inch inches yd px pc kpc au deg dd "
            "degrees rad meter meters metre metres masl ftus".split())
FILLERS = set("coord coords coordinate pos position point pt axis utm wgs ellipsoid ellipsoidal "
              "ortho orthometric msl gps".split())
MAX_WORDS = 2  # "z is up" is a remark
BRACKETED = re.compile(r"\s*(\([^)]*\)|\[[^]]*\]|\{[^}]*\}|<[^>]*>)")
WORD = re.compile(r"[^\W\d_]+")
CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])")
JOINED_AXIS = re.compile(r"^[xyz](?=coord|pos|([mckuµn]?m|ft)$)|(?<=pos)[xyz]$|(?<=coord)[xyz]$")
IDENTIFIER = re.compile(r"(point|pt)?[\W_]*(id|fid|no|nr|num|number|index|name|label)\W*", re.I)


class Meaning(NamedTuple):
    axis: str
    rank: int
    family: str  # the other words: "normal" in normal_x


def words_of(name: str) -> list[str]:
    return WORD.findall(CAMEL_HUMP.sub(" ", name).lower())


def meaning_of(name: str) -> Optional[Meaning]:
    bare = BRACKETED.sub(" ", name)
    spaced = CAMEL_HUMP.sub(" ", bare if WORD.search(bare) else name).lower()
    words = [word for word in WORD.findall(JOINED_AXIS.sub(r" \g<0> ", spaced))
             if word not in UNITS and word not in FILLERS]
    known = [word for word in words if word in MEANINGS]
    if not known or len(words) > MAX_WORDS:
        return None
    axis, rank = min((MEANINGS[word] for word in known), key=lambda meaning: meaning[1])
    return Meaning(axis, rank, " ".join(word for word in words if word not in known))


def find_axes(names: Sequence[str]) -> dict[str, list[int]]:
    """The columns with the best claim to each axis that is named. More than one is a tie."""
    families: dict[str, dict[str, list[tuple[int, int]]]] = defaultdict(lambda: defaultdict(list))
    for column, name in enumerate(names):
        if meaning := meaning_of(name):
            families[meaning.family][meaning.axis].append((meaning.rank, column))

    plain = families.pop("", {})
    # normal_z is not the z of x and y, but centre_x, centre_y and centre_z belong together.
    rivals = [plain] if len(plain) > 1 else [
        family for family in families.values() if len(family) > 1] or [plain]
    found: dict[str, list[int]] = {}
    for family in rivals:
        for axis, claims in family.items():
            found.setdefault(axis, []).extend(
                column for rank, column in claims if rank == min(claims)[0])
    return found
