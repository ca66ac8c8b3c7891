"""The laws of a response that is not normal: each a link, a likelihood and an interval."""

from abc import ABC, abstractmethod

import numpy as np
from scipy.special import expit, logit

#: No mean is taken nearer than this to the edge of its range, where the link is infinite.
EDGE = 1e-12


class Family(ABC):
    """A law for y, in which η = link(mean) is free to take any value."""

    name: str
    #: What a plot calls the mean.
    meaning: str
    #: Whether y counts events, so that its mean also fixes its variance.
    counted = True

    def link(self, mean: np.ndarray) -> np.ndarray:
        """From the mean to η."""
        return np.log(np.maximum(mean, 1e-300))

    def mean(self, eta: np.ndarray) -> np.ndarray:
        """From η to the mean."""
        return np.exp(np.minimum(eta, 600))

    def slope(self, mean: np.ndarray) -> np.ndarray:
        """The derivative of the mean in η."""
        return mean

    def information(self, mean: np.ndarray) -> np.ndarray:
        """What one observation tells of η."""
        return self.slope(mean)

    @abstractmethod
    def loss(self, eta: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, ...]:
        """Minus the log-likelihood, and its first and second derivatives in η."""

    @abstractmethod
    def bounds(self, mean: np.ndarray, doubt: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """An interval around a mean of N observations, where `doubt` is z² / N."""

    @abstractmethod
    def check(self, y: np.ndarray, exposure: np.ndarray | None) -> None:
        """Refuse a response that this law cannot give."""


class Binomial(Family):
    """Yes or no; or so many successes out of `exposure` trials. The link is the logit."""

    name, meaning = "binomial", "probability"

    def link(self, mean: np.ndarray) -> np.ndarray:
        return logit(np.clip(mean, EDGE, 1 - EDGE))

    def mean(self, eta: np.ndarray) -> np.ndarray:
        return expit(eta)

    def slope(self, mean: np.ndarray) -> np.ndarray:
        return mean * (1 - mean)

    def loss(self, eta: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, ...]:
        mean = expit(eta)
        return np.logaddexp(0, eta) - y * eta, mean - y, mean * (1 - mean)

    def bounds(self, mean: np.ndarray, doubt: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        # Wilson's: the p for which (mean - p)² = doubt · p (1 - p).
        high = mean + doubt / 2 + np.sqrt(doubt * mean * (1 - mean) + doubt**2 / 4)
        return mean**2 / high, np.minimum(high / (1 + doubt), 1)

    def check(self, y: np.ndarray, exposure: np.ndarray | None) -> None:
        if y.min() < 0 or np.any(y > (1 if exposure is None else exposure)):
            raise ValueError(
                f"A binomial y is 0 or 1, but this runs from {y.min():g} to {y.max():g}. "
                "For so many successes out of several trials, pass the trials as exposure=."
                if exposure is None
                else "A binomial y counts successes, from 0 up to its exposure, the number "
                "of trials. Some rows are outside that range."
            )
        if exposure is not None and y.max() <= 1 < exposure.max() and (y % 1).any():
            raise ValueError(
                "With exposure=, a binomial y counts successes, but these look like "
                "proportions. Multiply them by the number of trials."
            )


class Poisson(Family):
    """A count of events in a time, or an effort, of `exposure`. The link is the log."""

    name, meaning = "poisson", "rate"

    def loss(self, eta: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, ...]:
        mean = self.mean(eta)
        return mean - y * eta, mean - y, mean

    def bounds(self, mean: np.ndarray, doubt: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        # The μ for which (mean - μ)² = doubt · μ.
        high = mean + doubt / 2 + np.sqrt(doubt * mean + doubt**2 / 4)
        return mean**2 / high, high

    def check(self, y: np.ndarray, exposure: np.ndarray | None) -> None:
        if y.min() < 0:
            raise ValueError(
                f"A Poisson y is a count and cannot be negative, got {y.min():g}. If that "
                "is a code for 'missing', make it NaN."
            )


class Gamma(Family):
    """A positive amount whose spread grows with its mean. The link is the log."""

    name, meaning, counted = "gamma", "mean", False

    def information(self, mean: np.ndarray) -> np.ndarray:
        return np.ones_like(mean)

    def loss(self, eta: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, ...]:
        ratio = y * self.mean(-eta)
        return ratio + eta, 1 - ratio, ratio

    def bounds(self, mean: np.ndarray, doubt: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        factor = self.mean(np.minimum(np.sqrt(doubt), 50))
        return mean / factor, mean * factor

    def check(self, y: np.ndarray, exposure: np.ndarray | None) -> None:
        if y.min() <= 0:
            raise ValueError(
                f"A gamma y must be above 0, got {y.min():g}. If true zeros occur, use "
                "family='poisson', which takes amounts too; make codes for 'missing' NaN."
            )


FAMILIES = {each.name: each for each in (Binomial(), Poisson(), Gamma())}
