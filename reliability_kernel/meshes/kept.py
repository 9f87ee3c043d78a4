"""Keeping what follows from a field alone, for the next load or material."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from reliability_kernel.compiled import kernel
from reliability_kernel.meshes.mesh import Field
from reliability_kernel.threads import in_parallel, slices

Value = TypeVar("Value")
Memory = WeakKeyDictionary[object, dict[object, Any]]

# Those of the SplitMix64 generator (Steele, Lea and Flood, 2014).
_STRIDE, _FIRST, _SECOND = map(
    np.uint64, (0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB)
)


@dataclass(frozen=True, eq=False, repr=False)
class KeptField(Field):
    """A field that shares its ``memory`` with earlier ones of the same values."""

    memory: Memory = field(kw_only=True)


def kept(values: object, owner: object, name: object, compute: Callable[[], Value]) -> Value:
    """``compute()``, which must depend on nothing but the other arguments, and never be changed.

    If ``values`` is a ``KeptField``, it is kept while ``owner``, a mesh or a patch, lives.
    """
    if not isinstance(values, KeptField):
        return compute()
    known = values.memory.setdefault(owner, {})
    if name not in known:
        known[name] = compute()
    return known[name]  # type: ignore[no-any-return]


class Keeper:
    """Gives a field the memory of the one before it, if their values are the same.

    The values themselves tell, since a script can change an array and leave no other mark.
    """

    def __init__(self) -> None:
        self._digest: object = None
        self._memory = Memory()

    def keep(self, given: Field) -> Field:
        """``given`` as a ``KeptField``. Beside 32-bit numbers the memory would be too large."""
        values, digest = given.values, None
        if values.dtype == np.float64 and values.flags.c_contiguous:
            digest = given.location, digest_of(values)
        if digest != self._digest:
            self._digest, self._memory = digest, Memory()
        return KeptField(values, given.location, memory=self._memory) if digest else given


def digest_of(values: NDArray[Any]) -> object:
    """Something small that is equal only for the same ``values``."""
    octets = np.ascontiguousarray(values).reshape(-1).view(np.uint8)
    whole = len(octets) // 8 * 8
    words = octets[:whole].view(np.uint64)
    parts = in_parallel(lambda some: _digest(words[some]), slices(len(words), 2**20))
    return values.shape, values.dtype, list(parts), octets[whole:].tobytes()


@kernel
def _digest(words: NDArray[np.uint64]) -> np.uint64:
    """A sum in which every bit of each word, and its place, stirs all 64."""
    total = np.uint64(0)
    for i in range(len(words)):
        word = words[i] + np.uint64(i) * _STRIDE
        word = (word ^ (word >> np.uint64(30))) * _FIRST
        word = (word ^ (word >> np.uint64(27))) * _SECOND
        total += word ^ (word >> np.uint64(31))
    return total
