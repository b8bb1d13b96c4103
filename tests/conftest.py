import os
import shutil
from pathlib import Path

import pytest
from hypothesis import settings

import fertsync

settings.register_profile("seeded", derandomize=True, max_examples=25, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True, scope="session")
def own_environment(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("FERTSYNC_CACHE", str(tmp_path_factory.mktemp("cache")))
        patch.setenv("FERTSYNC_RENDERER", "embedded")
        yield


@pytest.fixture(scope="session")
def real_data():
    folder = Path(os.environ.get("FERTSYNC_DATA", Path(__file__).parents[2] / "shared" / "data"))
    if not (folder / "sources").is_dir():
        pytest.skip("the real data are not in the repository; set FERTSYNC_DATA to their folder")
    return folder


@pytest.fixture(scope="session")
def example():
    return fertsync.open_study("example")


@pytest.fixture(scope="session")
def browser():
    from playwright.sync_api import sync_playwright

    program = next(
        filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
    )
    if program is None:
        pytest.skip("Chromium is not on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=program, args=["--disable-background-networking"]
        )
