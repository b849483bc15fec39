"""The probability of an event, estimated from random communities."""

import warnings
from concurrent.futures import Executor
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from typing import Any, Literal, TypedDict, Unpack, overload

import sympy as sp

from crossfeed_sym._coexistence.model.reading import Etas, LawLike, Names, read_etas, read_settings
from crossfeed_sym._coexistence.model.setting import Setting
from crossfeed_sym._coexistence.simulate.close_calls import YES
from crossfeed_sym._coexistence.simulate.simulation import count, share_of
from crossfeed_sym._coexistence.simulate.text import comparison_passages, counts_passages
from crossfeed_sym._core.errors import InputError, InterruptedWarning, UndecidedError, whole_number
from crossfeed_sym._formulas.printing.passages import Passage
from crossfeed_sym._formulas.reading.formula import read_number
from crossfeed_sym._formulas.result import Result, Results
from crossfeed_sym._games.algebra.rest_points import Portrait
from crossfeed_sym._laws.printing import law_text
from crossfeed_sym._numeric.sampling.batches import DaskClient, Tally, chosen_seed
from crossfeed_sym._numeric.sampling.cluster import dask_executor

MAX_SAMPLES = 10**13
MAX_ETAS = 201


@dataclass(frozen=True)
class Count:
    """The outcome at one eta. ``samples`` are the communities that met the condition, if any.

    The undecided are never hits, but ``low`` and ``high`` (95%) cover however they would fall.
    """

    eta: sp.Rational | None
    estimate: float | None
    low: float | None
    high: float | None
    hits: int | None
    samples: int | None
    undecided: int | None


@dataclass(frozen=True)
class Simulation(Count, Result):
    """``sweep`` has a count for each eta. With several, the fields of a single count are None."""

    seed: int
    drawn: int
    interrupted: bool
    law: str
    second: str
    model: str
    species: int
    event: str
    given: str | None
    sweep: tuple[Count, ...]
    portrait: Portrait | None = None
    _notes: tuple[str, ...] = ()

    def _passages(self, width: int) -> list[Passage]:
        return counts_passages(self)


class Simulations(Results[Simulation]):
    """One for each of several portraits or conditions, all from the same draws."""

    def _passages(self, width: int) -> list[Passage]:
        return comparison_passages(self)


class _Options(TypedDict, total=False):
    model: str
    second: LawLike | None
    species: int | None
    samples: int | float | str
    seed: int | None
    workers: int
    executor: Executor | DaskClient | None
    scheduler: str | None


@overload
def simulate(  # type: ignore[overload-overlap]
    law: LawLike,
    *,
    eta: Etas,
    event: Literal["portraits"],
    given: Names | None = None,
    **options: Unpack[_Options],
) -> Simulations: ...
@overload
def simulate(
    law: LawLike,
    *,
    eta: Etas,
    event: str = "coexistence",
    given: list[str] | tuple[str, ...],
    **options: Unpack[_Options],
) -> Simulations: ...
@overload
def simulate(
    law: LawLike,
    *,
    eta: Etas,
    event: str = "coexistence",
    given: str | None = None,
    **options: Unpack[_Options],
) -> Simulation: ...
def simulate(
    law: LawLike,
    *,
    eta: Etas,
    model: str = "independent",
    second: LawLike | None = None,
    event: str = "coexistence",
    species: int | None = None,
    given: Names | None = None,
    samples: int | float | str = 10**6,
    seed: int | None = None,
    workers: int = 1,
    executor: Executor | DaskClient | None = None,
    scheduler: str | None = None,
) -> Simulation | Simulations:
    """Draw random communities, and count those in which an event holds.

    ``law``, ``model``, ``second``, ``event`` and ``species`` are as for `derive`. ``eta`` is a
    number in [0, 1], a list, or text such as ``"0.1,0.5"`` or ``"0:1:0.05"``. ``given`` names an
    event to condition on. Several, as a list or with commas, give a tuple of results, as
    ``event="portraits"`` does. One set of ``samples`` communities serves them all, at every eta.

    The counts depend on the ``seed`` (by default a fresh one, which the result holds) and not on
    who does the work: ``workers`` processes, an ``executor`` of ``concurrent.futures`` or a Dask
    client, or the Dask ``scheduler`` at an address. Ctrl-C returns what was counted so far.

    >>> run = simulate("uniform", eta=1, samples=10_000, seed=1)
    >>> run.low < 1 / 6 < run.high
    True
    """
    settings = read_settings(law, model, second, event, species, given)
    standard = settings[0].standardised()
    if symbols := standard.first.free_symbols | standard.second.free_symbols:
        names = ", ".join(sorted(map(str, symbols)))
        raise InputError(f"a simulation needs numbers: give {names} a value in the law")
    etas, seed = _etas(eta), chosen_seed(seed)
    size = whole_number("samples", _whole(samples), 1, MAX_SAMPLES)
    with _executor(workers, executor, scheduler) as pool:
        tally = count(settings, etas, size, seed, workers=workers, executor=pool)
    if given and not tally.total[:, :, YES].any():
        names = " or ".join(dict.fromkeys(one.given.name for one in settings if one.given))
        raise UndecidedError(
            f"the condition {names} never occurred in {tally.samples} communities"
            f" (seed {seed}), so there is nothing to estimate; try more samples or a larger eta"
        )
    if tally.interrupted:
        warnings.warn(
            f"interrupted after {tally.samples} samples", InterruptedWarning, stacklevel=3
        )
    runs = [
        _simulation(setting, tuple(map(_count, etas, counts)), tally, seed)
        for setting, counts in zip(settings, tally.total, strict=True)
    ]
    return Simulations(runs) if runs[1:] or isinstance(given, list | tuple) else runs[0]


def _simulation(setting: Setting, sweep: tuple[Count, ...], tally: Tally, seed: int) -> Simulation:
    portrait = setting.event.portrait
    return Simulation(
        **(vars(sweep[0]) if len(sweep) == 1 else dict.fromkeys(vars(sweep[0]))),
        seed=seed,
        drawn=tally.samples,
        interrupted=tally.interrupted,
        law=law_text(setting.first),
        second=law_text(setting.second),
        model=setting.model.name,
        species=setting.species,
        event=setting.event.name,
        given=setting.given.name if setting.given else None,
        sweep=sweep,
        portrait=Portrait(*portrait) if portrait else None,
        _notes=tuple(dict.fromkeys([*setting.first.notes, *setting.second.notes])),
    )


def _etas(source: Any) -> tuple[sp.Rational, ...]:
    etas = read_etas(source)
    etas = etas if isinstance(etas, tuple) else (etas,)
    if len(etas) > MAX_ETAS:
        raise InputError(f"a simulation takes at most {MAX_ETAS} values of eta")
    return etas


def _whole(samples: Any) -> Any:
    """So that 1e7 counts as a whole number."""
    if isinstance(samples, str | float):
        value = read_number(samples, "samples")
        return int(value) if value.is_Integer else samples
    return samples


def _executor(workers: int, executor: Any, scheduler: str | None) -> AbstractContextManager[Any]:
    if (workers != 1) + (executor is not None) + (scheduler is not None) > 1:
        raise InputError("give only one of workers, executor and scheduler")
    if scheduler is not None:
        return dask_executor(scheduler)
    return nullcontext(executor)


def _count(eta: sp.Rational, counts: Any) -> Count:
    if not counts[YES].any():
        return Count(eta, None, 0.0, 1.0, 0, 0, int(counts.sum()))
    share = share_of(counts)
    return Count(eta, share.hits / share.samples, **vars(share))
