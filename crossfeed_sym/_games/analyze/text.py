"""An analysis in words and tables, led by the verdict."""

from collections.abc import Iterator, Sequence
from typing import Any

import sympy as sp

from crossfeed_sym._core.progress import progress
from crossfeed_sym._formulas.printing.passages import Paragraph, Passage, Table
from crossfeed_sym._formulas.printing.phrases import Phrase, joined
from crossfeed_sym._games.algebra.rest_points import Certificate, Continuum, Portrait, RestPoint
from crossfeed_sym._games.analyze.findings import Findings

MAX_LISTED = 64
ROBUST = {7, 8, 9, 10, 11, 12, 14, 15, 17, *range(34, 44)}  # All rest points are hyperbolic.
VERDICTS = {True: "Permanent", False: "Not permanent", None: "Permanence is undecided"}
NUMBERING = (
    "The number of a degenerate portrait rests on a third party's list of games "
    "(marcharper/stationary); check it against Bomze's figures before you cite it."
)
REASONS = {
    "average-lyapunov": "all species persist, from every start at which all are present.",
    "global-sink": "from every start at which all species are present, the orbit tends to ",
    "no-interior-point": "there is no rest point with all species present.",
    "interior-continuum": "rest points with all species present form a continuum, through ",
    "uninvadable": "no absent species can invade the rest point ",
    "attracting-vertex": "some orbits with all species present tend to the rest point ",
    "determinant": "an odd number of eigenvalues is positive at the interior rest point ",
    "trace": "the eigenvalues do not have a negative sum at the interior rest point ",
    "unbounded": "some orbits grow without bound, towards the proportions ",
    "attracting-cycle": "orbits are drawn to a cycle in which each species replaces the last: ",
    "singular": "the equations are singular, so no isolated rest point has all species present.",
    "lyapunov": "a Lyapunov function shows that every orbit with all species present tends to "
    "the rest point ",
    "interior-only": "the interior rest point neither proves it nor rules it out.",
    "no-bound": "the boundary repels bounded orbits, but orbits were not shown to be bounded.",
    "undecided": "there is no average Lyapunov function that is a product of powers, "
    "and no obstacle was found either.",
}


def report(analysis: Findings, width: int) -> list[Passage]:
    names, is_game = shown_names(analysis.species), analysis._system.is_game
    verdict, *proof = _verdict(analysis.permanent, analysis.certificate, names, analysis.complete)
    passages: list[Passage] = [verdict, *cautions(analysis._cautions), *proof]
    if found := analysis.portrait:
        doubt = f" {NUMBERING}" * is_degenerate(found)
        passages.append(Paragraph(f"Bomze portrait: {portrait_words(found)}.{doubt}"))
    title = f"{'Replicator game' if is_game else 'Lotka-Volterra system'} of {len(names)} species"
    if analysis.complete:
        passages += _rest_points(title, analysis.rest_points, names, width)
    else:
        passages += _interior(title, analysis, names)
    if continua := analysis.continua:
        listed = [_continuum(continuum, names) for continuum in continua[:MAX_LISTED]]
        passages.append(Paragraph(f"Continua of rest points{_count(continua)}:", listed))
    groups = {"Permanent": analysis.permanent_subsets, "Undecided": analysis.undecided_subsets}
    for word, subsets in groups.items():
        if subsets or (subsets is not None and word == "Permanent"):
            members = [", ".join(names[i - 1] for i in subset) for subset in subsets]
            passages.append(Paragraph(f"{word} subcommunities ({len(subsets)}):", members))
    if (course := analysis.trajectory) and len(course.times) > 1:
        end = state([sp.Float(value) if value else sp.S.Zero for value in course.end], names)
        passages.append(
            Paragraph([f"At time {course.times[-1]:g} the trajectory is at ", end, "."])
        )
    return [*passages, *sources(analysis.notes, analysis._cautions)]


def shown_names(names: Sequence[str]) -> Sequence[str]:
    return [f"x{name}" for name in names] if all(map(str.isdigit, names)) else names


def cautions(notes: Sequence[str]) -> list[Paragraph]:
    return [Paragraph(f"Note: {note}.") for note in notes]


def sources(notes: Sequence[str], shown: Sequence[str]) -> list[Paragraph]:
    rest = [note for note in notes if note not in shown]
    return [Paragraph("Input:", rest)] if rest else []


def portrait_words(found: Portrait) -> str:
    number = "none fits (unclassified)" if found.number is None else str(found.number)
    return number + ", with the flow reversed" * found.reversed


def is_degenerate(found: Portrait | None) -> bool:
    return found is not None and found.number is not None and found.number not in ROBUST


def _interior(title: str, analysis: Findings, names: Sequence[str]) -> Iterator[Passage]:
    if negative := analysis._interior.negative:
        listed = ", ".join(names[i] for i in negative)
        yield Paragraph(f"{title}. At rest, {len(negative)} would not be positive: {listed}.")
    for point in analysis.rest_points:
        yield Paragraph(
            [
                f"{title}. The interior rest point: {_stability(point)}",
                ", ESS." if point.ess else ".",
                " Its eigenvalue of largest real part is about ",
                point.eigenvalues[0],
                ".",
            ]
        )
        yield Table([["species", "abundance"], *zip(names, point.x, strict=True)])


def _verdict(
    permanent: bool | None, why: Certificate, names: Sequence[str], is_complete: bool
) -> Iterator[Paragraph]:
    words: list[Phrase] = [f"{VERDICTS[permanent]}: {REASONS[why.kind]}"]
    if not is_complete:
        yield Paragraph([words, "shown below." * bool(why.point)])
        return
    if why.point:
        words += [state(why.point, names), "."]
    if why.cycle:
        words.append(", ".join(names[i - 1] for i in why.cycle) + ".")
    yield Paragraph(words)
    if permanent and why.weights:
        proof = (
            f"Certificate: with the weights {_listed(why.weights)}, the weighted sum of invasion "
            "rates is positive at every boundary rest point."
        )
        if why.bound_weights:
            proof += (
                " Orbits are bounded: no encounter between two species adds to the total "
                f"biomass, weighted by {_listed(why.bound_weights)}."
            )
        elif why.bound:
            proof += " Orbits are bounded: at high density, no mixture sustains its own growth."
        yield Paragraph(proof)


def _rest_points(
    title: str, points: Sequence[RestPoint], names: Sequence[str], width: int
) -> Iterator[Paragraph | Table]:
    sinks = sum(p._point.saturated and p.stability == "sink" for p in progress(points, "stability"))
    title += f". Rest points: {len(points)}. Sinks among them: {sinks}."
    if len(points) > MAX_LISTED:
        points = [point for point in points if point._point.saturated]
        points = sorted(points, key=lambda point: point.stability != "sink")
        which = f"Those that no species invades{_count(points)}:" if points else "Each is invaded."
        title += f" All are in the JSON output. {which}"
        points = points[:MAX_LISTED]
    is_game = any(point.nash is not None for point in points)
    header = [*names, "stability", *["equilibrium"] * is_game, "invaded by"]
    rows = [
        [*p.x, _stability(p), *[_equilibrium(p)] * is_game, _invaders(p, names)] for p in points
    ]
    table = Table([header, *rows])
    if not points or not table.fits(width):
        yield Paragraph(title, [_sentence(point, names) for point in points])
        return
    yield Paragraph(title)
    spectra = ["eigenvalues", *(joined(p.eigenvalues) for p in points if len(names) <= 4)]
    if len(spectra) == 1:
        yield table
    elif (whole := table.with_column(spectra)).fits(width):
        yield whole
    else:
        yield table
        if (apart := Table([names, *(p.x for p in points)]).with_column(spectra)).fits(width):
            yield apart


def _stability(point: RestPoint) -> str:
    return point.stability + (f" ({point.tendency})" if point.tendency else "")


def _equilibrium(point: RestPoint) -> str:
    return "Nash, ESS" if point.ess else "Nash" if point.nash else "-"


def _invaders(point: RestPoint, names: Sequence[str]) -> str:
    return ", ".join(names[i - 1] for i, rate in point.invasion_rates.items() if rate > 0) or "-"


def _sentence(point: RestPoint, names: Sequence[str]) -> Phrase:
    kind = _stability(point) + (f", {_equilibrium(point)}" if point.nash else "")
    invaders = "" if point._point.saturated else f"; invaded by {_invaders(point, names)}"
    return [f"{kind}: ", state(point.x, names), invaders]


def _continuum(continuum: Continuum, names: Sequence[str]) -> Phrase:
    corners = joined([state(corner, names) for corner in continuum.corners], " and ")
    steps = joined([state(step, names) for step in continuum.directions], " and ")
    nash = {None: "", "all": "; all Nash", "some": "; partly Nash", "none": "; none Nash"}
    extent = ["from ", corners, ", without end along ", steps] if steps else ["between ", corners]
    return [f"dimension {continuum.dimension}, ", extent, nash[continuum.nash]]


def state(x: Sequence[sp.Expr], names: Sequence[str], spell: Any = sp.S) -> Phrase:
    present = [[f"{name} = ", spell(v)] for name, v in zip(names, x, strict=True) if v != 0]
    return ["(", joined(present) or "no species", ")"]


def _listed(weights: Sequence[int]) -> str:
    return f"({', '.join(map(str, weights))})"


def _count(items: Sequence[object]) -> str:
    return f" (the first {MAX_LISTED} of {len(items)})" if len(items) > MAX_LISTED else ""
