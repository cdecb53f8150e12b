"""How the members of a gusset truss meet at each node, and the pieces that they are cut to.

Joints are drawn as the elevation shows them, with their origin on the node.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from ...catalogue.errors import InputError
from ...catalogue.text import Text
from ..arrays import Array
from ..geometry import clipped, turned
from ..gusset import members as timber
from .bearing import resting_members
from .heels import LEVEL, UPRIGHT, SettingOut
from .model import Timber
from .runs import IN_LINE
from .timber_frame import TimberFrame

REACH, REACH_AT_SUPPORT = 0.42, 0.65
"""The share of the way to the next joint that a gusset's fasteners may take. A heel needs more."""
HEEL = 50.0
"""How far a member that rests on a support runs on past it, at least."""
SAME_PLACE = 2.0
"""How far a joint may be from the mirror image of another, and still be made like it."""
SHORTEST_CUT = 1.0


@dataclass(frozen=True)
class Arm:
    """A member as a joint sees it."""

    member: int
    element: int
    end: int
    direction: Array
    length: float
    """To the next joint along the member, or to its end."""
    through: bool
    tail: float = 0.0
    """How far a rafter runs on past its heel."""


@dataclass(frozen=True)
class CutPiece:
    """A member's polygon as it lies on the bench, from the origin along x, and its end nodes."""

    corners: Array
    nodes: tuple[int, int]

    @property
    def cuts(self) -> tuple[list[float], list[float]]:
        """The saw cuts at each end, in degrees from a square cut."""
        sides = np.roll(self.corners, -1, axis=0) - self.corners
        far = self.corners[:, 0] > self.corners[:, 0].max(initial=0) / 2
        sawn = np.abs(sides[:, 1]) > SHORTEST_CUT
        angles = np.degrees(np.arctan2(*np.abs(sides).T)).round(1)
        return angles[sawn & ~far].tolist(), angles[sawn & far].tolist()


def joint_nodes(model: TimberFrame) -> list[int]:
    """The nodes where members meet."""
    return [n for n in range(len(model.frame.points)) if len(model.mesh.members_at(n)) > 1]


def refuse_crossings(model: TimberFrame) -> None:
    """Members of one thickness in one plane cannot pass each other."""
    frame, mesh = model.frame, model.mesh
    axes = shapely.linestrings((frame.points @ frame.sheet[:2].T)[mesh.ends])
    for pair in shapely.STRtree(axes).query(axes, predicate="crosses").T:
        first, second = (int(mesh.member[element]) for element in pair)
        problem = Text('it crosses "{name}". Divide it at a node there.')
        raise InputError(problem.format(name=frame.members[second].name), f"members[{first + 1}]")


class TrussGeometry:
    """The geometry that a choice of sections, one for each group, gives."""

    def __init__(self, setting_out: SettingOut, timbers: Sequence[Timber]) -> None:
        drawn = setting_out.drawn.frame
        self.setting_out, self.heels, self.names = setting_out, setting_out.heels, drawn.node_names
        self.timbers = [timbers[member.group] for member in drawn.members]
        self.model = setting_out.model(np.array([timber.depth for timber in self.timbers]))
        self.frame, self.mesh = self.model.frame, self.model.mesh
        self.points = self.frame.points @ self.frame.sheet[:2].T
        self.nodes = joint_nodes(self.model)
        self.seats = {s.node: s for s in drawn.supports if s.stiffness[drawn.up] > 0}
        self.arms = {node: self._arms(node) for node in self.nodes}
        self.members = {node: self._members(node) for node in self.nodes}

    def _arms(self, node: int) -> list[Arm]:
        mesh, arms = self.mesh, []
        for member in mesh.members_at(node):
            sides = []
            for element, end in mesh.at_node[node]:
                if mesh.member[element] == member:
                    away = self.points[self._next_joint(element, end)] - self.points[node]
                    length = float(np.hypot(*away))
                    sides.append(Arm(member, element, end, away / length, length, False))
            arm = sides[-1]
            if len(sides) > 1 and node in self.heels:
                tail, rising = sorted(sides, key=lambda side: side.direction[1])
                arm = replace(rising, through=True, tail=tail.length)
            elif len(sides) > 1:
                arm = replace(arm, through=True, length=min(side.length for side in sides))
            arms.append(arm)
        if sum(arm.through for arm in arms) > 1:
            name = self.names[node]
            problem = Text('two members cross at "{name}", in one plane. End one of them there.')
            raise InputError(problem.format(name=name), f"nodes.{name}")
        return arms

    def _next_joint(self, element: int, end: int) -> int:
        """The first node that is a joint or ends the member, going from one end of an element."""
        member = self.mesh.member[element]
        nodes, place = self.frame.members[member].nodes, element - self.mesh.first[member]
        ahead = nodes[place::-1] if end else nodes[place + 1 :]
        return int(next((node for node in ahead if node in self.nodes), ahead[-1]))

    def _hosts(self, node: int) -> list[Arm]:
        """What the others are cut against: a member that runs on, or two in line. Else none."""
        arms = self.arms[node]
        through = [arm for arm in arms if arm.through]
        in_line = [
            [a, b]
            for a, b in itertools.combinations(arms, 2)
            if a.direction @ b.direction < -IN_LINE
        ]
        if through or in_line:
            return through or min(in_line, key=lambda pair: abs(pair[0].direction[1]))
        resting = resting_members(self.mesh, self.seats[node])[0] if node in self.seats else None
        return [arm for arm in arms if arm.member == resting]

    def _butts(self, node: int, arm: Arm) -> Arm | None:
        """The member that one is cut against. Any other that it meets, it meets in a mitre."""
        hosts = self._hosts(node)
        if any(arm is host for host in hosts):
            return None
        ridge = not hosts
        if ridge:  # the two that open widest meet each other, and the rest fit under them
            pairs = itertools.combinations(self.arms[node], 2)
            hosts = list(min(pairs, key=lambda p: float(p[0].direction @ p[1].direction)))
            if any(arm is host for host in hosts):
                return hosts[arm is hosts[0]]
        leans = [round(float(host.direction @ arm.direction), 3) for host in hosts]
        return None if ridge and leans[0] == leans[1] else hosts[int(np.argmax(leans))]

    def _members(self, node: int) -> tuple[timber.Member, ...]:
        hosts, found = self._hosts(node), []
        for arm in self.arms[node]:
            section, host = self.timbers[arm.member], self._butts(node, arm)
            alone = len(hosts) == 1 and arm is hosts[0] and not arm.through
            found.append(
                timber.Member(
                    name=self.frame.members[arm.member].name,
                    grade=section.grade,
                    depth=section.depth,
                    thickness=section.width,
                    angle=round(math.degrees(math.atan2(arm.direction[1], arm.direction[0])), 2),
                    overhang=self._overhang(node, arm) if alone else round(arm.tail),
                    through=arm.through and not arm.tail,
                    butts=None if host is None else self.frame.members[host.member].name,
                    length=arm.length,
                    reach=arm.length * (REACH_AT_SUPPORT if node in self.seats else REACH),
                )
            )
        return tuple(found)

    def _overhang(self, node: int, host: Arm) -> float:
        """Past the support, and past the toe of every member that stands on it."""
        needed = self.seats[node].bearing_length / 2 + HEEL
        for arm in self.arms[node]:
            cosine = float(arm.direction @ host.direction)
            if arm is not host:
                own, under = self.timbers[arm.member].depth, self.timbers[host.member].depth
                sine = max(math.sqrt(1 - cosine**2), 0.1)
                needed = max(needed, (own - under * cosine) / 2 / sine)
        return 10.0 * math.ceil(needed / 10 - 1e-9)

    @cached_property
    def outlines(self) -> list[Array]:
        """Each member's polygon in the elevation, with its ends cut."""
        cuts: list[list[tuple[Array, float]]] = [[] for _ in self.timbers]
        for node in self.nodes:
            with self._named(node):
                shapes = timber.cut_members(self.members[node])
            for arm, shape in zip(self.arms[node], shapes, strict=True):
                for cut in () if arm.through else shape.cuts:
                    offset = cut.offset + float(cut.normal @ self.points[node])
                    cuts[arm.member].append((cut.normal, offset))
        polygons = []
        for member, section, own in zip(self.frame.members, self.timbers, cuts, strict=True):
            ends = (member.nodes[0], member.nodes[-1])
            start, stop = self.points[list(ends)]
            along = (stop - start) / np.hypot(*(stop - start))
            across = np.array([-along[1], along[0]]) * section.depth / 2
            back, on = (self._run_on(node) * along for node in ends)
            # The eaves are cut plumb.
            tips = [node for node in ends if node not in self.arms and node not in self.seats]
            for tip in tips if self.heels and LEVEL < abs(along[1]) < UPRIGHT else ():
                inwards = np.array([np.sign(start[0] + stop[0] - 2 * self.points[tip, 0]), 0.0])
                own.append((inwards, float(inwards @ self.points[tip])))
                back, on = (
                    timber.FAR / 10 * along if node == tip else was
                    for node, was in zip(ends, (back, on), strict=True)
                )
            corners = np.array([start - back, stop + on, stop + on, start - back])
            corners += np.outer([-1, -1, 1, 1], across)
            for normal, offset in own:
                corners = clipped(corners, normal, offset)
            polygons.append(corners)
        return polygons

    def _run_on(self, node: int) -> float:
        """How far past an end node a member is drawn before it is cut."""
        if node in self.arms:
            return timber.FAR / 10
        return self.seats[node].bearing_length / 2 if node in self.seats else 0.0

    @cached_property
    def pieces(self) -> list[CutPiece]:
        pieces = []
        for member, outline in zip(self.frame.members, self.outlines, strict=True):
            first, last = sorted(
                (member.nodes[0], member.nodes[-1]), key=lambda n: tuple(self.points[n].round())
            )
            along = self.points[last] - self.points[first]
            local = outline @ np.array([along, turned(along)]).T / np.hypot(*along)
            pieces.append(CutPiece(local - local.min(axis=0, initial=np.inf), (first, last)))
        return pieces

    @cached_property
    def cut_lengths(self) -> list[float]:
        """Over the long points, up to a whole mm."""
        return [
            float(math.ceil(piece.corners[:, 0].max(initial=1.0) + member.extra_length - 1e-6))
            for member, piece in zip(self.frame.members, self.pieces, strict=True)
        ]

    @cached_property
    def twins(self) -> dict[int, tuple[int, list[int]]]:
        """Each joint that has a mirror image, which may be itself: that joint's node, and for
        each member here the place of its image there."""
        middle = self.points[self.nodes, 0].min() + self.points[self.nodes, 0].max()
        found = {}
        for node, other in itertools.product(self.nodes, repeat=2):
            image = (middle - self.points[node, 0], self.points[node, 1])
            if math.dist(image, self.points[other]) <= SAME_PLACE:
                own = [_looks(member, mirrored=True) for member in self.members[node]]
                theirs = [_looks(member, mirrored=False) for member in self.members[other]]
                if sorted(own) == sorted(theirs):
                    found[node] = other, [theirs.index(each) for each in own]
        return found

    @contextmanager
    def _named(self, node: int) -> Iterator[None]:
        """A joint's complaint, at the node of the study that it comes from."""
        try:
            yield
        except InputError as error:
            problem = Text("no gusset fits here: ") + error.wording
            raise InputError(problem, f"nodes.{self.names[node]}") from None


def _looks(member: timber.Member, *, mirrored: bool) -> tuple[float, float, str, float, bool]:
    """What a member shares with its mirror image."""
    angle = 180 - member.angle if mirrored else member.angle
    angle = round(angle % (180 if member.through else 360), 1)
    return angle, member.depth, member.grade.name, member.overhang, member.through
