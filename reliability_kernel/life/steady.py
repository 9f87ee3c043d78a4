"""Static fatigue as a density: fast fracture times the factor that crack growth adds.

This is the mean of ``HeldLoad`` over the orientations, found without visiting them.

With γ = m/(n - 2), λ = σ1²·t/B and z = (σe/σ1)², the factor is the mean of (1 + λ·z)^γ over the
flaws, weighted by σe^m. The table of fast fracture gives the means of z and of z^γ, which fix the
factor for small and for large λ. In between, z varies so little that second order is enough;
where it is not, the point goes to the full history rule.
"""

from collections.abc import Callable

import numpy as np

from reliability_kernel.arrays import Floats
from reliability_kernel.compiled import exp, kernel, log
from reliability_kernel.criteria.density import FastFracture, tabulated
from reliability_kernel.criteria.equivalent import criterion_of
from reliability_kernel.criteria.principal import principal_stresses
from reliability_kernel.criteria.table import TABLE_MODULI, look_up, mean_table
from reliability_kernel.integration.fast_fracture import RISK_ROWS, risk_rows
from reliability_kernel.integration.loading import PointStates
from reliability_kernel.integration.options import Options
from reliability_kernel.laws.population import Population
from reliability_kernel.life.history import outside_life_tables

_THIRD_ORDER = 2e-4


def greatest_modulus(population: Population) -> float:
    """The highest power of σe that the factor needs."""
    temperatures = np.array(
        [0.0, *(population.temperature or ()), *(population.crack_temperature or ())]
    )
    modulus = population.value_at("modulus", temperatures)
    gain = 2 * modulus / (population.value_at("crack_exponent", temperatures) - 2)
    return float(np.max(modulus + np.maximum(gain, 2)))


def has_short_cut(population: Population) -> bool:
    return (
        TABLE_MODULI[0] <= np.min(population.modulus)
        and greatest_modulus(population) <= TABLE_MODULI[1]
    )


class SteadyDensity:
    """``time`` is in the card's unit, and ``in_full`` is the same service by the history rule."""

    rows = RISK_ROWS
    cost = 3.0

    def __init__(
        self,
        population: Population,
        time: float,
        options: Options,
        in_full: Callable[[PointStates], Floats],
    ) -> None:
        self._population, self._time, self._in_full = population, time, in_full
        self._law, self._options = FastFracture(population), options
        self._table = None
        if self._law.oriented:
            moduli = float(np.min(population.modulus)), greatest_modulus(population)
            self._table = mean_table(population.dimension, criterion_of(population), *moduli, False)

    def __call__(self, states: PointStates) -> Floats:
        population, stress, temperature = self._population, states.stress[0], states.temperature[0]
        count = stress.shape[1]
        modulus, exponent, log_constant = (
            tabulated(population, key, temperature, count)
            for key in ("modulus", "crack_exponent", "crack_constant")
        )
        power, log_time = modulus / (exponent - 2), np.log(self._time) - log_constant
        principal = principal_stresses(stress)
        error = np.zeros(count)

        def growth(term: Floats) -> Floats:
            table, moduli = self._table, (modulus, modulus + 2, modulus + 2 * power)
            own, higher, saturated = (
                look_up(table, principal, each) if table else np.zeros(count) for each in moduli
            )
            return _log_factor(term, log_time, modulus, power, own, higher, saturated, error)

        density, compressive = self._law.at(stress, temperature, principal, growth)
        self._options.drop(density, compressive)
        outside = outside_life_tables(population, temperature, True)
        rows = risk_rows(population, density, outside, compressive)
        redo = (error > _THIRD_ORDER) & (density > 0)
        if redo.any():
            rows[:, redo] = self._in_full(states.of(redo))
        return rows


@kernel
def _log_factor(
    stress: Floats,
    log_time: Floats,
    modulus: Floats,
    power: Floats,
    at_modulus: Floats,
    two_higher: Floats,
    saturated: Floats,
    error: Floats,
) -> Floats:
    """The factor's logarithm. ``error`` gets an estimate of the first term that is left out."""
    out = np.empty(len(stress))
    for i in range(len(out)):
        log_mean = two_higher[i] - at_modulus[i]
        spent = exp(2.0 * log(stress[i]) + log_time[i] + log_mean)
        share = spent / (1.0 + spent)
        bend = (saturated[i] - at_modulus[i] - power[i] * log_mean) * share * share
        out[i] = power[i] * log(1.0 + spent) + bend
        error[i] = abs(bend) * (1.0 - share) * (2.0 + power[i]) / modulus[i]
    return out
