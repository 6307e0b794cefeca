from collections.abc import Callable
from typing import Any

from numpy.typing import NDArray

version: str
highest_phi: int


def phi(order: int, z: NDArray[Any], out: NDArray[Any], side: int = ..., /) -> None: ...


class Integrator:
    def __new__(cls, method: str, size: int, is_complex: bool,
                new_array: Callable[[], NDArray[Any]], convert: Callable[[Any], NDArray[Any]],
                source: Callable[[float, NDArray[Any]], Any],
                apply: Callable[[float, NDArray[Any]], Any] | None,
                /, *arrays_and_options: NDArray[Any] | float | None) -> "Integrator": ...

    def start(self, t: float, y: NDArray[Any], /) -> None: ...
    def step(self, limit: float, /) -> float: ...
    def state_at(self, t: float, /) -> NDArray[Any]: ...
    def counts(self) -> tuple[int, int, int, int, int]: ...
    def caveat(self) -> tuple[str | None, int]: ...
