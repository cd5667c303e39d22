"""Problems that several tests use."""

from hypothesis import strategies as st

#: The ten-period instance attributed to Tarim and Kingsman (2004).
TEN_PERIODS = {
    "mean": [800, 850, 700, 200, 800, 700, 650, 600, 500, 200],
    "cv": 1 / 3,
    "setup_cost": 2500,
    "holding_cost": 1,
    "service_level": 0.95,
}


@st.composite
def small_problems(draw, most=6):
    """Lumpy and zero demand, rising prices, backorders, open orders and long lead times."""
    periods = draw(st.integers(1, most))

    def each(*values):
        return draw(st.lists(st.sampled_from(values), min_size=periods, max_size=periods))

    def one_or_each(*values):
        return each(*values) if draw(st.booleans()) else draw(st.sampled_from(values))

    distribution = draw(st.sampled_from(["normal", "gamma", "poisson", "negative_binomial"]))
    mean = each(100, 0, 0.3, 7, 40, 600)
    spread = zip(mean, each(0.3, 0, 0.1, 0.8), strict=True)
    if distribution == "poisson":
        sd = [m**0.5 for m in mean]
    elif distribution == "negative_binomial":
        sd = [(1.1 * m + (cv * m) ** 2) ** 0.5 for m, cv in spread]
    else:
        sd = [cv * m for m, cv in spread]
    return {
        "mean": mean,
        "sd": sd,
        "distribution": distribution,
        "setup_cost": one_or_each(60, 0, 5, 400),
        "holding_cost": one_or_each(1, 0, 0.2, 3),
        "unit_cost": one_or_each(0, 1, 4, 12),
        "service_level": one_or_each(0.95, 0.3, 0.8, 0.999),
        "on_hand": draw(st.sampled_from([0, 0, -30, 150, 900])),
        "receipts": draw(st.lists(st.sampled_from([0, 50, 700]), max_size=periods + 1)),
        "lead_time": draw(st.sampled_from([0, 0, 0, 1, 2, 4])),
    }
