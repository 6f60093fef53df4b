"""Calls a reader of files, and gives its warnings with its result."""

import warnings

from sidesway.errors import SideswayWarning


def heard(load, *sources, **options):
    """The result, and the warnings as one text with a line for each."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = load(*sources, **options)
    assert all(warning.category is SideswayWarning for warning in caught)
    return result, "\n".join(str(warning.message) for warning in caught)


def write_files(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    return folder


def lines(*series, top="", between=" ", form="{:.6f}"):
    """The series side by side, below a heading."""
    return top + "".join(between.join(map(form.format, row)) + "\n" for row in zip(*series, strict=True))
