"""expturb.solve against its own calls of f, and against solve_ivp. Exits with 1 on a miss."""
import statistics
import sys
import time

import numpy as np
from scipy.integrate import solve_ivp

import expturb
import ks128

START = ks128.modes("ks128_start.csv")
SIZE = np.abs(START).max()
ROUNDS = 41


def ours(method, rtol, atol, f=ks128.nonlinear):
    return expturb.solve(f, (0, ks128.END), START, linear=ks128.LINEAR, method=method, rtol=rtol,
                         atol=atol).y[:, -1]


def whole_slope(t, v):
    return ks128.LINEAR * v + ks128.nonlinear(t, v)


def scipys(method, rtol, atol):
    # Radau and LSODA take no complex state, and the slope has no complex derivative for BDF.
    if method.startswith(("RK", "DOP")):
        return solve_ivp(whole_slope, (0, ks128.END), START, method, rtol=rtol, atol=atol).y[:, -1]
    found = solve_ivp(lambda t, y: whole_slope(t, y.copy().view(complex)).view(float),
                      (0, ks128.END), START.view(float), method, rtol=rtol, atol=atol)
    return found.y[:, -1].copy().view(complex)


def seconds(work):
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def print_ratio(what, first, second, sign, target):
    """A row of the table. Returns whether it meets the target."""
    ratios = [seconds(first) / seconds(second) for _ in range(ROUNDS)]
    median = statistics.median(ratios)
    is_met = median <= target if sign == "≤" else median >= target
    print(f"| {what} | {median:.2f} | {min(ratios):.2f} to {max(ratios):.2f} "
          f"| {sign} {target:g}{'' if is_met else ', **missed**'} |")
    return is_met


def quickest(solver, methods, error):
    """The method and tolerances that meet the error soonest."""
    timed = []
    for method in methods:
        for share in (1, 1e-2):
            for rtol in 10**np.arange(-2, -11, -0.25):
                choice = method, rtol, share * rtol * SIZE
                if ks128.error(solver(*choice)) <= error:
                    timed.append((min(seconds(lambda: solver(*choice)) for _ in range(5)), choice))
                    break
    return min(timed)[1]


def calls_alone(choice):
    calls = []
    ours(*choice, f=lambda t, v: calls.append((t, v)) or ks128.nonlinear(t, v))

    def repeat():
        for t, v in calls:
            ks128.nonlinear(t, v)
    return repeat


def main():
    print("<!-- python -->\n| comparison | median | range | target |\n|---|---|---|---|")
    is_met = True
    for error in (1e-4, 1e-6):
        best = quickest(ours, ["erk43zb", "erk54lo"], error)
        peer = quickest(scipys, ["RK23", "RK45", "DOP853", "Radau", "BDF", "LSODA"], error)
        is_met &= print_ratio(f"at an error of {error:.0e}: {best[0]} / its calls of `f` alone",
                              lambda: ours(*best), calls_alone(best), "≤", 1.3)
        is_met &= print_ratio(f"the same: {peer[0]} of `solve_ivp` / {best[0]}",
                              lambda: scipys(*peer), lambda: ours(*best), "≥", 1)
    print("\n<!-- end -->")
    return 0 if is_met else 1


if __name__ == "__main__":
    sys.exit(main())
