"""The JSON of the USGS hazard services, in the layouts of the Unified Hazard Tool and of nshmp-haz."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from sidesway.files.hazard.curve import Curve, Site, gathered
from sidesway.files.intensity import named_intensity
from sidesway.files.numbers import Floats
from sidesway.files.problems import OtherContent, Problem


def read(content: dict[str, Any]) -> list[Curve]:
    if "response" not in content:
        raise OtherContent("its JSON is not the answer of a USGS hazard service.")
    try:
        return gathered(_entries(content["response"]), lambda entry: [_curve(entry, content.get("request") or {})])
    except (KeyError, TypeError, ValueError, AttributeError, IndexError, OverflowError, ZeroDivisionError):
        raise Problem("a curve in it is incomplete, or not in a known USGS layout. Fetch it again.") from None


def _entries(response: Any) -> Iterator[dict[str, Any]]:
    """One for each intensity measure, and for each site class if there are several."""
    listed = response.get("hazardCurves", [response]) if isinstance(response, dict) else response
    for entry in listed:
        yield from entry if isinstance(entry, list) else [entry]


def _curve(entry: dict[str, Any], request: dict[str, Any]) -> Curve:
    about = {**request, **request.get("site", {}), **entry.get("metadata", entry)}
    intensity = named_intensity(_value(about["imt"]))
    if not intensity:
        raise ValueError(about["imt"])
    lon, lat = (None if about.get(key) is None else float(about[key]) for key in ("longitude", "latitude"))
    ground = _value(about.get("siteClass") or about.get("vs30") or "")
    name = f"{'site class' if about.get('siteClass') else 'Vs30'} {ground}" if ground else ""
    parts = entry["data"] if isinstance(entry["data"], list) else [entry["data"]]
    totals = [part for part in parts if str(part.get("component", "total")).lower() == "total"]
    points = totals[0].get("values", totals[0])
    sa = _numbers(points.get("xs") or about.get("xvals") or about["xvalues"])
    if len(totals) > 1:
        rates = _between_grid_points(totals, float(about["longitude"]), float(about["latitude"]))
    else:
        rates = _numbers(points.get("ys") or points.get("yvals") or points["yvalues"])
    if sa.shape != rates.shape or (np.diff(sa) <= 0).any() or (lon is None) != (lat is None):
        raise ValueError(sa)
    if "probab" in str(about.get("ylabel", about.get("yLabel", ""))).lower():
        raise Problem("it holds probabilities, where the USGS gives annual rates. Save the curve as a table.")
    return Curve(sa, rates, [None] * len(sa), intensity=intensity, site=Site(name, lon, lat))


def _value(choice: Any) -> str:
    return str(choice["value"] if isinstance(choice, dict) else choice)


def _numbers(values: Any) -> Floats:
    numbers = np.array(values, dtype=float)
    if numbers.ndim != 1 or not np.isfinite(numbers).all():
        raise ValueError(values)
    return numbers


def _between_grid_points(points: list[dict[str, Any]], lon: float, lat: float) -> Floats:
    """For a site off the grid the service gives the points around it, which are interpolated bilinearly."""
    weights = np.ones(len(points))
    for key, wanted in (("longitude", lon), ("latitude", lat)):
        places = _numbers([point[key] for point in points])
        weights *= 1 - abs(places - wanted) / np.ptp(places) if np.ptp(places) else 1
    if (weights < -1e-9).any() or abs(weights.sum() - 1) > 1e-6:
        raise ValueError(weights)
    return np.asarray(weights @ np.array([_numbers(point["yvals"]) for point in points]))
