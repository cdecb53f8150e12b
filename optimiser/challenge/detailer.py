"""From a plan to the pieces and screws of a design."""

import math
from functools import cached_property

from ...catalogue.challenge import StoreTimber
from ...engine.challenge.bearings import GAP
from ...engine.challenge.model import Design, Piece, Point, Screw
from ...engine.challenge.path import STANDING_ROOM, STEP_OVER
from .braces import Brace, lay_braces
from .cantilever.frame import CantileverFrame
from .crossings import Crossing, Footing, handle
from .frame import TWIN, Lap
from .joinery import Bar
from .kit import Kit
from .outline import MAST, Plan
from .rungs import lay_rungs, top_rung
from .walkway.frame import WalkwayFrame

_SIDES = (("left", 1.0), ("right", -1.0))


class Draft:
    """A design without its cutting plan. Raises `MisfitError` if a piece has no room."""

    def __init__(self, kit: Kit, plan: Plan) -> None:
        frame = WalkwayFrame(kit, plan) if plan["legs"] else CantileverFrame(kit, plan)
        footing, top = Footing(frame), top_rung(frame)
        self.kit, self.plan, self.frame, self.footing = kit, plan, frame, footing
        grip = handle(frame, top.underfoot)
        frame.close()
        self.rungs, self.overstep = lay_rungs(frame, footing, top)
        self.crossings = [*self.rungs, grip, *footing.crossings]
        self.braces = lay_braces(frame)
        self.pieces: list[Piece] = []
        self.screws: list[Screw] = []
        self.parts: list[str] = []
        """The name under which the plan sizes each piece. Mirror images share theirs, as do twins,
        and the braces of a bar."""
        self.joints: list[str] = []
        """The same for each screw."""
        self.nudgeable: dict[int, str] = {}
        """The screws that the plan may set off the middle of their host, and its entry for each."""
        for bar in frame.bars.values():
            self._bar(bar)
        for lap in frame.laps:
            self._lap(lap)
        for shoe in footing.shoes:
            self._face_screws(shoe.bar.name, shoe.bar, shoe.host, shoe.screws)
        if isinstance(frame, WalkwayFrame):
            self._legs(frame)
        for crossing in self.crossings:
            self._crossing(crossing)
        for brace in self.braces:
            self._brace(brace)

    @cached_property
    def design(self) -> Design:
        footing, site = self.footing, self.kit.problem.site
        half = site.roller_width / 2
        roller = min(max(self.plan["support"], half), site.roller_zone - half)
        return Design(
            pieces=tuple(self.pieces),
            screws=tuple(self.screws),
            footholds=tuple(_point(rung.underfoot, 0.0) for rung in self.rungs),
            roller=round(roller, 1) if self.plan["roller"] else None,
            ballast=tuple(_point(footing.team_place, y) for y in footing.across),
        )

    @cached_property
    def footholds(self) -> list[float]:
        """The x of each."""
        return [rung.underfoot.real for rung in self.rungs]

    @cached_property
    def misfits(self) -> dict[str, float]:
        """In mm: by how much each piece outgrows its stock, or comes too near to the ground.

        The engine only says whether one does. This also tells the search which way to go.
        """
        kit, site, footing = self.kit, self.kit.problem.site, self.footing
        stock, room = kit.problem.store.timber, GAP + kit.problem.tolerance + 1
        found = {"steps": self.overstep}
        for part, piece in zip(self.parts, self.pieces, strict=True):
            row = stock[piece.sku]
            over = max(
                piece.length - row.length + 0.1,
                piece.width - row.width if piece.width else -row.length,
            )
            found[f"length/{part}"] = max(found.get(f"length/{part}", over), over)
        for bar in self.frame.bars.values():
            if not bar.name.endswith(("leg", "shoe")) and bar is not getattr(
                self.frame, "post", None
            ):
                lowest = bar.lowest()
                over_roller = (
                    self.plan["roller"]
                    and abs(lowest.real - self.plan["support"]) < site.roller_width
                )
                found[f"ground/{bar.name}"] = room - lowest.imag + site.roller_height * over_roller
        if footing.across:
            # Nothing may stand more than a step high in the square that a team-mate takes.
            aside, half = min(map(abs, footing.across)), STANDING_ROOM / 2
            level = footing.team_place + 1j * STEP_OVER
            met = self.frame.space.sweep(
                level, 1, (STANDING_ROOM + 2, 0.0), (aside - half, aside + half), 1j
            )
            found["room/stringer-1"] = max((last + 1 for _, last, *_ in met), default=-STEP_OVER)
        if self.plan["roller"]:
            seat = site.roller_width / 6 - kit.distances.apart
            found["support"] = abs(self.plan["support"] - (self.design.roller or 0.0)) - max(
                seat, 0.0
            )
        return found

    @property
    def misfit(self) -> float:
        return sum(max(each, 0.0) for each in self.misfits.values())

    def _piece(
        self, name: str, part: str, section: StoreTimber, ends: tuple[Point, Point], across: Point
    ) -> None:
        self.pieces.append(
            Piece(name, section.sku, *ends, across, section.width if section.is_panel else None)
        )
        self.parts.append(part)

    def _screw(
        self, joint: str, thickness: float, head: Point, direction: Point, pieces: tuple[str, str]
    ) -> None:
        sold = self.kit.screws(thickness)
        sku = sold[min(int(self.plan.get(f"long/{joint}", 0)), len(sold) - 1)].sku
        self.screws.append(Screw(sku, head, direction, pieces))
        self.joints.append(joint)

    def _bar(self, bar: Bar) -> None:
        part, low, high = bar.name.removesuffix(TWIN), bar.at(bar.low), bar.at(bar.high)
        for side, sign in _SIDES:
            ends = _point(low, sign * bar.y_at(bar.low)), _point(high, sign * bar.y_at(bar.high))
            across = _direction(1j * bar.heading, 0.0)
            if bar.splay:
                across = _direction(-bar.splay * bar.heading, sign)
            self._piece(f"{bar.name}-{side}", part, bar.section, ends, across)

    def _lap(self, lap: Lap) -> None:
        link = lap.link
        outwards = math.copysign(1.0, link.y - lap.host.y)
        for side, sign in _SIDES:
            y, names = (
                sign * (link.y + outwards * link.breadth / 2),
                (f"{link.name}-{side}", f"{lap.host.name}-{side}"),
            )
            for point in lap.points:
                self._screw(
                    lap.joint, link.breadth, _point(point, y), (0.0, -sign * outwards, 0.0), names
                )

    def _face_screws(self, joint: str, bar: Bar, host: Bar, stations: list[float]) -> None:
        """Through a bar that lies under its host."""
        up = 1j * host.heading
        for side, sign in _SIDES:
            for number, station in enumerate(stations):
                self.nudgeable[len(self.screws)] = key = f"nudge/{joint}/{side}/{number}"
                y = sign * host.y + self.plan.get(key, 0.0) * self.kit.problem.tolerance
                head = _point(host.at(station) - up * (host.depth / 2 + bar.depth), y)
                names = f"{bar.name}-{side}", f"{host.name}-{side}"
                self._screw(joint, bar.depth, head, _direction(up, 0.0), names)

    def _legs(self, frame: WalkwayFrame) -> None:
        bars = frame.bars
        self._face_screws("leg", bars["leg"], bars[MAST], frame.leg_screws)
        raker = bars["raker"]
        up = 1j * raker.heading
        for side, sign in _SIDES:
            head = _point(raker.end + up * raker.depth / 2, sign * raker.y)
            self._screw("raker", raker.depth, head, _direction(-up, 0.0), (f"raker-{side}", "tie"))

    def _crossing(self, crossing: Crossing) -> None:
        host, centre, height = crossing.host, crossing.centre, crossing.size[1]
        out, half = 1j * host.heading * crossing.face, crossing.half_length(self.kit)
        across = _direction(out if crossing.on_edge else host.heading, 0.0)
        ends = _point(centre, -half), _point(centre, half)
        self._piece(crossing.name, crossing.key, crossing.section, ends, across)
        top, inwards = centre + out * height / 2, _direction(-out, 0.0)
        for side, sign in _SIDES:
            upper, thickness, seat = crossing.name, height, top
            if crossing.cleat:
                upper, thickness, seat = (
                    f"cleat-{crossing.name}-{side}",
                    crossing.cleat,
                    top - out * height,
                )
                middle, reach = (
                    seat - out * thickness / 2,
                    host.heading * (crossing.fixings(self.kit)[-1] + self.kit.distances.end),
                )
                ends = _point(middle - reach, sign * host.y), _point(middle + reach, sign * host.y)
                self._piece(upper, crossing.key, self.kit.rail, ends, (0.0, 1.0, 0.0))
                self._screw(
                    crossing.key,
                    height,
                    _point(top, sign * host.y),
                    inwards,
                    (crossing.name, upper),
                )
            for number, offset in enumerate(crossing.fixings(self.kit)):
                self.nudgeable[len(self.screws)] = key = f"nudge/{upper}/{side}/{number}"
                y = sign * host.y_at(crossing.station + offset)
                y += self.plan.get(key, 0.0) * self.kit.problem.tolerance
                head = _point(seat + host.heading * offset, y)
                self._screw(crossing.key, thickness, head, inwards, (upper, f"{host.name}-{side}"))

    def _brace(self, brace: Brace) -> None:
        host, thickness = brace.host, brace.section.thickness
        out, along = 1j * host.heading * brace.face, brace.ends[1] - brace.ends[0]

        def place(point: complex, height: float) -> Point:
            return _point(host.at(point.real) + out * (host.depth / 2 + height), point.imag)

        ends = place(brace.ends[0], thickness / 2), place(brace.ends[1], thickness / 2)
        across = _direction(-along.imag * host.heading, along.real)
        self._piece(brace.name, brace.key, brace.section, ends, across)
        for number, point in enumerate(brace.screws):
            if len(brace.screws) == 2:
                self.nudgeable[len(self.screws)] = brace.nudges[number]
            names = brace.name, f"{host.name}-{_SIDES[point.imag < 0][0]}"
            self._screw(brace.key, thickness, place(point, thickness), _direction(-out, 0.0), names)


def _point(side_view: complex, y: float) -> Point:
    return round(side_view.real, 2) + 0.0, round(y, 2) + 0.0, round(side_view.imag, 2) + 0.0


def _direction(side_view: complex, y: float) -> Point:
    size = math.hypot(abs(side_view), y)
    x, y, z = (round(each / size, 7) + 0.0 for each in (side_view.real, y, side_view.imag))
    return x, y, z
