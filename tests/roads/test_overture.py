import json
import math

import pytest

from tests.roads.helpers import STEP, assert_sound, load, metres
from vrpi_geo.errors import InputError
from vrpi_geo.roads.network import Trait

WEST, MIDDLE, EAST, NORTH = (0, 0), (0.005, 0), (0.01, 0), (0.005, 0.005)


def segments(tmp_path, *features, **settings):
    collection = [
        {
            "type": "Feature",
            "properties": {"subtype": "road", "class": "secondary", **own},
            "geometry": {"type": "LineString", "coordinates": line},
        }
        for line, own in features
    ]
    (path := tmp_path / "segments.geojson").write_text(
        json.dumps({"type": "FeatureCollection", "features": collection})
    )
    network = load(path, **settings)
    assert_sound(network)
    return network


def rule(kind, **when):
    return {"access_type": kind, "when": when or None, "between": None}


def heavier(tonnes):
    return [{"dimension": "weight", "comparison": "greater_than", "value": tonnes, "unit": "t"}]


@pytest.mark.parametrize(
    ("own", "passes"),
    [
        ({"subtype": "rail", "class": "unknown"}, (False, False)),
        ({"subtype": "water", "class": None}, (False, False)),
        ({"subtype": "water", "access_restrictions": [rule("allowed", mode=["motor_vehicle"])]}, (True, True)),
        ({"class": "motorway"}, (True, True)),
        ({"road_flags": [{"values": ["is_under_construction"]}]}, (False, False)),
        ({"access_restrictions": json.dumps([rule("denied", heading="backward")])}, (True, False)),
        *[
            ({"access_restrictions": rules}, passes)
            for rules, passes in [
                ([rule("denied", heading="forward")], (False, True)),
                ([rule("denied", heading="backward"), rule("designated", mode=["hgv"])], (True, False)),
                (
                    [rule("denied", heading="backward"), rule("allowed", heading="backward", mode=["bus"])],
                    (True, False),
                ),
                ([rule("denied", mode=["foot", "bicycle"])], (True, True)),
                ([rule("denied", mode=["hgv"])], (False, False)),
                ([rule("allowed", mode=["hgv"]), rule("denied")], (False, False)),
                ([rule("denied"), rule("allowed", using=["to_deliver"])], (True, True)),
                ([rule("allowed", recognized=["as_private"])], (False, False)),
                ([rule("denied", vehicle=heavier(7.5))], (False, False)),
                ([rule("denied", vehicle=heavier(7.5), heading="forward")], (False, True)),
                ([rule("denied", vehicle=heavier(20))], (True, True)),
                ([rule("denied", during="Mo 07:00-09:00")], (True, True)),
            ]
        ],
    ],
)
def test_who_may_drive_a_segment(tmp_path, own, passes):
    drives = [([end, (end[0], 0.001)], {}) for end in (WEST, EAST)]
    network = segments(tmp_path, ([WEST, EAST], own), *drives, truck_weight=12)
    assert (metres(network, WEST, EAST) < math.inf, metres(network, EAST, WEST) < math.inf) == passes


def test_rules_hold_only_between_their_positions(tmp_path):
    own = {
        "names": {"primary": "Mill Lane"},
        "road_flags": [{"values": ["is_bridge"], "between": [0.2, 0.3]}],
        "access_restrictions": [{"access_type": "denied", "between": [0.9, 1]}],
        "speed_limits": [{"max_speed": {"value": 10, "unit": "mph"}, "between": [0.3, 1]}],
    }
    network = segments(tmp_path, ([WEST, EAST], own))
    assert network.length == pytest.approx([2 * STEP, STEP, 6 * STEP])
    assert network.traits.tolist() == [0, Trait.BRIDGE, 0]
    assert network.speed == pytest.approx([40, 40, 16.09344])
    assert network.names == ("", "Mill Lane")
    assert metres(network, WEST, EAST) == pytest.approx(9 * STEP)


def test_connectors_are_the_only_junctions_and_carry_turns(tmp_path):
    def joined(name, *places):
        return {"id": name, "connectors": [{"connector_id": joint, "at": at} for joint, at in places]}

    ban = {"sequence": [{"connector_id": "m", "segment_id": "side"}], "final_heading": "forward"}
    main = joined("main", ("w", 0), ("m", 0.5), ("e", 1))
    network = segments(
        tmp_path,
        ([WEST, MIDDLE, EAST], main | {"prohibited_transitions": [ban | {"when": {"heading": "forward"}}]}),
        ([MIDDLE, NORTH], joined("side", ("m", 0), ("n", 1))),
        ([(0.002, -0.001), (0.002, 0.001)], joined("over", ("a", 0), ("b", 1))),
    )
    assert metres(network, EAST, NORTH) < metres(network, EAST, (0.002, 0.001)) == math.inf
    ((entry, out),) = network.forbidden_turns
    ends = network.frame.to_lonlat(network.node_xy[[network.arc_tail[entry], network.arc_head[out]]])
    assert ends.ravel() == pytest.approx([*WEST, *NORTH], abs=1e-9)


def test_rules_that_were_cut_short_are_refused(tmp_path):
    with pytest.raises(InputError, match=r"segments.geojson.*segment 1.*not JSON"):
        segments(tmp_path, ([WEST, EAST], {"access_restrictions": '[{"access_type": "den'}))
