"""What joins the two frames, and what they stand on: all but the path's rungs and the braces."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

from ...catalogue.challenge import StoreTimber
from ...engine.challenge.path import STANDING_ROOM, START
from .frame import FAR, SideFrame, screw_count
from .joinery import OVER, UNDER, Bar, MisfitError, Stretch, free_stretches, nearest
from .kit import Kit
from .outline import tread_offset

CLEAT_SPREAD = 1.5
"""A cleat's screws are so many least spacings from its middle."""


@dataclass(frozen=True)
class Crossing:
    """A piece square to the frames, screwed to a face of a bar in each."""

    name: str
    key: str
    """Names it and its screws in the ratios, and but for a rung's also in the plan."""
    host: Bar
    station: float
    section: StoreTimber
    count: int = 1
    face: int = OVER
    on_edge: bool = False
    stood_on: float = 0.0
    """The largest y at which somebody stands on it."""
    cleat: float = 0.0
    """The height of a block between it and each host, if it has one. The block's wide face takes
    its screw, and two more share a push that would load the host's edge."""

    @property
    def size(self) -> Stretch:
        """Along its host, and out from it."""
        sides = self.section.width, self.section.thickness
        return sides[::-1] if self.on_edge else sides

    @property
    def centre(self) -> complex:
        out = (
            0.5j * self.host.heading * self.face * (self.host.depth + 2 * self.cleat + self.size[1])
        )
        return self.host.at(self.station) + out

    @cached_property
    def underfoot(self) -> complex:
        offset = tread_offset(self.host.heading, *self.size, self.host.depth + 2 * self.cleat)
        return self.host.at(self.station) + complex(offset)

    def screws(self, kit: Kit) -> list[float]:
        """Along its host, from its axis. Set wide, they would load the edges of a rail."""
        return [kit.distances.along * (k - (self.count - 1) / 2) for k in range(self.count)]

    def fixings(self, kit: Kit) -> list[float]:
        """The same for the screws that enter its host."""
        return (
            [way * CLEAT_SPREAD * kit.distances.along for way in (-1, 1)]
            if self.cleat
            else self.screws(kit)
        )

    def outline(self, kit: Kit) -> Stretch:
        """Its size with its cleats."""
        block = 2 * (self.fixings(kit)[-1] + kit.distances.end) * bool(self.cleat)
        return max(self.size[0], block), self.size[1] + self.cleat

    def half_length(self, kit: Kit) -> float:
        foot = kit.problem.climber.foothold / 2 + kit.distances.apart
        stood = self.stood_on + foot if self.stood_on or self.key.startswith("rung") else 0.0
        return max(
            self.host.y_at(self.station) + kit.distances.end + kit.problem.tolerance + 0.5, stood
        )

    def room(self, frame: SideFrame, start: float, end: float) -> list[Stretch]:
        """The stretches of its host in which it could have its axis."""
        kit, (width, height) = frame.kit, self.outline(frame.kit)
        half = width / 2 + kit.distances.apart
        standing = frame.space.standing(self.host, self.face, height, self.half_length(kit))
        blocked = [(first - half, last + half) for first, last, *_ in standing]
        return free_stretches(
            start, end, blocked + self.host.crowded(kit, self.fixings(kit), onto=True)
        )

    def fix(self, frame: SideFrame) -> "Crossing":
        kit = frame.kit
        for offset in self.fixings(kit):
            self.host.onto.append(self.station + offset)
            self.host.cover(self.station + offset, kit.distances.end)
        centre = self.centre - 0.5j * self.host.heading * self.face * self.cleat
        frame.space.add(centre, self.host.heading, self.outline(kit), (-1.0, self.half_length(kit)))
        return self

    def near(self, frame: SideFrame, wanted: float, end: float = FAR) -> "Crossing":
        """Fixes it at the free station that is nearest to the one wanted."""
        station = nearest(self.room(frame, -FAR, end), wanted)
        if not abs(station - wanted) < self.host.section.length / 2:
            raise MisfitError(self.name)
        return replace(self, station=station).fix(frame)


@dataclass(frozen=True)
class Shoe:
    """A block under the heel. It keeps the ends of the links, and the braces, off the ground."""

    bar: Bar
    host: Bar
    screws: list[float]
    """Their stations on the host."""


def heel_shoe(frame: SideFrame, between: int, last: float) -> Shoe:
    """With room `between` its two screws for so many of the sleeper's."""
    kit, least, name, host = frame.kit, frame.kit.distances, "heel-shoe", frame.bars["chord-1"]
    offsets = [sign * least.along * (between + 1) / 2 for sign in (-1, 1)]
    wanted = frame.plan.get(f"shift/{name}", 0.0)
    middle = nearest(free_stretches(-FAR, last, host.crowded(kit, offsets, onto=True)), wanted)
    start = host.at(middle) - 1j * host.heading * host.depth
    block = Bar(name, start, start + host.heading * host.depth, kit.rail, host.y)
    for offset in offsets:
        host.onto.append(middle + offset)
        host.cover(middle + offset, least.end)
        block.cover(offset, least.end)
    frame.bars[name] = block
    frame.space.add_bar(block)
    return Shoe(block, host, [middle + offset for offset in offsets])


class Footing:
    """The sleeper under the heel, the team's places, and the front feet."""

    def __init__(self, frame: SideFrame) -> None:
        self.frame, self.kit, self.plan = frame, frame.kit, frame.plan
        self.crossings: list[Crossing] = []
        self.shoes: list[Shoe] = []
        kit, plan, tail = self.kit, self.plan, frame.bars["chord-1"]
        self.across = self._team()
        """The y of each team-mate, in boarding order."""
        widest, beside = max(map(abs, self.across), default=0.0), bool(plan["legs"])
        # The team stands wholly in the support zone, and behind the start unless it is beside it.
        behind = (STANDING_ROOM / 2 if beside else STANDING_ROOM + START) + kit.rail.width / 2
        last = min(-behind * bool(self.across) - plan["heel"], 0.0) + beside * (
            kit.rail.width / 2 - 1
        )
        if plan["shod"]:
            count = min(screw_count(kit, plan, "sleeper"), kit.rungs[-1][1])
            self.shoes.append(heel_shoe(frame, count, last))
            block = self.shoes[-1].bar
            sleeper = Crossing(
                "sleeper", "sleeper", block, 0.0, kit.board, count, UNDER, False, widest * beside
            ).fix(frame)
        else:
            sample = Crossing(
                "sleeper",
                "sleeper",
                tail,
                0.0,
                kit.rail,
                1,
                UNDER,
                bool(plan.get("edge/sleeper")),
                widest * beside,
            )
            sleeper = sample.near(frame, 0.0, last)
        self.crossings.append(sleeper)
        self.team_place = sleeper.centre + 0.5j * sleeper.size[1]
        if self.across and not beside:
            count = screw_count(kit, plan, "tread")
            # Cleats raise it, so that the gussets of the heel are only a step above it.
            cleat = kit.rail.thickness * (count == 1) * plan.get("cleat/tread", 1)
            sample = Crossing(
                "tread", "tread", tail, 0.0, kit.board, count, stood_on=widest, cleat=cleat
            )
            self.crossings.append(sample.near(frame, 0.0, last))
            self.team_place = self.crossings[-1].underfoot
        if plan["legs"]:
            self._tie()

    def _team(self) -> tuple[float, ...]:
        """Beside the start, on the sleeper. Or behind it, on a tread that holds a cantilever
        down."""
        kit = self.kit
        near = [
            bar
            for name, bar in self.frame.bars.items()
            if name.startswith(("stringer-1", "chord-1"))
        ]
        clear = (
            max(bar.y + bar.breadth / 2 for bar in near)
            + max(STANDING_ROOM, kit.problem.climber.foothold) / 2
        )
        aside = max(STANDING_ROOM, math.ceil(clear))
        count = min(len(kit.problem.ballast), int(self.plan["mates"]))
        if self.plan["legs"]:
            return (-aside, aside)[:count]
        return (-STANDING_ROOM / 2, STANDING_ROOM / 2) if count > 1 else (0.0,) * count

    def _tie(self) -> None:
        """It lies on the legs' back faces, and the rakers lie on it."""
        kit, leg, raker = self.kit, self.frame.bars["leg"], self.frame.bars["raker"]
        station = leg.station(raker.end) - (raker.depth + kit.rail.thickness) / 2
        tie = Crossing("tie", "tie", leg, station, kit.rail, on_edge=True)
        raker.onto.append(raker.length)
        self.crossings.append(tie.fix(self.frame))
        # The legs lean towards each other, and a strut keeps their heads apart.
        strut = Crossing(
            "strut",
            "strut",
            leg,
            0.0,
            kit.sections[int(self.plan.get("section/strut", 0))],
            face=UNDER,
        )
        self.crossings.append(strut.near(self.frame, min(leg.onto[:-1]) - kit.distances.end))


def handle(frame: SideFrame, feet: complex) -> Crossing:
    """A bar across the top of the mast. It also makes the two sides share a pull."""
    kit, mast, least = frame.kit, frame.bars["mast"], frame.kit.distances
    section, count = kit.rungs[int(frame.plan.get("make/handle", 0))]
    axis = mast.start + 0.5j * mast.heading * (mast.depth + section.thickness)
    height = feet.imag + kit.problem.climber.handhold + least.apart
    station = max((height - axis.imag) / mast.heading.imag, mast.high + least.end + section.width)
    host = frame.raise_mast(mast.at(station + least.end + least.along * (count - 1) / 2).imag)
    return Crossing("handle", "handle", host, station, section, count).near(frame, station)
