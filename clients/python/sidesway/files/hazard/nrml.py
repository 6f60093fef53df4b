"""OpenQuake's XML (NRML): for each measure its levels, then each site's place and probabilities."""

from xml.etree import ElementTree

from sidesway.files.hazard.curve import Curve, Site, gathered
from sidesway.files.hazard.heading import measure_in
from sidesway.files.numbers import Floats, read_cells
from sidesway.files.problems import OtherContent, Problem

_CURE = "Export the hazard curves as CSV."


def recognises(text: str) -> bool:
    return text[:1000].lstrip().startswith("<")


def read(text: str) -> list[Curve]:
    if "<hazardCurves" not in text:
        raise OtherContent(f"it is XML or a web page, without OpenQuake's hazard curves. {_CURE}")
    if "<!DOCTYPE" in text or "<!ENTITY" in text:
        raise Problem(f"its XML defines entities, which OpenQuake's does not. {_CURE}")
    try:
        root = ElementTree.fromstring(text.lstrip())
    except ElementTree.ParseError as error:
        raise Problem(f"its XML is damaged or cut short. {_CURE}", error.position[0]) from None
    return gathered(root.findall(".//{*}hazardCurves"), _curves)


def _curves(group: ElementTree.Element) -> list[Curve]:
    period = group.get("saPeriod")
    intensity = measure_in(group.get("IMT", "") + (f"({period})" if period else ""))
    statistic = " ".join(filter(None, map(group.get, ("statistics", "quantileValue")))) or "one realisation"
    (years,), sa = _numbers(group.get("investigationTime"), 1), _numbers(group.findtext("{*}IMLs"))
    curves = []
    for site in group.findall("{*}hazardCurve"):
        lon, lat = _numbers(site.findtext(".//{*}pos"), 2).tolist()
        values = _numbers(site.findtext("{*}poEs"), len(sa))
        named = statistic if group.get("statistics") or group.get("gsimTreePath") else "mean"
        curves.append(Curve(sa, values, [None] * len(sa), "probability", years, intensity, Site("", lon, lat), named))
    return curves


def _numbers(text: str | None, count: int | None = None) -> Floats:
    cells = (text or "").split()
    if not cells or len(cells) != (count or len(cells)):
        raise Problem(f"a curve in its XML lacks its time span, levels, place or probabilities. {_CURE}")
    return read_cells(cells, [0] * len(cells))
