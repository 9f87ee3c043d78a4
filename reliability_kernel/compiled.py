"""How kernels are compiled, and an exp and a log that LLVM can vectorise.

Kernels release the GIL and run on ordinary Python threads. numba's own thread pool is not used,
since it can clash with the TBB or OpenMP that ParaView has loaded.
"""

import math
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
from numba import njit, types
from numba.extending import intrinsic

Function = TypeVar("Function", bound=Callable[..., Any])

# Not full fastmath: NaN and infinity must keep their meaning.
_OPTIONS: dict[str, Any] = {
    "fastmath": {"contract", "reassoc", "arcp", "nsz"},
    "error_model": "numpy",
    "nogil": True,
}
_SCALAR_OPTIONS: dict[str, Any] = _OPTIONS | {"fastmath": {"contract"}}

# exp is zero below the first and constant above the second, which leaves room to weight and sum.
LOG_ZERO = -650.0
LOG_HUGE = 600.0
TINY = 1e-300

_LN2 = math.log(2.0)
_SQRT_HALF_BITS = int(np.float64(math.sqrt(0.5)).view(np.int64))
_EXP_SERIES = tuple(_LN2**power / math.factorial(power) for power in range(11, -1, -1))
_LOG_SERIES = tuple(2.0 / power for power in range(17, 0, -2))


def kernel(function: Function) -> Function:
    """Compile ``function`` on first use, and keep the machine code between runs."""
    return _cached(function, _OPTIONS)


def scalar_kernel(function: Function) -> Function:
    """A ``kernel`` whose sums keep their order, which stops LLVM from vectorising them.

    For short sums over scattered rows, vector gathers are several times slower than plain loads.
    """
    return _cached(function, _SCALAR_OPTIONS)


def _cached(function: Function, options: dict[str, Any]) -> Function:
    try:
        return cast(Function, njit(cache=True, **options)(function))
    except RuntimeError:  # No folder is writable, so every run compiles.
        return cast(Function, njit(**options)(function))


def inline(function: Function) -> Function:
    """Compile ``function`` into the kernels that call it, so that their loops still vectorise."""
    return cast(Function, njit(forceinline=True, **_OPTIONS)(function))


def scalar_inline(function: Function) -> Function:
    """``inline`` for a ``scalar_kernel``."""
    return cast(Function, njit(forceinline=True, **_SCALAR_OPTIONS)(function))


@intrinsic
def _bits_of(context: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.bitcast(arguments[0], context.get_value_type(types.int64))

    return types.int64(types.float64), generate


@intrinsic
def _float_of(context: Any, bits: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.bitcast(arguments[0], context.get_value_type(types.float64))

    return types.float64(types.int64), generate


@inline
def larger(one: float, other: float) -> float:
    return one if one > other else other


@inline
def smaller(one: float, other: float) -> float:
    return one if one < other else other


@inline
def polynomial(coefficients: tuple[float, ...], x: float) -> float:
    """The polynomial with these coefficients, highest power first."""
    value = 0.0
    for coefficient in coefficients:
        value = value * x + coefficient
    return value


@inline
def exp(x: float) -> float:
    """e^x to 13 digits, between ``LOG_ZERO`` and ``LOG_HUGE``."""
    octaves = smaller(larger(x, LOG_ZERO), LOG_HUGE) * (1.0 / _LN2)
    whole = np.floor(octaves + 0.5)
    power_of_two = _float_of((np.int64(np.int32(whole)) + 1023) << 52)  # type: ignore
    value = polynomial(_EXP_SERIES, octaves - whole) * power_of_two
    return value if x > LOG_ZERO else 0.0


@inline
def log(x: float) -> float:
    """ln x to 14 digits. Anything below ``TINY`` counts as ``TINY``."""
    bits = _bits_of(larger(x, TINY))  # type: ignore
    octaves = (bits - _SQRT_HALF_BITS) >> 52
    mantissa = _float_of(bits - (octaves << 52))  # type: ignore
    ratio = (mantissa - 1.0) / (mantissa + 1.0)
    return float(np.int32(octaves)) * _LN2 + ratio * polynomial(_LOG_SERIES, ratio * ratio)
