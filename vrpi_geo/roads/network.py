"""The road network."""

import enum
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import shapely

from vrpi_geo.arrays import Bools, Floats, Ints, Objects
from vrpi_geo.frame import Frame
from vrpi_geo.roads import ragged


class Trait(enum.IntFlag):
    """What a road is besides its class."""

    BRIDGE = 1
    TUNNEL = 2
    FORD = 4
    FERRY = 8
    EMBANKMENT = 16
    NO_STOPPING = 32
    ROUNDABOUT = 64
    SEASONAL = 128


@dataclass(frozen=True, eq=False)
class RoadNetwork:
    """Roads that a truck may use, as edges between nodes, in the metres of ``frame``.

    A two-way road is one edge. A one-way road runs from its tail to its head. Arc ``2 * edge`` drives an edge from
    tail to head, and arc ``2 * edge + 1`` drives it back. Loops and parallel edges are allowed.
    """

    frame: Frame
    node_xy: Floats
    tail: Ints
    head: Ints
    points: Floats
    """The vertices of all edges, ``(n, 2)``. Those of one edge run from ``offsets[edge]`` to ``offsets[edge + 1]``,
    and include both of its nodes."""
    offsets: Ints
    length: Floats
    """Metres on the ellipsoid."""
    speed: Floats
    """A truck's km/h. The ramp on to a ferry is an edge of 1 mm, whose speed makes it take half of the wait."""
    oneway: Bools
    kind: Ints
    """Index into ``kinds``."""
    name: Ints
    """Index into ``names``."""
    traits: Ints
    """``Trait`` flags."""
    layer: Ints
    """The vertical level: 0 on the ground, above on bridges, below in tunnels."""
    way: Ints
    """The id of the way or line in the source."""
    rule: Ints
    """``(edges, 2)``: for each arc, twice the index of its tags in ``tagsets``, plus 1 if it runs against the way as
    that is drawn."""
    shut: Bools
    """``(edges, 2)``: the arcs that only other kinds of truck may drive. ``trucks.for_truck`` sets them."""
    tagsets: tuple[str, ...]
    """The distinct tags of edges and of ``limited_points``, as JSON."""
    any_class: bool
    """Whether a class of road that is not known counts as a road, as it does outside OpenStreetMap files."""
    limited_points: Floats
    """``(n, 2)``: the vertices that this truck passes but another kind may not, such as height bars."""
    limited_tags: Ints
    """For each of these, an index into ``tagsets``."""
    barred: Floats
    """``(n, 2, 2)``: the straight pieces of road that the truck may not drive, and barriers as pieces of no length.
    They serve only to say what cuts a place off."""
    barred_by: Ints
    """For each of these, an index into ``bars``."""
    bars: tuple[str, ...]
    """What stops a truck, for a person, such as ``a weight limit (maxweight=3.5) on Mill Lane``."""
    kinds: tuple[str, ...]
    """Road classes, as OpenStreetMap's ``highway`` values."""
    names: tuple[str, ...]
    """Road names; the empty one stands for no name."""
    attribution: str = ""
    notes: tuple[str, ...] = ()
    """What the user should know about how the source was read."""
    left_out: tuple[tuple[str, int], ...] = ()
    """Each reason for which lines of the source are no roads for a truck, with their number."""
    boundary: Ints = field(default_factory=lambda: np.zeros(0, dtype=np.int64))
    """The nodes at which roads that were cropped away begin. Any way through those roads leaves by one of these nodes
    and comes back by one."""
    forbidden_turns: Ints = field(default_factory=lambda: np.zeros((0, 2), dtype=np.int64))
    """``(n, 2)``: an arc that enters a node, and an arc that a truck may not take from there straight after it."""

    @property
    def cropped(self) -> bool:
        """Whether the source has more roads that join on to these."""
        return len(self.boundary) > 0

    @property
    def minutes(self) -> Floats:
        """The time to drive each edge."""
        return self.length * 0.06 / self.speed

    @property
    def rank(self) -> Ints:
        """For each edge, how boldly a map draws it: 2 for the largest roads, 1 for other main roads, and else 0."""
        ranks = {"motorway": 2, "trunk": 2, "primary": 2, "secondary": 1, "tertiary": 1}
        return np.array([ranks.get(kind.removesuffix("_link"), 0) for kind in self.kinds], dtype=np.int64)[self.kind]

    @cached_property
    def lines(self) -> Objects:
        """Each edge as a shapely line in the frame's metres. They take more memory than all else in the network."""
        return self.lines_of(np.arange(len(self.tail)))

    def lines_of(self, edges: Ints) -> Objects:
        """These edges as such lines."""
        vertices, offsets = ragged.spans(self.offsets[edges], self.offsets[edges + 1] - 1)
        return np.asarray(shapely.linestrings(self.points[vertices], indices=ragged.owners(offsets)))

    @property
    def arc_tail(self) -> Ints:
        """The node that each arc leaves."""
        return np.column_stack([self.tail, self.head]).ravel()

    @property
    def arc_head(self) -> Ints:
        """The node that each arc enters."""
        return np.column_stack([self.head, self.tail]).ravel()

    @property
    def arc_allowed(self) -> Bools:
        """False for the arcs that go against a one-way road, and for those that are shut to this kind of truck."""
        return (np.column_stack([np.ones_like(self.oneway), ~self.oneway]) & ~self.shut).ravel()
