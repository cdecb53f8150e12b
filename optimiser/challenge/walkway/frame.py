"""One side frame of a walkway as it is built: its rails, and what is lapped on them."""

import math
from collections import defaultdict

from ....catalogue.challenge import StoreTimber
from .. import outline
from ..frame import FAR, TWIN, Lap, SideFrame, screw_count
from ..joinery import UNDER, Bar, MisfitError, Space, free_stretches, nearest, row, safe_room
from ..kit import Kit
from ..outline import MAST, Plan

SLACK = 3.0
"""In mm: left between links, for the little that each turns when its other end is moved."""
FARTHEST = 8
"""A link's end lands no further from its node than so many end distances."""
PASSES = 3


def takes_tips(name: str) -> bool:
    """Whether a bar must be of the rail's section, since something is screwed to it."""
    return name.startswith("stringer") or name in ("chord-1", MAST, "raker", "post", "leg")


class WalkwayFrame(SideFrame):
    def __init__(self, kit: Kit, plan: Plan) -> None:
        super().__init__(kit, plan)
        edges = self.edges
        links = [(each.name, each.start, each.end) for each in edges if not each.is_rail]
        web = [(f"web-{first}-{second}", first, second) for first, second in outline.webs(plan)]
        for name, *ends in links:
            self._lap(self._link(name, name, *(self.nodes[node] for node in ends)), name, ends)
        self.bars[MAST].cover(0.0, 4 * kit.distances.end)
        self._raker()
        loose = [(name, name, ends) for name, *ends in web]
        loose += [(name + TWIN, name, ends) for name, *ends in links + web if self._twinned(name)]
        self._fit(loose)
        for edge in (each for each in edges if each.is_rail):
            self.space.add_bar(self.bars[edge.name])
        self.leg_screws = self._legs()
        """Their stations on the mast."""

    def raise_mast(self, height: float) -> Bar:
        """The mast if it can reach that height, or else a post that is lapped on it."""
        kit, mast = self.kit, self.bars[MAST]
        wanted, end = (height - mast.start.imag) / mast.heading.imag, kit.distances.end
        if wanted - mast.low <= kit.rail.length:
            return super().raise_mast(height)
        y = mast.y + math.copysign(mast.breadth, mast.y - self.plan["half_width"] + 1)
        post = self.bars["post"] = Bar("post", mast.start, mast.end, kit.rail, y)
        last = min(
            mast.low + kit.rail.length - end - 0.2, mast.length + 2.5 * end + self.plan["overlap"]
        )
        points = []
        count = screw_count(kit, self.plan, "post", 2)
        for step in range(count):
            room = free_stretches(0.0, last, mast.crowded(kit, [0.0], onto=False))
            station = nearest(room, last - self.plan["overlap"] * step / (count - 1))
            if not math.isfinite(station):
                raise MisfitError("post")
            points.append(mast.at(station))
            self._drive(post, mast, points[-1:])
        self.laps.append(Lap("post", post, mast, points))
        post.cover(wanted, 0.0)
        self.space.add_bar(post)
        return post

    def _section(self, key: str) -> StoreTimber:
        usual = 0 if key.startswith("web") else self.kit.sections.index(self.kit.rail)
        chosen = self.kit.sections[int(self.plan.get(f"section/{key}", usual))]
        return self.kit.rail if takes_tips(key) else chosen

    def _twinned(self, key: str) -> bool:
        return bool(self.plan.get(f"twin/{key}")) and key not in (MAST, "raker")

    def _link(self, name: str, key: str, start: complex, end: complex) -> Bar:
        """Of twins the first is inside, where it leaves rungs and braces their room."""
        section, twinned = self._section(key), self._twinned(key)
        if name != key and takes_tips(key):
            section = self.kit.sections[
                int(self.plan.get(f"section/{name}", self.kit.sections.index(section)))
            ]
        side = (1 if name != key else -1) if twinned else self.plan.get(f"side/{key}", 1)
        y = self.plan["half_width"] + side * (self.kit.rail.thickness + section.thickness) / 2
        return Bar(name, start, end, section, y)

    def _row(self, link: Bar, key: str, node: str) -> list[complex]:
        joint, host = f"{key}@{node}", self.owner[node]
        count = screw_count(self.kit, self.plan, joint)
        if link.name != key and link.depth < 2 * self.kit.distances.loaded_edge:
            count = self.kit.problem.min_screws_per_joint
        if count == 1:
            return [0j]
        gains = (self.plan.get(f"room/{joint}/{k}", 0.0) for k in range(4))
        room = [
            float(safe_room(self.kit, bar.depth)) + gain
            for bar, gain in zip((host, link) * 2, gains, strict=True)
        ]
        return row(
            self.kit,
            link.heading / host.heading,
            count,
            room,
            self.plan.get(f"spread/{joint}", 1.0),
        )

    def _lap(self, link: Bar, key: str, nodes: list[str]) -> None:
        """Screws a link at its start, and at its end if two nodes are given."""
        for node, centre in zip(nodes, (link.start, link.end), strict=False):
            host = self.owner[node]
            points = [centre + host.heading * each for each in self._row(link, key, node)]
            self._drive(link, host, points)
            self.laps.append(Lap(f"{key}@{node}", link, host, points))
            for bar in (host, link):
                self.supports.setdefault(bar.name, []).append(bar.station(centre))
        link.cover(link.length, 0.0)
        self.bars[link.name] = link
        self.space.add_bar(link)

    def _sweep(self, space: Space, link: Bar, way: complex, row_length: float) -> list[list[float]]:
        """What a link would meet if it slid that way, with a row of screws at its start."""
        gap, beyond = self.kit.distances.apart, self.kit.distances.end + row_length / 2
        centre = link.at((link.length - beyond) / 2)
        size = link.length + beyond + gap, link.depth + gap
        return space.sweep(
            centre, link.heading, size, (link.y - link.breadth / 2, link.y + link.breadth / 2), way
        )

    def _fit(self, loose: list[tuple[str, str, list[str]]]) -> None:
        """Sets the links that meet on one face of a node side by side, in the order of their
        slopes.

        Moving one end turns a link, so this is done a few times over.
        """
        ends = {(name, node): self.nodes[node] for name, _, nodes in loose for node in nodes}
        meeting = defaultdict(list)
        for name, key, (first, second) in loose:
            meeting[first].append((name, key, second))
            meeting[second].append((name, key, first))
        back = dict.fromkeys(meeting, 0.0)
        moved, screws = set(meeting), dict[str, list[float]]()
        for _ in range(PASSES):
            stale, moved = moved, set()
            for node, links in meeting.items():
                if node not in stale:
                    continue
                host = self.owner[node]
                bars = [
                    (self._link(name, key, ends[name, node], ends[name, other]), key)
                    for name, key, other in links
                ]
                others = [
                    s
                    for each, found in screws.items()
                    if each != node and self.owner[each] is host
                    for s in found
                ]
                places, screws[node] = self._fan(node, bars, back[node], host.through + others)
                moved |= {
                    other
                    for name, _, other in links
                    if abs(places[name] - ends[name, node]) > SLACK
                }
                ends |= {(name, node): point for name, point in places.items()}
                slides = [
                    host.station(point) - host.station(self.nodes[node])
                    for point in places.values()
                ]
                if max(map(abs, slides)) > FARTHEST * self.kit.distances.end:
                    raise MisfitError(node)
                if node.endswith("m") and abs(max(slides) + min(slides)) > SLACK:
                    back[node] = (max(slides) - min(slides)) / 2
                    moved.add(node)
        for name, key, nodes in loose:
            self._lap(self._link(name, key, *(ends[name, node] for node in nodes)), key, nodes)

    def _fan(
        self, node: str, links: list[tuple[Bar, str]], back: float, screws: list[float]
    ) -> tuple[dict[str, complex], list[float]]:
        """Where each link starts. They spread towards the middle of the rail, from `back` behind
        the
        node. Also the stations of their screws, which keep clear of `screws`."""
        host, least, space, places = self.owner[node], self.kit.distances, Space(len(links) + 2), {}
        station, before = host.station(self.nodes[node]), len(screws)
        way = 1 if station < host.length - 1 else -1
        for lap in self.laps:
            if lap.joint.endswith(f"@{node}"):
                space.add_bar(lap.link)
        for link, key in sorted(
            links, key=lambda each: way * (each[0].heading / host.heading).real
        ):
            row_, now = self._row(link, key, node), way * (host.station(link.start) - station)
            met = self._sweep(space, link, way * host.heading, 2 * max(map(abs, row_)))
            wanted = way * self.plan.get(f"shift/{key}@{node}", 0.0) - back
            slide = max([wanted, *(now + last + SLACK for _, last, *_ in met)])
            apart = least.along + SLACK / 2
            for near in sorted(
                way * (each - station - own.real) for each in screws for own in row_
            ):
                slide = near + apart if abs(slide - near) < apart else slide
            screws += [station + way * slide + each.real for each in row_]
            places[link.name] = link.start = host.at(station + way * slide)
            link.low, link.high = -least.end - max(map(abs, row_)), link.length
            space.add_bar(link)
        return places, screws[before:]

    def _raker(self) -> None:
        """It holds the legs' feet. It is square to them, since both lie on faces of one tie."""
        kit, node, upwards = self.kit, f"l{int(self.plan['foot'])}", self.bars[MAST].heading
        host, start = self.owner[node], self.nodes[node]
        forwards = -1j * upwards
        link = self._link("raker", "raker", start, start + forwards * self.plan["raker"])
        # It may only move up the legs.
        way, now = math.copysign(1.0, (host.heading / upwards).real), host.station(start)
        screws = self._row(link, "raker", node)
        met = self._sweep(self.space, link, way * host.heading, 2 * max(map(abs, screws)))
        crowded = host.crowded(kit, [each.real for each in screws], onto=False)
        blocked = [(way * now + a, way * now + b) for a, b, *_ in met]
        blocked += [(min(way * a, way * b), max(way * a, way * b)) for a, b in crowded]
        station = way * nearest(free_stretches(way * now, FAR, blocked), way * now)
        if not abs(station - now) < FARTHEST * kit.distances.end / 2:
            raise MisfitError("raker")
        start = host.at(station)
        behind = ((start - self.nodes["f"]) / upwards).imag - kit.rail.thickness
        link = self._link("raker", "raker", start, start + forwards * (behind - kit.rail.width / 2))
        link.cover(link.length, kit.distances.end + kit.problem.tolerance)
        self._lap(link, "raker", [node])

    def _legs(self) -> list[float]:
        """They splay from the mast's front face, below the knee, to a wide foot."""
        kit, mast, rail, least = self.kit, self.bars[MAST], self.kit.rail, self.kit.distances
        standing = self.space.standing(mast, UNDER, rail.thickness, mast.y + rail.width)
        below = [first for first, *_ in standing if -4 * least.end < first < mast.length / 3]
        first = min(
            [min(mast.through) - least.crossing, *(s - least.end - least.apart for s in below)]
        )
        count = screw_count(kit, self.plan, "leg", 2)
        pitch = max(
            least.far * self.plan.get("spread/leg", 0.8 if count == 2 else 0.0), least.along
        )
        screws = [first - pitch * k for k in range(count)]
        for station in screws:
            mast.onto.append(station)
            mast.cover(station, least.end)
        foot = self.nodes["f"] + 0.5j * mast.heading * rail.thickness
        length = (screws[0] + screws[-1]) / 2 - mast.station(foot)
        if length < 6 * least.end:
            raise MisfitError("leg")
        base = max(self.plan["base"], mast.y + 1)
        leg = Bar("leg", foot, foot + mast.heading * length, rail, base, (mast.y - base) / length)
        leg.onto += [leg.station(mast.at(station)) for station in screws]
        leg.low, leg.high = -leg.splay * rail.width / 2, leg.onto[0] + least.end + 1
        self.bars["leg"] = leg
        self.space.add_bar(leg)
        return screws
