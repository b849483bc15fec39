"""The cross-feeding models, each defined once for formulas and for arrays of draws alike."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from crossfeed_sym._core.errors import unknown


@dataclass(frozen=True)
class Model:
    """`gain(draw, consumer, producer)` is E_ji, from its own draw and the first-order terms."""

    name: str
    gain: Callable[[Any, Any, Any], Any]
    is_tree: bool = True

    def payoff(self, consumer: Any, producer: Any, draw: Any, eta: Any) -> Any:
        """A[i, j] = E_i + eta*E_ji, where i is the consumer and j the producer."""
        return consumer + eta * self.gain(draw, consumer, producer)

    def margin(self, rare: Any, resident: Any, draws: Sequence[Any], eta: Any) -> Any:
        """A[i, j] - A[j, j], positive where i invades j. The draws are those of E_ji and E_jj."""
        theirs, own = draws
        return self.payoff(rare, resident, theirs, eta) - self.payoff(resident, resident, own, eta)


MODELS = {
    model.name: model
    for model in (
        Model("independent", lambda draw, consumer, producer: draw, is_tree=False),
        Model("tree", lambda draw, consumer, producer: draw * producer),
        Model("consumer-tree", lambda draw, consumer, producer: draw * consumer),
    )
}


def model_named(name: str) -> Model:
    plain = str(name).strip().lower().replace("_", "-")
    if plain not in MODELS:
        raise unknown("model", name, MODELS)
    return MODELS[plain]
