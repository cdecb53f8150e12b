"""For the team on the day: where hands and feet go, what tips the structure, and how to prove
it."""

import math

import numpy as np

from .....catalogue.text import Phrase, Text
from .....engine.challenge.built import Built
from .....engine.challenge.dynamics import (
    heel_force,
    lowest_frequency,
    sag_under,
    stands_alone,
    tight_pieces,
    tipping_force,
    tips_one_short,
)
from .....engine.challenge.hands import WITHIN
from .....engine.challenge.loading import climber_weight
from .....engine.challenge.path import STEEPEST
from .....engine.challenge.rules import Indices
from .....engine.challenge.solids import norm
from .....engine.challenge.verify import Assessment
from .....engine.standards.en1995.materials import GRAVITY
from ....report.presentation import Grid, Section
from ..drawings.climber import climb_drawing
from ..marks import Marks
from ..problem import lowered

PROOF = 1.2
"""Times the climber's mass: less than the 1.1 / 0.9 at which the structure may start to tip."""
LEAST_SAG = 5.0
"""mm. A smaller limit on the sag under the proof load could not be read on site."""
LIVELY = 1.5
"""Hz. Steps and sways come this slowly, and would set the structure swinging."""


def cautions(found: Assessment) -> list[Phrase]:
    warnings: list[Phrase] = [*lowered(found.built.problem)]
    tolerance = found.built.problem.tolerance
    if found.passed and (tight := tight_pieces(found)):
        warning = Text(
            "Some screws of these pieces have less than {mm:g} mm to spare at an edge, so drill "
            "them with a jig: {pieces}."
        )
        warnings.append(warning.format(mm=tolerance, pieces=", ".join(tight)))
    if found.passed and (foothold := tips_one_short(found.built)) is not None:
        warning = Text(
            "If just one team-mate steps off while the climber is on foothold {n} or beyond, it "
            "can overturn, even under unfactored loads. Nobody gets off until the climber is back "
            "on the floor."
        )
        warnings.append(warning.format(n=foothold + 1))
    if found.passed and not stands_alone(found):
        warning = Text(
            "It tips without the team: hold its heel down until the first team-mate is on, and "
            "again before the last gets off."
        )
        if (force := heel_force(found.built)) > 0:
            warning += Text(
                " That takes at least {force} N, the weight of {kg} kg, on its rearmost support."
            ).format(force=10 * math.ceil(force / 10), kg=math.ceil(force / GRAVITY))
        warnings.append(warning)
    if found.passed and (frequency := lowest_frequency(found)) < LIVELY:
        warnings.append(
            Text(
                "With the climber on top it sways at {f:.1f} Hz, which a person can excite: move "
                "slowly, and stop if it swings."
            ).format(f=frequency)
        )
    return warnings


def climb_section(found: Assessment, marks: Marks) -> Section:
    paragraphs: list[Phrase] = []
    if found.passed:
        paragraphs.append(where_to_stand(marks))
        push = tipping_force(found)
        paragraphs.append(
            Text(
                "With the climber on top, a sideways push of {push:.0f} N at the top foothold, the "
                "weight of {kg:.0f} kg, lifts a foot. The lowest frequency is then {f:.1f} Hz. "
                "Never let the rope pull sideways."
            ).format(push=push, kg=push / GRAVITY, f=lowest_frequency(found))
        )
    if (found.built.path.tilt > STEEPEST).any():
        paragraphs.append(
            Text(
                "A sole may slip on a face tilted more than {angle:g}°. Step on the upper edge of "
                "those footholds, in clean, dry rubber soles. Come down backwards, facing them."
            ).format(angle=STEEPEST)
        )
    return Section(
        title=Text("The climb"),
        paragraphs=paragraphs,
        drawings=[climb_drawing(found)],
        grids=[_path(marks)],
    )


def where_to_stand(marks: Marks) -> Text:
    words = Text(
        "Write its number on each foothold, and stand only on these numbered rungs: no other piece "
        "is checked under the climber's foot."
    )
    if (braces := false_steps(marks.built)).size:
        words += Text(
            " A thin brace under the deck would break. Mark with bright tape or paint every piece "
            "that crosses within a stride of the path: {parts}."
        ).format(parts=marks.listed(braces))
    return words


def false_steps(built: Built) -> Indices:
    """The pieces that run from side to side within a stride of a foothold, and are not for feet."""
    solids = built.solids
    grain, half = solids.axes[:, 0], solids.half[:, 0]
    offset = built.path.point[:, None] - solids.centre
    along = np.clip((offset * grain).sum(axis=2), -half, half)
    near = norm(offset - along[..., None] * grain).min(axis=0) <= built.problem.climber.max_stride
    crossing = np.flatnonzero(near & (np.abs(grain[:, 1]) > 0.05))
    meant = np.concatenate([built.path.piece, built.team.piece, built.bearings.piece])
    return np.setdiff1d(crossing, meant)


def proof_section(found: Assessment) -> Section:
    """Nobody leaves the floor: the load hangs on a rope, just clear of it."""
    built = found.built
    mass, top = math.floor(PROOF * climber_weight(built.problem) / GRAVITY), built.top
    sag = sag_under(found, PROOF)
    steps = [
        Text(
            "Set the structure down as on the day, with the team aboard. Nobody climbs, and nobody "
            "stands under it."
        ),
        Text(
            "Throw a sling over the middle of each foothold in turn, from the lowest. Hang {mass} "
            "kg from its two ends together, in steps of 20 kg, with the load 50 mm above the floor "
            "so that it cannot fall far. Never hoist over a foothold, which doubles the load. On "
            "the lowest footholds, lay the load on the rung."
        ).format(mass=mass),
        Text(
            "Hold it for a minute. Stop at any crack, or if a joint opens or a foot lifts. The "
            "first loading beds the joints in. Load foothold {n} a second time, and read its sag "
            "from the floor on a plumb line: hang the line from that foothold, clear of the sling, "
            "with its bob beside an upright rule. It should sink by about {w:.0f} mm. More than "
            "{limit} mm means a loose or weak joint."
        ).format(n=top + 1, w=sag, limit=math.ceil(max(1.5 * sag, LEAST_SAG))),
        Text(
            "Unload, tighten every screw that has worked loose, and replace any piece that has "
            "cracked or stayed bent. Then prove that part again."
        ),
    ]
    return Section(title=Text("Proof load, before anyone climbs"), steps=steps)


def _path(marks: Marks) -> Grid:
    path, holds = marks.built.path, marks.built.holds
    start = [[min(path.point[0, 0], 0.0), path.point[0, 1], 0.0]]
    steps = np.diff(path.point, axis=0, prepend=start)
    held = {
        int(n): marks.label(piece)
        for n, piece, away in zip(holds.foothold, holds.piece, holds.distance, strict=True)
        if away <= WITHIN
    }
    return Grid(
        Text("The path"),
        (
            Text("Foothold"),
            Text("Part"),
            "x (mm)",
            "y (mm)",
            "z (mm)",
            Text("Rise (mm)"),
            Text("Stride (mm)"),
            Text("Tilt (°)"),
            Text("Handhold"),
        ),
        [
            (
                index + 1,
                marks.label(path.piece[index]) if path.found[index] else "–",
                *(round(each) for each in (*point, step[2], np.linalg.norm(step))),
                round(path.tilt[index]),
                held.get(index, ""),
            )
            for index, (point, step) in enumerate(zip(path.point, steps, strict=True))
        ],
    )
