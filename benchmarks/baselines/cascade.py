"""Noisy cascades on renewal links with a fixed memory: one heap of events, and no tuning."""

import heapq

import numba
import numpy as np
from scipy import optimize, special

GAMMA, WEIBULL, LOGNORMAL = range(3)
RELATIVE, ABSOLUTE, LINEAR = range(3)
RULES = {"relative_threshold": RELATIVE, "absolute_threshold": ABSOLUTE, "linear": LINEAR}
CONTACT, FORGETTING, INFECTION = range(3)


def skeleton(nodes, mean, sd, random):
    """A configuration model with lognormal degrees: its links, and each node's among them."""
    width = np.sqrt(np.log1p((sd / mean) ** 2))
    degrees = random.lognormal(np.log(mean) - width**2 / 2, width, nodes)
    degrees = np.maximum(1, np.rint(degrees)).astype(int)
    degrees[0] += degrees.sum() % 2
    pairs = np.sort(random.permutation(np.repeat(np.arange(nodes), degrees)).reshape(-1, 2), axis=1)
    links = np.unique(pairs[pairs[:, 0] != pairs[:, 1]], axis=0)
    order = np.argsort(links.ravel(), kind="stable")
    return links, np.searchsorted(links.ravel()[order], np.arange(nodes + 1)), order // 2


def gap_parameters(name, sd):
    """The family, shape and scale of gaps with a mean of 1."""
    if name == "gamma":
        return GAMMA, 1 / sd**2, sd**2
    if name == "weibull":

        def excess(shape):
            spread = special.gammaln(1 + 2 / shape) - 2 * special.gammaln(1 + 1 / shape)
            return spread - np.log1p(sd**2)

        shape = optimize.brentq(excess, 0.01, 500)
        return WEIBULL, shape, 1 / special.gamma(1 + 1 / shape)
    width = np.sqrt(np.log1p(sd**2))
    return LOGNORMAL, width, -(width**2) / 2


@numba.njit
def gap(family, shape, scale):
    if family == GAMMA:
        return np.random.gamma(shape, scale)
    if family == WEIBULL:
        return scale * np.random.exponential(1.0) ** (1 / shape)
    return np.random.lognormal(scale, shape)


@numba.njit
def residual(family, shape, scale):
    """A uniform share of a length-biased gap."""
    if family == GAMMA:
        biased = np.random.gamma(shape + 1, scale)
    elif family == WEIBULL:
        biased = scale * np.random.gamma(1 + 1 / shape, 1.0) ** (1 / shape)
    else:
        biased = np.random.lognormal(scale + shape**2, shape)
    return np.random.random() * biased


@numba.njit
def simulate(graph, gaps, memory, rule, level, noise, share, seed):
    """The time until `share` of the nodes are infected, and the part that noise played."""
    links, starts, incident = graph
    family, shape, scale = gaps
    nodes = len(starts) - 1
    np.random.seed(seed)
    strength = np.zeros(len(links), np.int64)
    total = np.zeros(nodes, np.int64)
    exposure = np.zeros(nodes, np.int64)
    infected = np.zeros(nodes, np.bool_)
    rate = np.full(nodes, noise)
    due = np.random.exponential(1 / noise, nodes)
    heap = [(residual(family, shape, scale) - memory, CONTACT, link) for link in range(len(links))]
    heap.extend([(due[node], INFECTION, node) for node in range(nodes)])
    heapq.heapify(heap)
    count, last, area = 0, 0.0, 0.0

    def refresh(node, time):
        if infected[node]:
            return
        if rule == RELATIVE:
            new = 1.0 if exposure[node] > 0 and exposure[node] >= level * total[node] else noise
        elif rule == ABSOLUTE:
            new = 1.0 if exposure[node] >= level else noise
        else:
            new = max(noise, level * exposure[node])
        if new != rate[node]:
            rate[node] = new
            due[node] = time + np.random.exponential(1 / new)
            heapq.heappush(heap, (due[node], INFECTION, node))

    while True:
        time, kind, subject = heapq.heappop(heap)
        if kind == INFECTION:
            if infected[subject] or due[subject] != time:
                continue
            area += (time - last) * (1 - count / nodes)
            last = time
            infected[subject] = True
            count += 1
            if count >= share * nodes:
                return time, noise * area / (count / nodes)
            for link in incident[starts[subject] : starts[subject + 1]]:
                neighbour = links[link, 0] + links[link, 1] - subject
                exposure[neighbour] += strength[link]
                refresh(neighbour, time)
            continue
        step = 1 if kind == CONTACT else -1
        if kind == CONTACT:
            heapq.heappush(heap, (time + memory, FORGETTING, subject))
            heapq.heappush(heap, (time + gap(family, shape, scale), CONTACT, subject))
        strength[subject] += step
        for side in range(2):
            node, other = links[subject, side], links[subject, 1 - side]
            total[node] += step
            if infected[other]:
                exposure[node] += step
            refresh(node, time)
