"""Build a linear or mixed-integer program, and solve it with SciPy's HiGHS. Every such program is made here."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Terms = Iterable[tuple[int, float]]
"""Variables, each with its factor."""

BOUND_ROUNDING = 1e-3  # far above the solver's tolerances, so that a bound is never rounded the wrong way
_SOLVED = 0  # SciPy's statuses
_INFEASIBLE = 2


@dataclass(frozen=True)
class ProgramSolution:
    values: Floats | None = None
    """Of each variable. None if no solution was found in time."""
    least: float = -math.inf
    """No solution costs less. It is infinite where there is proven to be none."""
    prices: Floats | None = None
    """For each row, what one more unit of its upper limit would save. Only `minimise_with_prices` gives them."""
    iterations: int = 0


class LinearProgram:
    """Variables and rows are numbered in the order in which they are added."""

    def __init__(self) -> None:
        self._least: list[float] = []
        self._most: list[float] = []
        self._is_whole: list[bool] = []
        self._rows: list[int] = []
        self._columns: list[int] = []
        self._factors: list[float] = []
        self._blocks: list[tuple[NDArray[Any], ...]] = []
        self._row_least: list[float] = []
        self._row_most: list[float] = []

    @property
    def variable_count(self) -> int:
        return len(self._most)

    def variable(self, most: float = math.inf, *, least: float = 0.0, is_whole: bool = False) -> int:
        self._least.append(least)
        self._most.append(most)
        self._is_whole.append(is_whole)
        return len(self._most) - 1

    def variables(self, most: NDArray[Any], *, is_whole: bool = False) -> int:
        """Add many that run from zero to these limits. Return the number of the first."""
        self._least += [0.0] * len(most)
        self._most += most.tolist()
        self._is_whole += [is_whole] * len(most)
        return len(self._most) - len(most)

    def require(self, terms: Terms, least: float = -math.inf, most: float = math.inf) -> int:
        """Add a row that keeps a sum within limits. Return its number."""
        row = len(self._row_most)
        for variable, factor in terms:
            self._rows.append(row)
            self._columns.append(variable)
            self._factors.append(factor)
        self._row_least.append(least)
        self._row_most.append(most)
        return row

    def require_rows(
        self, entries: Sequence[ArrayLike], *, count: int, least: ArrayLike = -math.inf, most: ArrayLike = math.inf
    ) -> None:
        """Add `count` rows. `entries` are three arrays: the row among the new ones, the variable, and the factor."""
        rows, columns, factors = np.broadcast_arrays(*entries)
        self._blocks.append((rows + len(self._row_most), columns, factors))
        self._row_least += np.broadcast_to(least, count).tolist()
        self._row_most += np.broadcast_to(most, count).tolist()

    def costs(self, terms: Terms) -> Floats:
        """Spread a sum over all the variables, as `minimise` takes it."""
        costs = np.zeros(self.variable_count)
        for variable, factor in terms:
            costs[variable] += factor
        return costs

    def minimise(self, costs: NDArray[Any], *, seconds: float, is_relaxed: bool = False) -> ProgramSolution:
        """Solve it, or return the best that is found in time. `is_relaxed` lets whole variables take fractions."""
        from scipy.optimize import Bounds, LinearConstraint, milp  # SciPy would slow the window's start

        if seconds <= 0:
            return ProgramSolution()
        whole: Any = np.array(self._is_whole) & (not is_relaxed)
        rows = LinearConstraint(self._matrix(), np.array(self._row_least), np.array(self._row_most))
        options: Any = {"time_limit": seconds, "mip_rel_gap": 0.0}
        found = milp(
            costs, integrality=whole, bounds=Bounds(self._least, self._most), constraints=rows, options=options
        )
        if found.status == _INFEASIBLE:
            return ProgramSolution(least=math.inf)
        least = found.fun if found.status == _SOLVED else found.get("mip_dual_bound") if whole.any() else None
        return ProgramSolution(found.x, least if least is not None and math.isfinite(least) else -math.inf)

    def minimise_with_prices(self, costs: Floats, *, method: Any = "highs", **options: Any) -> ProgramSolution:
        """Solve a program that has no whole variables, and whose rows have only upper limits."""
        from scipy.optimize import linprog

        bounds: Any = np.column_stack([self._least, self._most])
        settings: Any = options
        found: Any = linprog(
            costs, self._matrix(), np.array(self._row_most), bounds=bounds, method=method, options=settings
        )
        if found.status != _SOLVED:
            return ProgramSolution(iterations=found.nit)
        return ProgramSolution(found.x, found.fun, -found.ineqlin.marginals, found.nit)

    def _matrix(self) -> Any:
        from scipy.sparse import csr_array

        single = (np.array(self._rows, np.intp), np.array(self._columns, np.intp), np.array(self._factors, float))
        rows, columns, factors = (np.concatenate(parts) for parts in zip(single, *self._blocks, strict=True))
        return csr_array((factors, (rows, columns)), shape=(len(self._row_most), self.variable_count))
