"""What a way is besides its class, such as a bridge, a ford or a roundabout."""

import re

from vrpi_geo.roads import obstacles, values
from vrpi_geo.roads.network import Trait
from vrpi_geo.roads.ways import Tags

_SEASON_KEYS = ("seasonal", "ice_road", "winter_road")
_TRAITS = {"bridge": Trait.BRIDGE, "tunnel": Trait.TUNNEL, "embankment": Trait.EMBANKMENT}
TRAIT_KEYS = frozenset(
    {"ford", "bridge:structure", "flood_prone", "junction", "motorroad", "layer", *_SEASON_KEYS, *_TRAITS}
)


def traits_of(tags: Tags, kind: str) -> Trait:
    """The traits of a way of this class."""
    traits = Trait(sum(trait for key, trait in _TRAITS.items() if key in tags and values.is_set(tags[key])))
    if tags.get("tunnel") == "building_passage":
        traits &= ~Trait.TUNNEL
    traits |= _TRAITS.get(tags.get("highway", "").lower(), 0)
    if obstacles.is_ford(tags):
        traits |= Trait.FORD
    if traits and (traits & Trait.FORD or values.is_set(tags.get("flood_prone", ""))):
        traits &= ~(Trait.BRIDGE | Trait.EMBANKMENT)  # water runs over it, so it must not be exempt from a flood
    if kind == "ferry":
        traits |= Trait.FERRY
    if "junction" in tags and not {"roundabout", "circular"}.isdisjoint(values.parts(tags["junction"])):
        traits |= Trait.ROUNDABOUT
    if season_key(tags):
        traits |= Trait.SEASONAL
    if kind.startswith("motorway") or tags.get("motorroad") == "yes" or traits & (Trait.TUNNEL | Trait.FERRY):
        traits |= Trait.NO_STOPPING
    return traits


def season_key(tags: Tags) -> str:
    """The key that says that a road is there for only part of the year."""
    on_ice = "surface" if tags.get("surface", "").lower() in ("ice", "snow") else ""
    return next((key for key in _SEASON_KEYS if key in tags and values.is_set(tags[key])), on_ice)


def layer_of(tags: Tags, traits: Trait) -> int:
    """The vertical level of a way."""
    found = [re.fullmatch(r"([+-]?\d{1,2})(\.0)?", part) for part in values.parts(tags.get("layer", ""))]
    stated = max((int(number[1]) for number in found if number), key=abs, default=0)
    is_bridge = traits & Trait.BRIDGE or ("bridge" in tags and values.is_set(tags["bridge"]))
    return stated or (1 if is_bridge else -1 if traits & Trait.TUNNEL else 0)
