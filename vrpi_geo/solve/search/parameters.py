"""The values that were tuned. None of them changes which plans are valid. A chance is a number from 0 to 1."""

# Ruin

MEAN_REMOVED = 9
"""The stops that string removal takes in one step, on average."""
LONGEST_STRING = 10
"""The most stops that it takes from one route."""
SPLIT_STRING = 0.5
"""The chance that a part in the middle of a string is spared."""
OTHER_VISITS = 4
"""The most stops of a site on other routes that are removed along with one of its stops."""
SPARE_OTHER_VISITS = 0.5
"""The chance that a step of an exploring run removes none of them."""
SERVED_CENTRE = 0.9
"""The chance that a site with no stop is passed over as the centre of a step."""
NO_REMOVAL, NO_REMOVAL_IN_DESCENT = 0.03, 0.7
"""The chance that a step removes nothing, and only reverses or moves a route: usually, and at a temperature of 0."""
SWAP_TAILS = 0.15
"""The chance that two ruined routes trade their tails."""
REVERSE_BEFORE_SWAP = 0.5
"""The chance that one of the two is reversed first, where there are no time windows."""
SPLIT_ROUTE = 0.03
"""The chance that a ruined route is cut in two."""
REVERSE, REVERSE_IN_WINDOWS = 0.1, 0.01
"""The chance that a ruined route is reversed, where direction matters: usually, and with time windows."""
ONLY_MOVE_TRIP = 0.7
"""The chance that a step which removes nothing moves a trip, and does not reverse it."""
MOVE_TRIP = 0.15
"""The chance that a ruined trip goes to another place in the day, or to another truck."""
MOVE_WITHIN_DAY = 0.25
"""The chance that such a trip stays with its truck."""
HAND_OVER_TRIP, SWAP_TRIPS = 0.4, 0.3
"""The chances that another truck takes it as well, or gives one for it. Otherwise they trade the rest of their days."""
CHANGE_TYPE = 0.3
"""The chance that a truck gets another vehicle type, and then of each further such change."""
TRANSFER_LOAD = 0.75
"""The chance that a route with room takes over load from another, and then of each further transfer."""
NEW_LEGS = 0.5
"""The chance that a ruined route has all its legs chosen anew, and not only those that close its gaps."""
SHORT_SITES = 11
"""A step tries to fill between two and this many short sites near the centre."""
FAR_SHORT_SITES = 0.2
"""The chance that those sites are taken from round another centre."""

# Recreate

ORDER_BY_WORTH = 0.4
"""The chance that sites are filled by their worth, where not all demand must be met."""
WORTH_NOISE = 0.08
"""The largest share by which a site's worth is raised at random for that order."""
ORDER_BY_TIME = 0.3
"""The chance that sites are filled by their time windows, where there are any."""
NARROWEST_FIRST, EARLIEST_FIRST = 0.5, 0.25
"""The chances that the narrowest window then comes first, or the first to open. Otherwise the last to close does."""
ORDER_AT_RANDOM, ORDER_BY_SIZE, ORDER_NEAREST_FIRST = 0.15, 0.15, 0.03
"""The chances of the other orders. What is left is the chance that the farthest site is filled first."""
MUST_FIRST = 0.5
"""The chance that every site gets what it must before any gets what it may."""
NEAR_SITES = 18
"""Most steps try only the routes that serve so many of a site's nearest neighbours."""
ONLY_NEAR = 0.9
"""The share of such steps."""
NEW_VEHICLES = 3
"""The most new trucks of one type that are considered for a site at once."""
SKIP_TYPE = 0.2
"""The chance that a vehicle type is not considered for a new truck, so that the cheapest does not always win."""
BLINK, WIDE_BLINK, WIDE_BLINK_STEPS = 0.01, 0.2, 0.05
"""The chance of overlooking a position: usually, in some steps, and the share of those steps."""
FAVOUR_SPLITS = 0.5
"""The chance that a step of an exploring run favours splits."""
SPLIT_BONUS = 1.5
"""In an exploring run, the most by which a split is favoured at random, as a multiple of the usual cost of a stop."""
CHAIN_STEPS = 0.8
"""The share of chain steps where each site fills a truck. It falls with the square of the part that a site takes."""
LEAST_PRORATED = 0.5
"""Such a step prorates between this share of a new trip's price and all of it."""
CHAIN_FAR_FIRST = 3.0
"""The most that the way from the depot counts in its order, as a multiple of the way from the end of the chain."""
IN_PROPORTION = 0.3
"""The chance that a step packs a site's goods in proportion, and not one good after another."""
LEAVE_A_DROP, LEAVE_A_DROP_SHORT = 0.95, 0.5
"""The chance that a split leaves at least the least drop for the next truck: usually, and under shortage."""
CHEAPER_LEGS = 0.95
"""The chance that a step ends by spending spare room and time on cheaper legs."""

# Prices and penalties

LOAD_PRICES = 8
"""The number of prices on load from which a step draws one."""
LOAD_PRICE_RANGE = 1 / 8, 30
"""The lowest of them above 0 and the highest, as multiples of the usual cost of delivering a weight of 1."""
PROVEN_PRICE = 0.8
"""The chance that the price is drawn by how often it has led to a better plan, and not evenly."""
MERIT_DECAY = 0.98
"""The share of that record that is kept in each penalty period."""
TIME_PRICED_STEPS, RISK_PRICED_STEPS = 0.3, 0.3
"""The shares of steps that prefer quick legs and safe legs, where a limit can make that pay."""
TIME_PRICES = 0.1, 10.0
"""The lowest and the highest price of a minute in such a step."""
PENALTY_PERIOD = 100
"""The steps between two changes of the penalty weights."""
FEASIBLE_SHARE = 0.5
"""The share of steps that should end with no missing demand, and the share that should end with no time warp."""
PENALTY_RISE, PENALTY_FALL = 1.2, 1.1
"""The factors by which a penalty weight changes when there are fewer such steps, or more."""
PENALTY_RANGE = 1e5
"""The highest penalty weight as a multiple of the lowest."""
LEAST_PENALTY = 3.0
"""The lowest weight of missing demand, as a multiple of the usual cost of delivering it."""
EXPLORING_PENALTY = 0.1
"""The share of that which holds in an exploring run."""
FIRST_PENALTY, FIRST_EXPLORING_PENALTY = 1e3, 6.0
"""The weight with which a run begins, as a multiple of the lowest."""
LEAST_WARP_PENALTY, FIRST_WARP_PENALTY = 0.1, 10.0
"""The lowest and the first weight of a minute of time warp, as multiples of the usual cost of a minute's driving."""
TIE = 1e-7
"""A token price on stops, load and lost cargo, as a share of the cost of a stop. It decides between equal plans."""

# Annealing

HOT, COLD = 0.2, 0.005
"""The first and the last temperature of a full run, as shares of the mean cost of a leg."""
POLISHING_STEPS = 60
"""The length of the last descent, for each site."""
LONGEST_BURST = 500
"""The most steps between two looks at the clock."""

# Population

INITIAL_STEPS, OFFSPRING_STEPS = 100, 10
"""The length of an annealing run for each site: from a greedy start, and after a crossover."""
USUAL_SITES = 100
"""Above this many sites, initial runs get more steps for each site, and a crossover changes a region of this size."""
FOCUS_FROM = 1.2
"""From this many times as many sites on, the run after a crossover works only on the region that was changed."""
INITIAL_SHARE = 0.3
"""The initial population grows until this share of the budget is gone."""
LARGEST_POPULATION = 40
OFFSPRING_PER_MEMBER = 60
"""After so many, a population has nothing new to give."""
OFFSPRING_HEAT = 0.3
"""The first temperature after a crossover, as a share of that of a full run."""
SHRINKING = 0.7
"""The population's size follows the share of the budget that is left, to this power."""
EXPLORING_SITES, MOST_EXPLORING = 60, 0.8
"""Up to about this many sites, this share of runs explore. Above it, their share falls quickly."""

# Set partitioning

POOLED_HEAT = 10
"""A run adds the plans that it passes through to the route pool, below this many times its last temperature."""
POOLED_STOPS, POOLED_DAYS = 300_000, 3000
"""The most stops in the route pool, and the most days of which single trips are joined anew."""
PARTITIONING_TIMES = (0.55, 0.75, 0.9)
"""The shares of a population's life after which the best mix from the route pool becomes a member."""
PARTITIONING_SHARE, LAST_PARTITIONING_SHARE = 0.02, 0.04
"""The share of the time for each of these, and for the last choice among routes."""
PARTITIONING_NODES = 500
"""The limit on its branch and bound where steps are counted and time is not."""
LATEST_PLANS, ROUTE_MODEL_DAYS = 200, 400
"""The latest plans that are kept for the route model, which also chooses loads, and the most days that it gets."""
ROUTE_MODEL_SITES = 30
"""Where all demand must be met, the route model is used up to this many sites."""
SHORT_ROUTE, SHORT_ROUTES_SHARE = 3, 0.6
"""Under shortage and below this mean number of stops, the thesis's candidate routes get this share of the time."""

# Shares of the time that is left

FIRST_PLAN_SHARE = 0.1
"""For a first plan, before any bound."""
SHOWING_SHARE = 0.05
"""For the loads of a plan that a caller watches."""
LAST_MIX_SHARE, POLISHING_SHARE, ROUTE_MODEL_SHARE = 0.6, 0.3, 0.8
"""For each of the last stages in turn: set partitioning, the descent, and the route model."""

# Fair shares

FAIR_WORTH = 100
"""A unit more for a short site is worth this many times the usual cost of delivering one."""
FAIR_TRIES = 3
"""The rounds without a gain after which a level of shares is left as it is."""

# Planning again

CHANGE_COST = 0.03
"""The price of giving a trip a stop that it did not have, as a share of the mean cost of a stop."""
REPAIR_CHANGE_COST = 10.0
"""The same while the earlier plan is only being made valid."""
WORTHWHILE = 0.005
"""Beyond that, trucks change their stops only if the plan gains this share."""
WORTHWHILE_FOR_ALL = 0.02
"""The gain that pays for giving every truck other orders. A change to some of them needs their part of it."""
FAIRER_FOR_ALL = 0.1
"""The same for the lowest shares under ``fair``, which a few units of a good move far more than they move a total."""
