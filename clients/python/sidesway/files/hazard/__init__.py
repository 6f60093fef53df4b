"""Hazard curves, from OpenQuake, the USGS, New Zealand's NSHM and plain tables."""

from sidesway.files.hazard.loading import load_hazard

__all__ = ["load_hazard"]
