import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from tests.lines import from_lines
from vrpi_geo.roads import access, tags, values
from vrpi_geo.roads.network import Trait
from vrpi_geo.settings.roads import RoadSettings


def road(text, any_class=False, **settings):
    own = dict(pair.split("=") for pair in text.split("&") if pair)
    return tags.interpret({"highway": "primary", **own}, RoadSettings(**settings), any_class)


@pytest.mark.parametrize(
    ("text", "speed"),
    [
        ("", 50),
        ("maxspeed=120", 50),
        ("maxspeed=30", 30),
        ("maxspeed=20 mph", 32.18688),
        ("maxspeed=70|40", 40),
        ("maxspeed=['45', '30']", 30),
        ("maxspeed=0", 50),
        ("maxspeed=walk", 6),
        ("maxspeed=PT:urban", 50),
        ("maxspeed=90&maxspeed:hgv=40", 40),
        ("highway=track", 15),
        ("surface=dirt", 20),
        ("highway=track&tracktype=grade5", 10),
        ("ford=yes", 5),
        ("bridge=low_water_crossing", 5),
        ("smoothness=intermediate", 50),
        ("smoothness=bad", 30),
        ("smoothness=very_bad", 20),
        ("smoothness=horrible&surface=gravel", 10),
        ("highway=['primary', 'residential']", 25),
        ("highway=Primary Road", 50),
        ("highway=pedestrian&emergency=yes", 10),
    ],
)
def test_speed(text, speed):
    assert road(text).speed == pytest.approx(speed)


@pytest.mark.parametrize(
    ("text", "direction"),
    [
        ("", 0),
        ("oneway=yes", 1),
        ("oneway=-1", -1),
        ("junction=roundabout", 1),
        ("junction=roundabout&oneway=no", 0),
        ("highway=motorway", 1),
        ("highway=motorway&oneway=no", 0),
        ("oneway=alternating", 0),
        ("oneway=yes; no", 1),
        ("oneway:motor_vehicle=yes", 1),
        ("oneway:hgv=-1&oneway:motor_vehicle=no", -1),
        ("oneway=yes&oneway:hgv=no", 0),
        ("oneway=yes&oneway:bicycle=no&oneway:bus=no", 1),
        ("motor_vehicle:forward=no", -1),
        ("hgv:backward=no", 1),
        ("hgv:backward=no&reversed=True", -1),
        ("access=no&hgv:forward=yes", 1),
        ("vehicle:backward=no&hgv=yes", 0),
        ("maxweight:forward=3.5", -1),
        ("maxweight:hgv:backward=3.5", 1),
        ("maxweight=3.5&maxweight:forward=20", 1),
        ("maxheight:backward=3", 1),
    ],
)
def test_direction(text, direction):
    assert road(text, truck_weight=12, truck_height=3.5).direction == direction


@pytest.mark.parametrize(
    ("text", "settings", "reason"),
    [
        ("highway=footway", {}, "footway"),
        ("highway=['footway', 'primary']", {}, "footway"),
        ("highway=footway", {"speeds": {"footway": 5}}, ""),
        ("highway=service", {"speeds": {"service": 0}}, "service"),
        ("highway=mystery", {}, "unknown class"),
        ("area=yes", {}, "area"),
        ("access=no", {}, "no access"),
        ("access=no&hgv=yes", {}, ""),
        ("access=yes&hgv=no", {}, "no access"),
        ("access=no&emergency=yes", {}, ""),
        ("access=destination", {}, ""),
        ("access=private", {}, "private"),
        ("access=private", {"private_roads": True}, ""),
        ("motor_vehicle=forestry", {}, "private"),
        ("motor_vehicle=agricultural;delivery", {}, ""),
        ("goods=no", {}, "no access"),
        ("goods=yes&motor_vehicle=no", {}, "no access"),
        ("oneway=yes&hgv:forward=no", {}, "no access"),
        ("oneway=-1&hgv:forward=no", {}, ""),
        ("impassable=yes&emergency=yes", {}, "impassable"),
        ("impassable=no&status=open", {}, ""),
        ("status=impassable", {}, "impassable"),
        ("bridge=['yes', 'collapsed']", {}, "impassable"),
        ("bridge=yes&damage=Destroyed", {}, "impassable"),
        ("destroyed:bridge=yes", {}, "impassable"),
        ("status=impassible", {}, "impassable"),
        ("road_status=Not passable", {}, "impassable"),
        ("bridge:condition=collapsed", {}, "impassable"),
        ("damage:Chido=complete", {}, "impassable"),
        ("earthquake:damage=collapsed", {}, "impassable"),
        ("status=complete&condition=good&closed=no&blocked=0", {}, ""),
        ("closed=yes", {}, "impassable"),
        ("obstacle=landslide", {}, "impassable"),
        ("obstacle=bridge&bridge=yes", {}, ""),
        ("demolished:bridge=yes", {}, "impassable"),
        ("demolished:bridge=yes&ford=yes", {}, ""),
        ("bridge=yes&ruins=yes", {}, "impassable"),
        ("barrier=gate&locked=yes", {}, "no access"),
        ("access=closed", {}, "no access"),
        ("hgv=unsuitable", {}, "no access"),
        ("motor_vehicle=taxi", {}, "no access"),
        ("motor_vehicle=taxi;delivery", {}, ""),
        ("width=1.5", {"truck_width": 2.5}, access.OVER_LIMIT),
        ("width=1.5", {}, ""),
        ("barrier=landslide", {}, "impassable"),
        ("barrier=debris", {}, "impassable"),
        ("barrier=guard_rail", {}, ""),
        ("bridge=low_water_crossing", {"fords": False}, "ford"),
        ("ice_road=yes", {"seasonal_roads": False}, "seasonal"),
        ("maxaxleload=6", {"truck_weight": 12}, access.OVER_LIMIT),
        ("maxaxleload=6", {"truck_weight": 12, "truck_axle_load": 5}, ""),
        ("maxaxleload=10", {"truck_weight": 40}, ""),
        ("maxwidth=2.2", {"truck_width": 2.5}, access.OVER_LIMIT),
        ("maxlength=30 ft", {"truck_length": 10}, access.OVER_LIMIT),
        ("hgv:conditional=no @ (weight>7.5)", {"truck_weight": 12}, access.OVER_LIMIT),
        ("hgv:conditional=no @ (weight>7.5)", {"truck_weight": 7}, ""),
        ("oneway=reversible", {}, "reversible one-way"),
        ("highway=track", {"tracks": False}, "track"),
        ("ford=yes", {"fords": False}, "ford"),
        ("surface=sand", {"surface_speeds": {"sand": 0}}, "surface"),
        ("smoothness=impassable", {}, "surface"),
        ("maxweight=3.5", {}, ""),
        ("maxweight=3.5&emergency=yes", {"truck_weight": 7}, access.OVER_LIMIT),
        ("maxweight=7", {"truck_weight": 7}, ""),
        ("maxheight=3", {"truck_height": 3.2}, access.OVER_LIMIT),
        ("highway=&route=ferry", {}, tags.NO_VEHICLE_FERRY),
        ("highway=&route=ferry", {"ferries": "all"}, ""),
        ("highway=&route=ferry&motor_vehicle=yes", {}, ""),
        ("highway=&route=ferry&motor_vehicle=yes", {"ferries": "none"}, "ferry"),
    ],
)
def test_what_is_left_out(text, settings, reason):
    assert road(text, **settings).left_out == reason


def test_limits_with_units():
    weights = {"7.5": 7.5, "3,5 t": 3.5, "3500 kg": 3.5, "3,500": 3.5, "10 st": 9.07185, "10000 lbs": 4.5359237}
    heights = {"4": 4, "3,8m": 3.8, "12'6\"": 3.81, "10 ft": 3.048, "default": math.inf, "0": math.inf}
    assert {text: values.weight_limit(text) for text in weights} == pytest.approx(weights)
    assert {text: values.length_limit(text) for text in heights} == pytest.approx(heights)


def test_what_cannot_be_understood_is_noted():
    own = {"maxweight": "heavy", "oneway": "perhaps"}
    network = from_lines([[(0, 0), (0.001, 0)]], own, RoadSettings(truck_weight=9))
    assert "'perhaps'" in network.notes[0]
    assert "'maxweight=heavy'" in network.notes[1]


@pytest.mark.parametrize(
    "tag",
    [
        "seasonal=dry_season",
        "winter_road=yes",
        "surface=ice",
        "damage=damaged",
        "access:conditional=no @ wet",
        "flooded=yes",
        "construction=yes",
        "hgv=perhaps",
    ],
)
def test_a_road_that_may_be_closed_is_used_and_noted(tag):
    (note,) = from_lines([[(0, 0), (0.001, 0)]], dict([tag.split("=")])).notes
    assert tag in note


def test_traits_and_levels():
    assert road("bridge=low_water_crossing")[4:6] == road("bridge=yes&ford=yes")[4:6] == (Trait.FORD, 1)
    assert road("bridge=yes&flood_prone=yes").traits == 0
    assert road("junction=roundabout").traits == Trait.ROUNDABOUT
    assert road("bridge=viaduct")[4:6] == (Trait.BRIDGE, 1)
    assert road("tunnel=yes&layer=-2")[4:6] == (Trait.TUNNEL | Trait.NO_STOPPING, -2)
    assert road("bridge=no&tunnel=building_passage")[4:6] == (0, 0)
    assert road("highway=motorway_link").traits == Trait.NO_STOPPING


def test_a_speed_column_stands_in_for_a_missing_class():
    assert road("highway=&maxspeed=60", any_class=True).speed == 60
    assert road("highway=B7&maxspeed=130", any_class=True).speed == 80


@given(st.dictionaries(st.sampled_from(sorted(tags.KEYS)), st.text("0123456789.,;|'\"[] -tmphyesno²٣", max_size=9)))
def test_any_tags_give_a_reason_or_a_speed(own):
    verdict = tags.interpret(own, RoadSettings(truck_weight=5, truck_height=3), True)
    assert verdict.left_out or 1 <= verdict.speed <= 80


@pytest.mark.parametrize("bad", [{"bbox": (1, 5, 2, 4)}, {"bbox": (2, 4, 1, 5)}, {"place": "A", "roads": "b.osm"}])
def test_settings_that_name_no_single_area_are_refused(bad):
    with pytest.raises(ValidationError, match=r"south below north|Keep only one"):
        RoadSettings(**bad)


def test_a_speed_for_a_name_that_no_road_has_is_noted():
    def notes(**settings):
        return from_lines([[(0, 0), (0.001, 0)]], {"surface": "Asphalt"}, RoadSettings(**settings)).notes

    assert notes(speeds={"secundary": 10}) == (
        "speeds names 'secundary', which no road has, so it changes nothing. Did you mean secondary?",
    )
    assert "Did you mean mud?" in notes(surface_speeds={"mudd": 0})[0]
    assert notes(speeds={"Secondary": 10, "track": 5}, surface_speeds={"asphalt": 30, "sand": 0}) == ()
