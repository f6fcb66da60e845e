"""A two-sample test for categorical outcomes."""

from collections import Counter

from scipy import stats


def same_distribution(one, two):
    """Whether a chi-squared test accepts equal distributions. Rare outcomes are pooled."""
    one, two = [*map(tuple, one)], [*map(tuple, two)]
    common = {outcome for outcome, seen in Counter(one + two).items() if seen >= 20}
    counts = [Counter(x if x in common else None for x in sample) for sample in (one, two)]
    table = [[count[x] for x in counts[0] | counts[1]] for count in counts]
    return stats.chi2_contingency(table).pvalue > 1e-4
