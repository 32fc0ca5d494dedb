"""The labour market."""

from pandas import Series

from macro_assets.transforms.basics import change, growth, lag, quarterly_mean
from macro_assets.transforms.declare import transform
from macro_assets.transforms.filters import smoothed_during_covid


@transform("%")
def unemployment_rate(unemployed: Series, labour_force: Series) -> Series:
    """Unemployed persons as a share of the labour force."""
    return 100 * unemployed / labour_force


@transform("%")
def unemployment_average(monthly_unemployment_rate: Series) -> Series:
    """The Labour Force unemployment rate, averaged over the quarter's three months."""
    return quarterly_mean(monthly_unemployment_rate)


@transform("points")
def unemployment_change(unemployment_rate: Series) -> Series:
    """Change in the unemployment rate."""
    return change(unemployment_rate)


@transform("ratio")
def speed_limit(unemployment_change: Series, unemployment_rate: Series) -> Series:
    """Last quarter's change in the unemployment rate, over this quarter's rate."""
    return lag(unemployment_change) / unemployment_rate


@transform("points")
def participation_change(participation_rate: Series) -> Series:
    """Change in the participation rate's quarterly mean."""
    return change(quarterly_mean(participation_rate))


@transform("% a quarter")
def employment_growth(labour_force: Series, unemployed: Series) -> Series:
    """Growth of the labour force less the unemployed."""
    return growth(labour_force - unemployed)


@transform("% a quarter")
def hours_growth(hours_index: Series) -> Series:
    """Growth of hours worked, with its Henderson trend in 2020Q1 to 2023Q2."""
    return smoothed_during_covid(growth(hours_index))


@transform("% a quarter")
def labour_force_growth(labour_force: Series) -> Series:
    """Growth of the labour force, with its Henderson trend in 2020Q1 to 2023Q2."""
    return smoothed_during_covid(growth(labour_force))


@transform("% a quarter")
def ulc_growth(compensation: Series, gdp_volume: Series) -> Series:
    """Growth of unit labour costs: compensation of employees per unit of GDP."""
    return growth(compensation / gdp_volume)


@transform("% a quarter")
def hcoe_growth(compensation: Series, hours_index: Series) -> Series:
    """Growth of compensation of employees per hour."""
    return growth(compensation / hours_index)


@transform("% a year")
def hcoe_growth_yy(compensation: Series, hours_index: Series) -> Series:
    """Year-ended growth of compensation of employees per hour."""
    return growth(compensation / hours_index, 4)
