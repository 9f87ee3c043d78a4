"""Fast fracture as a density for the integrator."""

import numpy as np

from reliability_kernel.arrays import Booleans, Floats
from reliability_kernel.compiled import kernel
from reliability_kernel.criteria.density import FastFracture
from reliability_kernel.criteria.equivalent import criterion_of
from reliability_kernel.integration.loading import PointStates
from reliability_kernel.integration.options import Options
from reliability_kernel.laws.population import Population

# The rows of a risk density: all of it, the part outside the temperature table, and the part from
# points that are mainly in compression.
RISK_ROWS = 3


class FastFractureDensity:
    rows = RISK_ROWS
    cost = 1.0

    def __init__(self, population: Population, options: Options) -> None:
        self._law, self._options = FastFracture(population), options

    def __call__(self, states: PointStates) -> Floats:
        population = self._law.population
        principal = states.stress[0] if states.principal else None
        density, compressive = self._law.at(states.stress[0], states.temperature[0], principal)
        self._options.drop(density, compressive)
        outside = outside_table(population, "modulus", states.temperature[0])
        return risk_rows(population, density, outside, compressive)


def outside_table(population: Population, key: str, temperature: Floats | None) -> Booleans | bool:
    """Where the property ``key`` is held at an end value."""
    table = population.temperatures_of(key)
    if table is None or temperature is None:
        return False
    slack = 1e-6 * (1 + max(abs(table[0]), abs(table[-1])))  # For rounding in a change of units.
    return (temperature < table[0] - slack) | (temperature > table[-1] + slack)


def risk_rows(
    population: Population, density: Floats, outside: Booleans | bool, compressive: Booleans
) -> Floats:
    flags = np.full(len(density), outside) if isinstance(outside, bool) else outside
    # Compression adds risk only through shear.
    return _split(density, flags, compressive, criterion_of(population).shear > 0)


@kernel
def _split(density: Floats, outside: Booleans, compressive: Booleans, shears: bool) -> Floats:
    rows = np.empty((RISK_ROWS, len(density)))
    for i in range(len(density)):
        rows[0, i] = density[i]
        rows[1, i] = density[i] if outside[i] else 0.0
        rows[2, i] = density[i] if shears & compressive[i] else 0.0
    return rows
