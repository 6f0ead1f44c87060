"""Every value that was tuned. A chance is a number from 0 to 1. A deficit of 1 is the worth of an average site."""

LEAST_GAIN = 0.005
"""A backup is sent only if it raises the chance by this much, or makes up its share of what the site lacks."""
SMALL_DROP_DEFICIT = 0.01
"""A very small drop counts as this share of its site's worth, or of an average site's where that is less."""
MOST_GROUPS = 8
"""The stops of one site that the search tells apart. The work doubles with each."""
NOTICEABLE = 1e-9
"""Deficits that differ by less are equal, and cost then decides."""

# Ruin

MOST_STRINGS, LONGEST_STRING = 4, 10
"""The most strings of stops that one step removes, and the most stops in one."""
FEW_SITES = 12
"""With fewer sites, several strings may come from one truck."""
KEEP_MAINS = 0.4
"""The chance that a step leaves a site its other stops when it removes a backup."""
SHORT_SITES = 5
"""The most short sites that a step tries to help."""
TRY_SHORT_SITE = 0.7
"""The chance that a short site near the centre becomes one of them."""
FAR_SHORT_SITES = 0.3
"""The chance that those are taken from round another centre."""
RESTART_SHORT_SITE = 0.4
"""The chance that such a site first loses the stops that it has."""
CHANGE_TYPE = 0.15
"""The chance that a truck gets another vehicle type: after the ruin, and again at the end of the step."""
OTHER_LEGS = 0.2
"""The chance that ruined days are filled on their safest or their quickest legs, which leaves room for more."""
QUICKEST_LEGS = 0.5
"""The chance that it is the quickest legs, where time is limited."""

# Recreate

ORDER_AT_RANDOM, ORDER_BY_SIZE, ORDER_BY_WORTH = 0.4, 0.2, 0.2
"""The chances of the orders in which sites are served. What is left is the chance that the farthest is first."""
MAINS_FIRST = 0.5
"""The chance that all sites of a step get their main loads before any gets a backup."""
SKIPPING_STEPS, SKIP_SITE = 0.05, 0.25
"""The share of steps that pass over some sites to leave room for others, and the chance for each site."""
CAUTIOUS, BOLD = 0.5, 0.25
"""The chances that a main load is made as sure as it can be, and that it only takes the cheapest place."""
NEW_CAUTION = 0.15
"""The chance that this is drawn again from one site to the next."""
BOLD_BACKUP = 0.25
"""The chance that a backup weighs cost against its gain, where another backup can follow."""
BOLD_PRICE = 10
"""The most that a site's whole worth then counts for, in round trips."""
WHOLE_BACKUP = 0.5
"""The chance that a backup first copies the whole demand, and not one main load."""
SPLITTING, NO_SPLIT_PRICE = 0.35, 2.0
"""The chance that a step splits loads willingly; and otherwise the price of a split, in round trips."""
REST_PRICES = 0.2, 2.0
"""The lowest and the highest price of a truckload that a split leaves to another stop, in round trips."""
EVENLY = 0.3
"""The chance that a step splits a demand of several truckloads into equal loads."""
THOROUGH = 0.03
"""The chance that a step tries for higher chances than the direct ways allow."""
SKIP_TYPE = 0.2
"""The chance that a vehicle type is not considered for a new truck, so that the cheapest does not always win."""
BLINK = 0.02
"""The chance of overlooking a place."""
TIE = 1e-8
"""The token price that decides between equal plans, as a share of the cost of a round trip."""

# Annealing

HOT, COLD = 0.3, 0.005
"""The first and the last temperature of a run, as shares of the mean cost of a leg in its first plan."""
STRICT_PRICE = 1e7
"""The penalty weight at which no saving makes up for a lower chance, in round trips."""
SOFT_PRICES = 1.0, 1e4
"""A soft run begins and ends at these weights. That lets it pass through plans that are less sure."""
STEPS_PER_SITE, LONGER = 100, 1.5
"""The length of the first runs, and the factor by which each round's runs are longer than those before."""
FIRST_SHARES = 0.1, 0.15
"""The most of the remaining budget that the first two rounds take. They try a strict run and a soft one."""
IDLE_ROUNDS = 6
"""The search ends after so many rounds without a better plan."""
ROUTING_SHARE = 0.15
"""The share of the budget in which the ordinary search routes the main loads, as a start."""
CHANGE_COST = 0.1
"""When planning again: the price of driving between two places that did not follow each other, in mean legs."""
BURST_SECONDS = 0.03
"""The time between two looks at the clock."""
