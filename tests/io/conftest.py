import pytest


@pytest.fixture(params=["driver", "spark"])
def engine(request):
    if request.param == "spark":
        request.getfixturevalue("spark")
    return request.param
