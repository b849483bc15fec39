"""The probability of an event, estimated from random communities."""

import warnings
from concurrent.futures import Executor
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from typing import Any

import sympy as sp

from crossfeed_sym._coexistence.model.events import Event, event_named
from crossfeed_sym._coexistence.model.reading import read_etas, read_setting
from crossfeed_sym._coexistence.model.setting import Setting
from crossfeed_sym._coexistence.simulate.close_calls import YES
from crossfeed_sym._coexistence.simulate.simulation import Proportion, count
from crossfeed_sym._coexistence.simulate.text import counts_passages, counts_text
from crossfeed_sym._core.errors import InputError, UndecidedError, whole_number
from crossfeed_sym._formulas.printing.passages import Passage
from crossfeed_sym._formulas.reading.formula import read_number
from crossfeed_sym._formulas.result import Result
from crossfeed_sym._laws.printing import law_text
from crossfeed_sym._numeric.sampling.batches import chosen_seed
from crossfeed_sym._numeric.sampling.cluster import dask_executor

MAX_SAMPLES = 10**13
MAX_ETAS = 201


class InterruptedWarning(RuntimeWarning):
    """A result holds fewer samples than were asked for."""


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

    def to_text(self) -> str:
        return counts_text(self)

    def _passages(self, width: int) -> list[Passage]:
        return counts_passages(self)


def simulate(
    law: Any,
    *,
    eta: Any,
    model: str = "independent",
    second: Any = None,
    event: str = "coexistence",
    species: int | None = None,
    given: str | None = None,
    samples: Any = 10**6,
    seed: int | None = None,
    workers: int = 1,
    executor: Executor | None = None,
    scheduler: str | None = None,
) -> Simulation:
    """Draw ``samples`` communities and count those in which the event holds.

    ``eta`` is a number, a list, or text such as "0.1,0.5" or "0:1:0.05"; one set of draws serves
    them all. ``given`` names an event to condition on. The counts depend on the seed and not on
    who does the work: ``workers`` processes, a ``concurrent.futures`` executor or Dask client, or
    the Dask ``scheduler`` at an address. Ctrl-C returns what was counted so far.
    """
    condition = None if given is None else event_named(given)
    setting = _setting(law, model, second, event_named(event), species, condition)
    etas, seed = _etas(eta), chosen_seed(seed)
    samples = whole_number("samples", _whole(samples), 1, MAX_SAMPLES)
    with _executor(workers, executor, scheduler) as pool:
        tally = count(setting, etas, samples, seed, given=condition, workers=workers, executor=pool)
    if condition and not tally.total[:, YES].any():
        raise UndecidedError(
            f"the condition {condition.name} never occurred in {tally.samples} communities"
            f" (seed {seed}), so there is nothing to estimate; try more samples or a larger eta"
        )
    if tally.interrupted:
        warnings.warn(
            f"interrupted after {tally.samples} samples", InterruptedWarning, stacklevel=2
        )
    sweep = tuple(map(_count, etas, tally.total))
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
        given=condition.name if condition else None,
        sweep=sweep,
    )


def _setting(
    law: Any, model: str, second: Any, event: Event, species: int | None, given: Event | None
) -> Setting:
    if given and species is None:
        species = event.species or given.species
    setting = read_setting(law, model, second, event.name, species)
    if given and given.species not in (None, setting.species):
        raise InputError(
            f"the condition {given.name} is an event of {given.species} species, but {event.name}"
            f" is asked of {setting.species}; change --event or --species"
        )
    standard = setting.standardised()
    if symbols := standard.first.free_symbols | standard.second.free_symbols:
        names = ", ".join(sorted(map(str, symbols)))
        raise InputError(f"a simulation needs numbers: give {names} a value in the law")
    return setting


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
    is_client = hasattr(executor, "get_executor")
    return nullcontext(executor.get_executor(pure=False) if is_client else executor)


def _count(eta: sp.Rational, counts: Any) -> Count:
    if not counts[YES].any():
        return Count(eta, None, 0.0, 1.0, 0, 0, int(counts.sum()))
    share = Proportion.of(counts)
    return Count(eta, share.estimate, **vars(share))
