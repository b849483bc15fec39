"""The flow of a game of three species, as a word that is equal for equal phase portraits.

The word walks round the boundary from vertex 1, and ends with what lies inside.

    [ ] a vertex         ( ) a rest point on an edge        > < the flow along an edge
    + - = a stretch of rest points, each sending out an interior orbit, receiving one, or neither

In the brackets: o or O, the point sends out one interior orbit or many; i or I, it receives one
or many; L, some return to it; *, a line of rest points ends here, followed by +, - or = for
whether the line repels, attracts or does neither near this end.

Only signs of exact quantities enter. Where an eigenvalue is zero, the next order decides.
"""

from flint import fmpq

from crossfeed_sym._games.algebra.equations import zero_diagonal
from crossfeed_sym._games.algebra.system import Continuum, Point, Support, System

Matrix = list[list[fmpq]]


def describe(game: System, order: tuple[int, ...] = (0, 1, 2)) -> str:
    """The word for the game with its species taken in this order."""
    a = zero_diagonal(game.matrix)
    interior = game.face((0, 1, 2))
    ends = _line_ends(interior)
    word = ""
    for turn in range(3):
        i, j, k = order[turn:] + order[:turn]
        mark = ends.get((min(i, j), max(i, j)), "")
        word += f"[{_vertex(a, i, j, k)}{ends.get((i,), '')}]{_edge(a, i, j, k, mark)}"
    return f"{word} {_inside(interior)}"


def _inside(interior: Point | Continuum | None) -> str:
    if isinstance(interior, Point):
        return "centre" if interior.is_centre else interior.stability
    return "empty" if interior is None else "line" if interior.dimension == 1 else "plane"


def _line_ends(interior: Point | Continuum | None) -> dict[Support, str]:
    """The one eigenvalue off a line of rest points is the trace, which is linear along it."""
    if not isinstance(interior, Continuum) or interior.dimension != 1:
        return {}
    a = interior.centre.system.matrix
    traces = [sum(c.x[i] * a[i][i] for i in c.support) - c.mean_payoff for c in interior.corners]
    ends = zip(interior.corners, traces, strict=True)
    return {end.support: "*" + _sign(trace or sum(traces)) for end, trace in ends}


def _sign(value: fmpq) -> str:
    return "+" if value > 0 else "-" if value < 0 else "="


def _invasion(a: Matrix, i: int, j: int, k: int) -> fmpq:
    """The rate at which k invades the rest point on the edge of i and j."""
    return (a[k][i] * a[i][j] + a[k][j] * a[j][i] - a[i][j] * a[j][i]) / (a[i][j] + a[j][i])


def _edge(a: Matrix, i: int, j: int, k: int, mark: str) -> str:
    if not a[i][j] and not a[j][i]:
        return _resting_edge(a, i, j, k, mark)
    if a[i][j] * a[j][i] <= 0:
        return ">" if a[j][i] > a[i][j] else "<"
    # If the rate is zero, x_k / (x_i^t x_j^(1-t)) grows at the rate x_k times the second term.
    t = a[k][j] / a[i][j]
    across = _invasion(a, i, j, k) or -t * a[i][k] - (1 - t) * a[j][k]
    if a[i][j] > 0:
        return f">({'o' if across > 0 else 'I' if across < 0 else ''}{mark})<"
    return f"<({'O' if across > 0 else 'i' if across < 0 else ''}{mark})>"


def _resting_edge(a: Matrix, i: int, j: int, k: int, mark: str) -> str:
    """An edge of rest points. Off it, log(x_i / x_j) changes at the rate x_k times the drift."""
    drift = a[i][k] - a[j][k]
    if a[k][i] * a[k][j] >= 0:
        return _sign(a[k][i] + a[k][j] or (0 if drift else -a[i][k]))
    if drift:  # Where the invasion rate changes sign, orbits either graze the edge or arch over.
        orbits = "oi" if drift * a[k][i] > 0 else ""
    else:
        orbits = "o" if a[i][k] < 0 else "i" if a[i][k] > 0 else ""
    return f"{_sign(a[k][i])}({orbits}{mark}){_sign(a[k][j])}"


def _vertex(a: Matrix, i: int, j: int, k: int) -> str:
    if not a[j][i] and not a[k][i]:
        return _flat_vertex(a, i, j, k)
    outwards = [a[j][i] or -a[i][j], a[k][i] or -a[i][k]]
    return "O" if min(outwards) > 0 else "I" if max(outwards) < 0 else ""


def _flat_vertex(a: Matrix, i: int, j: int, k: int) -> str:
    """Both eigenvalues are zero. Then x_j : x_k moves as on the opposite edge, and an orbit
    leaves or reaches the vertex according to the radial rate where that motion begins or ends."""

    def radial(m: int, n: int) -> fmpq:
        return -a[i][m] or (0 if a[n][m] else a[m][n] - a[i][n])

    at_j, at_k, ray = radial(j, k), radial(k, j), 0
    if not a[j][k] and not a[k][j]:
        sectors = [(-a[i][j], -a[i][j]), (-a[i][k], -a[i][k])]
    elif a[j][k] * a[k][j] <= 0:
        sectors = [(at_j, at_k) if a[k][j] > a[j][k] else (at_k, at_j)]
    else:
        ray = -_invasion(a, j, k, i)
        sectors = [(side, ray) if a[j][k] > 0 else (ray, side) for side in (at_j, at_k)]
    out = "O" if any(first > 0 for first, _ in sectors) else "o" if ray > 0 else ""
    back = "I" if any(last < 0 for _, last in sectors) else "i" if ray < 0 else ""
    return out + back + "L" * any(first > 0 > last for first, last in sectors)
