"""For validation cases that use no engine, or that take thousands of runs."""

import pytest

from sidesway_server.engine.choice import Engine

on_one_engine = pytest.mark.parametrize("engine", [Engine.COMPILED], indirect=True)
