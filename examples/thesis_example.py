"""The five-site example of Xu (2017), section 3.3, with risk, without it, and under shortage."""

import numpy as np

import vrpi_geo

COST = [
    [0, 180, 145, 119, 172, 189],
    [180, 0, 192, 174, 80, 257],
    [145, 192, 0, 248, 125, 65],
    [119, 174, 248, 0, 215, 302],
    [172, 80, 125, 215, 0, 187],
    [189, 257, 65, 302, 187, 0],
]
# As printed, the arcs between 2 and 3 differ by direction.
PERCENT = [
    [0, 4, 3, 1, 5, 1],
    [4, 0, 1, 2, 2, 3],
    [3, 1, 0, 5, 5, 5],
    [1, 2, 1, 0, 4, 3],
    [5, 2, 5, 4, 0, 4],
    [1, 3, 5, 3, 4, 0],
]
example = {
    "vehicles": 4,
    "capacity": 50,
    "demand": [0, 24, 24, 42, 25, 21],
    "cost": COST,
    "interdiction": np.array(PERCENT) / 100,
}

plans = {
    "Least cost": vrpi_geo.solve_matrix(example, objective="cost"),
    "Least cost with no risk": vrpi_geo.solve_matrix(example | {"interdiction": np.zeros((6, 6))}, objective="cost"),
    "Most delivered by trucks of 30": vrpi_geo.solve_matrix(example, objective="fulfillment", capacity=30),
}
for title, plan in plans.items():
    print(f"{title}: value {plan.value:g} ({plan.status})")
    for route in plan.routes:
        print(f"  Truck {route.vehicle}:", ", ".join(f"{stop.load:.2f} for site {stop.site}" for stop in route.stops))
