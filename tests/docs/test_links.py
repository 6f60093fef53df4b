"""Every relative link in the README and the manual leads to a file, and every anchor to a heading."""

import re

import pytest

from tests.docs.test_examples import FENCE, PAGES, ROOT, name


def prose(page):
    return FENCE.sub("", page.read_text("utf-8"))


def anchors(page):
    """The headings as GitHub names them: lower case, no punctuation, and hyphens for spaces."""
    headings = re.findall(r"^#+ (.+)$", prose(page), re.M)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def broken_links(page):
    broken = []
    for link in dict.fromkeys(re.findall(r"\]\((?!\w+:)([^)\s]+)\)", prose(page))):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    return broken


@pytest.mark.parametrize("page", [*PAGES, ROOT / "clients/node/README.md"], ids=name)
def test_links_lead_somewhere(page):
    assert broken_links(page) == []


def test_a_missing_file_and_a_missing_heading_are_found(tmp_path):
    page = tmp_path / "a.md"
    page.write_text(
        "# R, and `why`\n[a](a.md#r-and-why) [b](#r-and-why) [c](b.md) [d](a.md#how) [e](https://e.example)"
    )
    assert broken_links(page) == ["b.md", "a.md#how"]
