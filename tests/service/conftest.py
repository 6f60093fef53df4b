import pytest

from tests.support.jobs import small_frame, suite


@pytest.fixture(scope="session")
def records():
    """Long enough for an IDA to be under way still when its first runs have arrived."""
    return suite(3, 800)


@pytest.fixture(scope="session")
def undisturbed(client, records):
    return client.ida(small_frame(), records, engine="opensees")
