"""The rules that a truss adds to those of its members and of its joints, worked out by hand."""

from frame_studies import job_of, study
from pinning import pin, pins

from timberopt.engine.frame import restraint, truss_rules


def assessed(reach=150):
    """A 3-4-5 roof of C24 45 × 95 under 3 kN, with two predrilled 4 mm screws across each member.

    Every panel is a square that goes `reach` mm each way from its node.
    """
    nodes = {"a": [0, 0], "b": [3200, 0], "c": [1600, 1200]}
    ends = {"left": "ac", "right": "bc", "tie": "ab"}
    members = [{"name": n, "from": a, "to": b, "group": "all"} for n, (a, b) in ends.items()]

    def pair(start, stop):
        x, y = (b - a for a, b in zip(nodes[start], nodes[stop], strict=True))
        x, y = x / abs(complex(x, y)), y / abs(complex(x, y))
        return [[300 * x - side * y, 300 * y + side * x] for side in (-15, 15)]

    joints = [
        {
            "node": node,
            "fastener": "screw-4x40",
            "panel": "plywood-12",
            "predrilled": True,
            "outline": [[-reach, -reach], [reach, -reach], [reach, reach], [-reach, reach]],
            "groups": [
                {"member": name, "points": pair(node, both.replace(node, ""))}
                for name, both in ends.items()
                if node in both
            ],
        }
        for node in nodes
    ]
    design = {"sections": {"all": "c24-45x95"}, "gussets": joints}
    loads = [{"node": "c", "force": [0, -3]}]
    job = job_of(
        study(nodes, members, {"a": "xy", "b": "y"}, loads, joints="gussets", design=design)
    )
    return job.assess(job.read_design()).checks


@pins(truss_rules.NET_SECTION)
def test_the_tie_loses_two_holes():
    tension = 1.35 * 1500 * 4 / 3
    pin(
        assessed(),
        "gusset.a.net_section.tie",
        demand=tension / (45 * 95) / (0.6 * 14 / 1.3),
        capacity=1 - 2 * 4 / 95,
        source="statics; EN 1995-1-1 §5.2 and (6.1), with f_t,0,k from the FCBA guide, Table 6",
    )


@pins(truss_rules.OVERLAP)
def test_the_ridge_s_panel_overlaps_both_heels():
    source = "squares of 1800 mm whose centres are 1600 and 1200 mm apart"
    pin(assessed(reach=900), "gusset.overlap", demand=2, capacity=0, source=source)


@pins(truss_rules.SEAT)
def test_the_tie_covers_its_wall():
    source = "the default bearing of 100 mm, under a tie that runs 100 mm past the node"
    pin(assessed(), "seat.a", demand=100, capacity=100, source=source)


SPAN, LOAD, PITCH = 3000, 1.35 * 0.4, 120
TWO_SPANS = "the three-moment equation with a spring and shear deformation; FCBA (7.2)"


def two_spans(load=0.4):
    """A joist of C24 45 × 145, spliced over its middle support with two screws on each side."""
    nodes = {"a": [-SPAN, 0], "m": [0, 0], "b": [SPAN, 0]}
    gusset = {
        "node": "m",
        "fastener": "screw-4x40",
        "panel": "plywood-12",
        "predrilled": True,
        "outline": [[-300, -70], [300, -70], [300, 70], [-300, 70]],
        "groups": [
            {"member": name, "points": [[side * 100, 0], [side * (100 + PITCH), 0]]}
            for name, side in (("a-m", -1), ("m-b", 1))
        ],
    }
    loads = [{"member": name, "distributed": [0, -load]} for name in ("a-m", "m-b")]
    design = {"sections": dict.fromkeys(("a-m", "m-b"), "c24-45x145"), "gussets": [gusset]}
    supports = {"a": "xy", "m": "y", "b": "y"}
    job = job_of(study(nodes, ["a-m", "m-b"], supports, loads, joints="gussets", design=design))
    design = job.read_design()
    density = (420 * design.gussets[1].product.panel.rho_mean) ** 0.5
    k_ser = density**1.5 * design.gussets[1].product.fastener.diameter / 23
    spring, bending = 2 / 3 * 4 * k_ser * (PITCH / 2) ** 2, 11000 * 45 * 145**3 / 12
    flexibility = SPAN / 3 / bending + 1 / (690 * 45 * 145 * 5 / 6 * SPAN) + 1 / spring
    return job.assess(design).checks, 1.35 * load * SPAN**3 / 24 / bending / flexibility


def test_the_screws_of_a_splice_over_a_support_bear_its_moment_in_full():
    checks, moment = two_spans(load=4)
    (check,) = (each for each in checks if each.id == "gusset.m.fastener_shear.a-m")
    assert "semi-rigid" in str(check.load_case)
    capacity = next(t.value for t in check.terms if t.symbol == "F_v,Rk").removesuffix(" N")
    pin(
        checks,
        check.id,
        demand=moment / PITCH / 2,
        capacity=float(capacity) * 0.6 / 1.3,
        source=TWO_SPANS,
    )


@pins(restraint.SECTIONS)
def test_that_moment_relieves_the_spans():
    checks, moment = two_spans()
    sagging = (LOAD * SPAN / 2 - moment / SPAN) ** 2 / 2 / LOAD
    k_crit = 1.56 - 0.75 * (24 * 145 * SPAN / (0.78 * 45**2 * 7400)) ** 0.5  # (6.32), (6.34)
    demand = sagging / (45 * 145**2 / 6) / (k_crit * 0.6 * 24 / 1.3)
    pin(checks, "semi_rigid.a-m", demand=demand, capacity=1, source=TWO_SPANS)
