"""Hand formulas for the storey stiffness of a moment frame. Each gives every storey, from the ground up, in N/m.

All but `shear_building` need a beam at each end of every column, the ground aside.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sidesway_server.formulas.exact_stiffness import Values


@dataclass(frozen=True)
class MomentFrame:
    """`columns[storey, line]` is EI/h and `beams[storey, bay]` is EI/L, or 0 where there is no member.

    `shears` are the storey shears, of which only the ratios matter.
    """

    heights: Values
    columns: Values
    beams: Values
    shears: Values
    pinned_base: bool = False

    @cached_property
    def beams_above(self) -> Values:
        """The sum of EI/L at the top of each column."""
        at_joints = np.zeros_like(self.columns)
        at_joints[:, :-1] = self.beams
        at_joints[:, 1:] += self.beams
        return at_joints

    @cached_property
    def beams_below(self) -> Values:
        """The sum of EI/L at the foot of each column; 0 on the ground."""
        return _from_below(self.beams_above) * (self.columns > 0)

    @cached_property
    def fixed_ended(self) -> Values:
        """12EI/h³ of each column."""
        return 12 * self.columns / self.heights[:, None] ** 2


def _from_below(values: Values) -> Values:
    """In each storey's place, the value of the storey below; 0 in the first."""
    return np.concatenate((0 * values[:1], values[:-1]))


def _from_above(values: Values) -> Values:
    return np.concatenate((values[1:], 0 * values[:1]))


def _over(numerator: Values | float, denominator: Values) -> Values:
    """0 where the denominator is: there is no member there."""
    return np.asarray(np.divide(numerator, denominator, out=np.zeros_like(denominator), where=denominator != 0))


def shear_building(frame: MomentFrame) -> Values:
    """12EI/h³ for each column, or 3EI/h³ on a pinned base."""
    stiffness: Values = frame.fixed_ended.sum(axis=1)
    stiffness[0] /= 4 if frame.pinned_base else 1
    return stiffness


def heidebrecht(frame: MomentFrame) -> Values:
    """Heidebrecht and Stafford Smith: each column has zero moment at mid-height, and its beams at mid-span."""
    return np.asarray((frame.fixed_ended * _over(frame.beams_above, frame.beams_above + 2 * frame.columns)).sum(axis=1))


def _muto_columns(frame: MomentFrame) -> Values:
    k = _over(frame.beams_above + frame.beams_below, 2 * frame.columns)
    factors, ground = k / (2 + k), 2 * k[0]
    factors[0] = 0.5 * ground / (1 + 2 * ground) if frame.pinned_base else (0.5 + ground) / (2 + ground)
    return factors * frame.fixed_ended


def paulay_priestley(frame: MomentFrame) -> Values:
    """Paulay and Priestley: 12EI/h³ of each column times Muto's factor."""
    return np.asarray(_muto_columns(frame).sum(axis=1))


def schultz(frame: MomentFrame) -> Values:
    """Schultz (1992), for a fixed base and at least two storeys."""
    h, storeys = frame.heights, len(frame.heights)
    columns, above, below = frame.columns.sum(axis=1), frame.beams.sum(axis=1), frame.beams_below.sum(axis=1) / 2
    eta_above, eta_below = np.ones(storeys), np.ones(storeys)
    eta_above[:-1], eta_below[1:] = np.sqrt(h[:-1] / h[1:]), np.sqrt(h[1:] / h[:-1])
    boundary = np.ones(storeys)
    boundary[0] += columns[0] / (22 * above[0])
    boundary[1] += eta_below[1] * columns[1] / (32 * below[1])
    boundary[-1] -= columns[-1] / (55 * above[-1])
    low_rise = 1 + 2 * columns / (5 * storeys**2 * above)
    flexibility = 2 / columns + 1 / (eta_above * above) + _over(1.0, eta_below * below)
    return np.asarray(24 / h**2 * boundary * low_rise / flexibility)


def hosseini(frame: MomentFrame) -> Values:
    """Hosseini and Imagh-e-Naiini: one closed module per bay, with half of each beam that two storeys share."""
    modules = (frame.columns[:, :-1] > 0) & (frame.columns[:, 1:] > 0)
    kc = _over(frame.columns.sum(axis=1), 2.0 * modules.sum(axis=1))[:, None]
    ku, kd = frame.beams / (1 + _from_above(modules.astype(np.float64))), _from_below(frame.beams) / 2
    factors = _over(kc * (kd + ku) + 6 * kd * ku, kc**2 + 2 * kc * (kd + ku) + 3 * kd * ku)
    if not frame.pinned_base:
        factors[0] = _over(kc[0] + 6 * ku[0], 2 * kc[0] + 3 * ku[0])
    return np.asarray((12 * kc * factors * modules).sum(axis=1) / frame.heights**2)


def ramasco(frame: MomentFrame) -> Values:
    """After Ramasco: one cantilever, held at each floor by a spring of 12EI/L for each beam.

    Zero moment is at mid-height, and in the ground storey at two thirds of it, or at a pinned base. That gives each
    floor's moment, hence its rotation; a storey's drift is that with its floors held, plus that of their turning.
    """
    h, columns = frame.heights, frame.columns.sum(axis=1)
    moments = frame.shears * h
    top_moments = moments / 2
    top_moments[0] = moments[0] if frame.pinned_base else moments[0] / 3
    rotations = (top_moments + _from_above(moments - top_moments)) / (12 * frame.beams.sum(axis=1))
    drifts = h * (moments / (12 * columns) + (rotations + _from_below(rotations)) / 2)
    if frame.pinned_base:
        drifts[0] = h[0] * (moments[0] / (3 * columns[0]) + rotations[0])
    return np.asarray(frame.shears / drifts)


def caterino(frame: MomentFrame) -> Values:
    """After Caterino, Cosenza and Azmoodeh: each column with half of each beam that it meets, and with the columns
    above and below as far as their points of zero moment.

    The sub-frames are solved twice: with those points at mid-height, which locates them, and then where they were
    found. Columns share the storey shear by Muto's factors. The dummy column above the roof carries none.
    """
    h, muto = frame.heights[:, None], _muto_columns(frame)
    shears = frame.shears[:, None] * muto / muto.sum(axis=1, keepdims=True)
    moments, c = shears * h, frame.columns
    top_give, foot_give = _over(1 / 6, frame.beams_above), _over(1 / 6, frame.beams_below)
    foot_moments = moments / 2
    for _ in range(2):
        foot_moments[0] *= not frame.pinned_base
        above, below = _from_above(foot_moments), _from_below(moments - foot_moments)
        turning = top_give * (moments + above) - foot_give * below
        foot_moments = (moments / 2 + c * turning) / (1 + c * (top_give + foot_give))
    foot_moments[0] *= not frame.pinned_base
    top_moments = moments - foot_moments
    drifts = h * (top_give * (top_moments + above) + _over(2 * top_moments - foot_moments, 6 * c))
    return np.asarray(_over(shears, drifts).sum(axis=1))
