"""The charges of an additive rating schedule that give every class its required rate.

With A the shares and R the rates, the charges P satisfy A P = R and P >= 0. A column of A that is all blank is room
for another charge: it keeps its number, and its row of a result is blank.
"""

import itertools
import math

import numpy as np
import scipy

from xlcasact.catalogue import (
    Array,
    Block,
    Count,
    Flag,
    GappedBlock,
    GappedList,
    Mask,
    NonNegativeList,
    Table,
    require,
    with_blanks,
    worksheet_function,
    wrong_kind,
)
from xlcasact.catalogue.results import scattered

MOST_CLASSES = 60
MOST_CHARGES = 120
MOST_RULES = 240
MOST_BASES = 50_000
MOST_BASIS_CELLS = 5_000_000
_ZERO = 1e-10
_SHARES = "{1,0.25,0,1;0,1,0.5,1}, {0.4;0.55}"


def _charges_in_use(shares: Array) -> tuple[Array, Mask]:
    """The columns that hold shares, and which they are."""
    used = np.asarray(~np.isnan(shares).all(axis=0))
    shares = shares[:, used]
    if np.isnan(shares).any():
        raise wrong_kind("shares has a blank among its numbers; enter 0 where no risk of a class has the hazard.")
    require(len(shares) <= MOST_CLASSES, "shares has {} classes; the most is {}.", len(shares), MOST_CLASSES)
    require(used.sum() <= MOST_CHARGES, "shares has {} charges; the most is {}.", used.sum(), MOST_CHARGES)
    size = np.abs(shares[shares != 0])
    require((size >= 1e-8) & (size <= 1e4), "shares holds a number of size {}; give 0, or from 1e-8 to 10,000.", size)
    return shares, used


def _positions(name: str, numbers: Array, used: Mask) -> Array:
    """Where the charges that a user has numbered stand among those in use."""
    in_use = np.flatnonzero(used) + 1
    require(np.isin(numbers, in_use), name + " names charge {}; give the number of a column of shares.", numbers)
    return np.searchsorted(in_use, numbers)


def _is_regular(matrices: Array) -> Array:
    """Whether the rows are independent, and not merely by rounding."""
    return np.linalg.matrix_rank(matrices, rtol=_ZERO) == matrices.shape[-2]


def _independent_classes(shares: Array, rates: Array) -> tuple[Array, Array]:
    """Without the classes whose shares follow from the others', and whose rates must then follow too."""
    rank = np.linalg.matrix_rank(shares, rtol=_ZERO)
    require(rank > 0, "shares are all 0, so no charge bears on any rate.")
    if rank == len(shares):
        return shares, rates
    kept = np.sort(scipy.linalg.qr(shares.T, mode="r", pivoting=True)[1][:rank])
    implied = np.linalg.lstsq(shares[kept].T, shares.T)[0].T @ rates[kept]
    require(
        np.abs(implied - rates) <= 1e-9 * rates.max(),
        "rates holds {} for a class whose shares follow from those of the others, which give it {}.",
        rates,
        implied,
    )
    return shares[kept], rates[kept]


@worksheet_function(example=f"=RATE_SCHEDULE_SOLUTION({_SHARES}, {{1;2}})", apart=["free_charges"])
def rate_schedule_solution(shares: Block, rates: NonNegativeList, free_charges: GappedList | None = None) -> Table:
    """Every charge of a schedule as a linear function of those left to judgment, so that each class gets its rate.

    A row for each charge; a column for each free charge, with the change for one unit of it, and then the constant.
    Blanks among the free charges become blank columns after the constant. A charge may come out negative.

    Args:
        shares: The share of each class's risks (a row) that bears each charge (a column).
        rates: The average rate that each class must have.
        free_charges: The numbers, from 1, of the charges left to judgment: as many as the charges less the classes.

    Source:
        McIntosh, Mathematical Limits to the Judgment Factor in Fire Schedule Rating (1961), equation 3.
    """
    shares, used = _charges_in_use(shares)
    require(
        _is_regular(shares),
        "One class's shares follow from those of the others, or there are more classes than charges. "
        "Merge classes, or use RATE_SCHEDULE_LIMITS.",
    )
    classes, charges = shares.shape
    listed = np.empty(0) if free_charges is None else free_charges
    require(len(listed) <= MOST_CHARGES, "free_charges has {} cells; the most is {}.", len(listed), MOST_CHARGES)
    free = _positions("free_charges", listed[~np.isnan(listed)], used)
    require(
        len(free) == len(set(free)) == charges - classes,
        "free_charges must name {} different charges, since there are {} charges and {} classes.",
        charges - classes,
        charges,
        classes,
    )
    forced = np.setdiff1d(np.arange(charges), free)
    require(
        _is_regular(shares[:, forced]), "The rates do not fix the charges outside free_charges. Free other charges."
    )
    solution = np.full((charges, len(listed) + 1), np.nan)
    solution[free, : len(free) + 1] = np.eye(len(free), len(free) + 1)
    solved = np.linalg.solve(shares[:, forced], np.column_stack([-shares[:, free], rates]))
    # Rounding must not pass for a slope: a workbook divides by these.
    solution[forced, : len(free) + 1] = np.where(np.abs(solved) < 1e-13 * np.abs(solved).max(axis=0), 0, solved)
    return with_blanks(scattered(solution, used))


def _basic_solutions(shares: Array, rates: Array) -> Array:
    """The distinct solutions with no more charges above 0 than there are classes, a row each, in McIntosh's order."""
    shares, rates = _independent_classes(shares, rates)
    classes, charges = shares.shape
    count = math.comb(charges, classes)
    require(
        count <= MOST_BASES and count * classes**2 <= MOST_BASIS_CELLS,
        "{} charges and {} classes have too many corners to list. RATE_SCHEDULE_LIMITS needs no list.",
        charges,
        classes,
    )
    bases = np.array(list(itertools.combinations(range(charges), classes)))[::-1]
    matrices = shares[:, bases].transpose(1, 0, 2)
    regular = _is_regular(matrices)
    solutions = np.zeros((regular.sum(), charges))
    np.put_along_axis(solutions, bases[regular], np.linalg.solve(matrices[regular], rates), axis=1)
    require(np.isfinite(solutions), "rates are too large to solve for.")
    solutions[np.abs(solutions) * np.abs(shares).max(axis=0) <= _ZERO * rates.max()] = 0
    # A basic solution is fixed by which of its charges are not 0.
    _, firsts = np.unique(np.packbits(solutions != 0, axis=1), axis=0, return_index=True)
    return solutions[np.sort(firsts)]


@worksheet_function(example=f"=RATE_SCHEDULE_CORNERS({_SHARES})")
def rate_schedule_corners(
    shares: Block, rates: NonNegativeList, corners: Count | None = None, include_negative: Flag = False
) -> Table:
    """The extreme schedules that give each class its rate with no negative charge: a row a charge, a column a corner.

    Every possible schedule is a weighted average of these, unless a charge has no highest value. Each sets all but
    as many charges as there are classes to 0. Those that use the last charges come first. COLUMNS of the result
    counts them.

    Args:
        shares: The share of each class's risks (a row) that bears each charge (a column).
        rates: The average rate that each class must have.
        corners: The number of columns: the first corners, and blanks after the last. Default: all the corners.
        include_negative: TRUE also lists the solutions of that form that have a negative charge. Default FALSE.

    Source:
        McIntosh, Mathematical Limits to the Judgment Factor in Fire Schedule Rating (1961).
    """
    shares, used = _charges_in_use(shares)
    solutions = _basic_solutions(shares, rates)
    found = solutions if include_negative else solutions[(solutions >= 0).all(axis=1)]
    require(len(found) > 0, "No charges of 0 or more give these rates. Check the rates against the shares.")
    columns = corners or len(found)
    require(columns * len(used) <= 1_000_000 and columns <= 16_000, "{} corners are too many to show.", columns)
    table = np.full((shares.shape[1], columns), np.nan)
    table[:, : len(found)] = found[:columns].T
    return with_blanks(scattered(table, used))


def _conditions(rules: Array | None, used: Mask, unit: float) -> tuple[Array, Array]:
    """The rules as G P <= h, for charges measured in `unit`."""
    if rules is None or np.isnan(rules).all():
        return np.zeros((0, used.sum())), np.zeros(0)
    if rules.shape[1] != 4:
        raise wrong_kind(f"rules has {rules.shape[1]} columns; it must have 4: charge, base charge, low and high.")
    rules = rules[~np.isnan(rules).all(axis=1)]
    require(len(rules) <= MOST_RULES, "rules has {} rows; the most is {}.", len(rules), MOST_RULES)
    charge, base, low, high = rules.T
    if (np.isnan(charge) | (np.isnan(low) & np.isnan(high))).any():
        raise wrong_kind("Each row of rules needs a charge, and a low or a high value.")
    require(~(low > high), "The rule for charge {} has a low of {}, above its high of {}.", charge, low, high)
    absolute = np.isnan(base) | (base == 0)
    identity = np.eye(used.sum())
    own, other = identity[_positions("rules", charge, used)], np.zeros((len(rules), used.sum()))
    other[~absolute] = identity[_positions("rules", base[~absolute], used)]
    sides = np.vstack([low[:, None] * other - own, own - high[:, None] * other])
    bounds = np.concatenate([-low * absolute, high * absolute]) / unit
    given = ~np.isnan(bounds)
    extent = np.maximum(np.abs(sides[given]).max(axis=1), np.abs(bounds[given]))
    require(extent <= 1e8, "rules holds a low or a high that is out of all proportion to the rates.")
    return sides[given], bounds[given]


@worksheet_function(example=f"=RATE_SCHEDULE_LIMITS({_SHARES}, {{3,2,0.5,2}})", apart=["rules"])
def rate_schedule_limits(shares: Block, rates: NonNegativeList, rules: GappedBlock | None = None) -> Table:
    """The lowest and highest value that each charge of a schedule can take while every class gets its rate.

    A row for each charge, from two linear programs. No charge is negative. A rule is a row of four: charge, base
    charge, low, high. It holds the charge between low and high times the base charge, or between low and high
    themselves where the base is blank or 0. A blank low or high sets no bound; equal ones fix a ratio. Charges that
    are each within their limits may still be impossible together.

    Args:
        shares: The share of each class's risks (a row) that bears each charge (a column).
        rates: The average rate that each class must have.
        rules: Judgments, a row each: the number of a charge, that of its base charge, the low and the high.

    Columns:
        lowest: The least that the charge can be.
        highest: The most that it can be; blank where nothing limits it.

    Source:
        McIntosh, Mathematical Limits to the Judgment Factor in Fire Schedule Rating (1961).
    """
    shares, used = _charges_in_use(shares)
    # The solver's tolerances are absolute, so it works in units of the highest rate.
    unit = rates.max() or 1.0
    program = (*_conditions(rules, used, unit), shares, rates / unit)
    options = {"presolve": False, "primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-9}

    def least(costs: Array) -> float:
        result = scipy.optimize.linprog(costs, *program, options=options | {"maxiter": 20_000})
        require(result.status != 2, "No charges of 0 or more give these rates and keep the rules. Ease one of them.")
        require(result.status in (0, 3), "The limits could not be found. Look for an extreme share, rate or rule.")
        return result.fun if result.status == 0 else np.nan

    limits = np.array([[least(costs), -least(-costs)] for costs in np.eye(shares.shape[1])])
    return with_blanks(scattered(limits.clip(min=0) * unit, used))
