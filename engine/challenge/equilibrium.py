"""Nothing is fixed to the floor: overturning, lift-off and sliding."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...catalogue.text import Text
from ..arrays import Array
from ..checks import Check, Rule, Term, ratio
from ..standards.en1995.materials import GRAVITY
from .analysis import Response
from .built import Built
from .loading import FAVOURABLE, INITIAL_SWAY, NONE, UNFAVOURABLE, Case, climber_weight
from .rules import ANNEX, check_each, check_one, foothold_name
from .solids import norm, unit
from .structure import GRIP, Frame

_TIPPING = "Σ 1.1 M_dst ≤ Σ 0.9 M_stb"
ALONG = Rule(
    "equilibrium.overturning_along", Text("Overturning along x"), ANNEX + " (EQU)", _TIPPING, "N·mm"
)
ACROSS = Rule(
    "equilibrium.overturning_across", Text("Overturning sideways"), ALONG.clause, _TIPPING, "N·mm"
)
LIFT_OFF = Rule(
    "equilibrium.lift_off", Text("No support lifts"), ALONG.clause, "R_0 − R_d < R_0", "N"
)
SLIDING = Rule("equilibrium.sliding", Text("Sliding"), ALONG.clause, "Σ |H_d| ≤ μ Σ R_d", "N")
_SURFACES = (Text("on the floor"), Text("on the roller"))


def check_overturning(built: Built) -> list[Check]:
    """The structure as a rigid body, about each edge of the polygon that it stands on."""
    problem, solids, contacts = built.problem, built.solids, built.bearings.point[:, :2]
    outwards = tipping_directions(contacts)
    edge = (contacts @ outwards.T).max(axis=0)

    def lever(points: Array) -> Array:
        return np.asarray(points[:, :2] @ outwards.T - edge + INITIAL_SWAY * points[:, 2:])

    masses = np.array(problem.ballast[: len(built.team.piece)])
    own = GRAVITY * solids.masses @ lever(solids.centre)
    team = GRAVITY * masses[:, None] * lever(built.team.point[: len(masses)])
    weight, stands = climber_weight(problem), built.path.point
    body = problem.climber
    ways = ((body.off_centre, body.sway), (body.lurch_offset, body.lurch))
    climber = weight * np.concatenate(
        [lever(stands) + aside * np.abs(outwards[:, 1]) for aside, _ in ways]
    )
    pushes = weight * np.concatenate([share * stands[:, 2:] for _, share in ways])
    sway = np.broadcast_to(pushes, climber.shape)
    # The last row is the structure without its climber.
    climber, sway = (np.pad(each, ((0, 1), (0, 0))) for each in (climber, sway))

    def total(sign: float) -> Array:
        steady = np.maximum(sign * own, 0) + np.maximum(sign * team, 0).sum(axis=0)
        return np.asarray(steady + np.maximum(sign * climber, 0) + np.maximum(sign * sway, 0))

    tipping, righting = UNFAVOURABLE * total(1), FAVOURABLE * total(-1)
    used = np.asarray(ratio(tipping, righting))
    lengthwise = np.abs(outwards[:, 0]) > np.abs(outwards[:, 1])
    checks = []
    for rule, edges in ((ALONG, lengthwise), (ACROSS, ~lengthwise)):
        row, column = np.unravel_index(np.where(edges, used, -1).argmax(), used.shape)
        who = foothold_name(int(row) % len(stands)) if row < len(pushes) else Text("no climber")
        who += Text(", in a lurch") if len(stands) <= row < len(pushes) else ""
        terms = [
            Term("M_G", own[column], "N·mm"),
            Term("M_team", team[:, column].sum(), "N·mm"),
            Term("M_Q", climber[row, column], "N·mm"),
            Term("M_H", sway[row, column], "N·mm"),
        ]
        case = "EQU, " + who
        checks.append(
            check_one(rule, tipping[row, column], righting[row, column], case=case, terms=terms)
        )
    return checks


@dataclass(frozen=True)
class Footing:
    """What the supports carry in each load case."""

    cases: list[Case]
    reaction: Array
    """(cases, supports)."""
    gap: Array
    friction: Array
    """(cases, 2): needed on the floor and on the roller."""
    load: Array
    """(cases, 2)."""

    @classmethod
    def of(cls, built: Built, frame: Frame, response: Response) -> "Footing":
        bearings, reactions = (
            built.bearings,
            -response.forces[frame.contacts, :3].transpose(2, 0, 1),
        )
        member = bearings.support[:, None] == np.arange(bearings.support.max() + 1)
        surface = np.column_stack([~bearings.on_roller, bearings.on_roller])
        return cls(
            cases=response.cases,
            reaction=reactions[..., 2] @ member,
            gap=np.where(member, response.rise.T[..., None], np.inf).min(axis=1),
            friction=norm(reactions[..., :2]) @ surface,
            load=reactions[..., 2] @ surface,
        )

    @classmethod
    def joined(cls, parts: Sequence["Footing"]) -> "Footing":
        arrays = zip(*((p.reaction, p.gap, p.friction, p.load) for p in parts), strict=True)
        return cls([case for part in parts for case in part.cases], *map(np.concatenate, arrays))

    def under(self, state: str) -> "Footing":
        return self._of([row for row, case in enumerate(self.cases) if case.factors.state == state])

    def packed(self) -> "Footing":
        """The cases in which every foot is of the right length. A short one may stay in the air."""
        return self._of([row for row, case in enumerate(self.cases) if case.short == NONE])

    def relief(self) -> tuple[Array, Array]:
        """The load taken off each support since the first case, and the load that it had then.

        One that has lifted counts for more the further it has gone.
        """
        start = self.reaction[0]
        lifted = np.abs(self.reaction) < 1e-9
        return np.where(lifted, start + 1 + GRIP * self.gap, start - self.reaction), start

    def most_critical(self, friction: float) -> list[int]:
        """The cases nearest to lifting each support, and to sliding on each surface."""
        nearness = np.hstack([-self.reaction, self.friction / (friction * self.load + 1)])
        return sorted(set(np.argsort(-nearness, axis=0)[:2].ravel().tolist()))

    def _of(self, rows: list[int]) -> "Footing":
        arrays = (each[rows] for each in (self.reaction, self.gap, self.friction, self.load))
        return Footing([self.cases[row] for row in rows], *arrays)


def support_name(built: Built, support: int) -> Text:
    bearings = built.bearings
    point = int(np.argmax(bearings.support == support))
    return (
        built.solids.names[int(bearings.piece[point])]
        + " "
        + _SURFACES[int(bearings.on_roller[point])]
    )


def check_footing(built: Built, footing: Footing) -> list[Check]:
    friction = built.problem.site.friction
    packed = footing.packed()
    relief, start = packed.relief()
    case = relief.argmax(axis=0)

    needed, available = footing.friction.ravel(), friction * footing.load.ravel()
    return [
        *check_each(
            LIFT_OFF,
            relief.max(axis=0),
            start,
            lambda i: support_name(built, i),
            case=lambda i: packed.cases[case[i]].name,
            terms=lambda i: [
                Term("R_0", start[i], "N"),
                Term("R_d", packed.reaction[case[i], i], "N"),
            ],
        ),
        *check_each(
            SLIDING,
            needed,
            np.maximum(available, 0.0),
            lambda i: _SURFACES[i % 2],
            case=lambda i: footing.cases[i // 2].name,
            terms=lambda i: [Term("μ", friction), Term("Σ R_d", footing.load.ravel()[i], "N")],
        ),
    ]


def tipping_directions(contacts: Array) -> Array:
    """The outward normals of the hull of the contacts, with ±x and ±y in case it has no area."""
    chords = (contacts[:, None] - contacts).reshape(-1, 2)
    normals = unit(chords[:, ::-1] * (1, -1))
    reach = contacts @ normals.T
    own = reach[np.repeat(np.arange(len(contacts)), len(contacts)), np.arange(len(normals))]
    on_hull = (norm(chords) > 1) & (own >= reach.max(axis=0) - 1e-6)
    return np.concatenate([normals[on_hull], np.eye(2), -np.eye(2)])
