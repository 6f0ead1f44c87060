"""Choosing a cheap mix of insertion candidates for one request, which may split the delivery."""

import numpy as np

from vrpi_geo.jit import inner
from vrpi_geo.kernel_tables import Table
from vrpi_geo.solve.search.kernels.data import ROUNDING
from vrpi_geo.solve.search.kernels.requests import Request
from vrpi_geo.solve.search.kernels.state import Insertion


@inner
def choose_mix(insertions: Table[Insertion], count: int, request: Request, split: bool) -> int:
    """Move a cheap mix of candidates to the front, in the order in which to fill them, and return their number.

    Candidates that cannot take all that is left are filled by their price for each unit. Before each, the mix may be
    finished with one candidate, or by leaving the rest out. The cheapest finish wins.
    """
    # Two spare rows hold the candidate that finishes the best mix so far, and one that is changing places.
    finish, swap = len(insertions) - 1, len(insertions) - 2
    best, best_count = request.worth * request.amount + request.absence_cost, 0
    spent, left = 0.0, request.amount
    for taken in range(count):
        pick, last, least_unit_price = -1, -1, np.inf
        for index in range(taken, count):
            insertion = insertions[index]
            amount = min(insertion.most, left)
            rest = left - amount if left - amount > ROUNDING * request.amount else 0.0
            price = spent + insertion.fixed + insertion.rate * amount + request.worth * rest
            if price < best:
                best, last = price, index
            if split and rest and spent + insertion.fixed < best:
                unit_price = insertion.fixed / amount + insertion.rate
                if unit_price < least_unit_price:
                    pick, least_unit_price = index, unit_price
        if last >= 0:
            best_count, insertions[finish] = taken + 1, insertions[last]
        if pick < 0:
            break
        insertions[swap] = insertions[pick]
        insertions[pick] = insertions[taken]
        insertions[taken] = insertions[swap]
        spent += least_unit_price * insertions[taken].most
        left -= insertions[taken].most
    if best_count:
        insertions[best_count - 1] = insertions[finish]
    return best_count
