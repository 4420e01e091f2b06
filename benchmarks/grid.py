"""Fujiwara's CV grid against a plain Python loop."""

import math
import time
import tracemalloc
from collections.abc import Callable
from itertools import product

import numpy as np
import psutil

from popmodels import BevertonHolt, Harvest, Model, adult_variability

HISTORIES = (0.1, 0.5, 0.9), (0.1, 0.5, 0.9), (0.0, 0.5, 0.9)
ALPHAS = np.geomspace(1, 100, 50)


def with_package(harvests: int = 50, years: int = 1000) -> np.ndarray:
    s_j, m, s_a, alpha, h = np.ix_(
        *map(np.array, HISTORIES), ALPHAS, np.linspace(0, 0.98, harvests)
    )
    stocks = Model(BevertonHolt(alpha), s_j, s_a, m).with_capacity(100)
    return np.asarray(adult_variability(stocks, Harvest(adults=h), years=years).cv)


def with_plain_loop() -> list[float]:
    """The same work without arrays. It too draws its years once, and skips collapsed stocks."""
    dice, cvs = np.random.default_rng(0), []
    sizes = {s: s * (1 - s) / 0.01 - 1 for s in HISTORIES[0]}
    years = {s: dice.beta(k * s, k * (1 - s), 1000).tolist() for s, k in sizes.items()}
    for s_j, m, s_a, alpha, h in product(
        *HISTORIES, ALPHAS.tolist(), np.linspace(0, 0.98, 50).tolist()
    ):
        new_adults = alpha * s_j * m / (1 - s_j * (1 - m))
        number = new_adults * (1 - h) / (1 - s_a * (1 - h))
        if number <= 1:
            cvs.append(math.nan)
            continue
        beta = (new_adults / (1 - s_a) - 1) / 100
        adults = (number - 1) / beta / (1 - h)
        juveniles, history = adults * (1 - s_a * (1 - h)) / (s_j * m), []
        for s in years[s_j]:
            spawners = adults * (1 - h)
            juveniles, adults = (
                alpha * spawners / (1 + beta * spawners) + juveniles * s * (1 - m),
                juveniles * s * m + spawners * s_a,
            )
            history.append(adults)
        mean = sum(history) / len(history)
        cvs.append(math.sqrt(sum((a - mean) ** 2 for a in history) / len(history)) / mean)
    return cvs


def seconds(work: Callable[[], object], repeats: int) -> float:
    def once() -> float:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    return min(once() for _ in range(repeats))


def peak_megabytes(work: Callable[[], object]) -> float:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main() -> None:
    print("\nCV grid: 27 × 50 × 50 settings, 1,000 years")
    ours, loop = seconds(with_package, 5), seconds(with_plain_loop, 2)
    print(f"  popmodels {ours:.3f} s, plain loop {loop:.1f} s: {loop / ours:.0f} times faster")
    print(
        f"  ten times the settings: {seconds(lambda: with_package(500), 2) / ours:.1f} times as "
        "long"
    )
    short, long = peak_megabytes(with_package), peak_megabytes(lambda: with_package(years=10_000))
    print(f"  peak allocation {short:.1f} MB; with ten times the years, {long:.1f} MB")
    print(f"  the whole process now holds {psutil.Process().memory_info().rss / 1e6:.0f} MB")
