import shutil

import pytest


def program(name):
    """The path of a system program. Without it the test is skipped, which CI counts as a failure."""
    found = shutil.which(name) or shutil.which(name, path="/usr/sbin")
    return found or pytest.skip(f"system program {name} is missing")
