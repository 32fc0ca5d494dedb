"""readabs parses our pages and downloads nothing, whatever a later version of it does."""

import importlib
import sys
from importlib.metadata import version
from types import ModuleType

import pytest

from macro_assets.common.errors import OutageError
from macro_assets.sources.files import SourceFile
from macro_assets.sources.live import discovery, offline
from macro_assets.sources.live.publishers import Publisher
from macro_assets_tests.publishers import pages
from macro_assets_tests.publishers.server import Server

# Each is a way in which a later readabs might fetch the directory. URL is a loopback address.
REWRITES = {
    "renamed": "from readabs.download_cache import get_file as fetch\n"
    "def abs_catalogue(): return fetch(URL)",
    "helper": "from readabs.download_cache import get_file\n"
    "def helper(): return get_file(URL)\n"
    "def abs_catalogue(): return get_file(URL), helper()",
    "module": "from readabs import download_cache\n"
    "def abs_catalogue(): return download_cache.get_file(URL)",
    "local import": "def abs_catalogue():\n"
    "    from readabs.download_cache import get_file\n"
    "    return get_file(URL)",
    "direct": "import requests as web\ndef abs_catalogue(): return get_file(URL), web.get(URL)",
    "gone": "",
}


@pytest.mark.parametrize("rewrite", REWRITES)
def test_a_changed_readabs_is_refused_before_it_runs(rewrite, monkeypatch, tmp_path):
    importlib.import_module("readabs")
    monkeypatch.chdir(tmp_path)
    with Server() as server:
        module = ModuleType("readabs.abs_catalogue")
        exec(f"URL = {server.url!r}\n{REWRITES[rewrite]}", vars(module))
        monkeypatch.setitem(sys.modules, module.__name__, module)
        source = Publisher("ABS", "abs_url", server.url, server.url)
        with pytest.raises(OutageError, match="abs_catalogue has changed in readabs"):
            discovery.abs_topics(source, SourceFile("page", pages.page(""), server.url))
        assert server.requests == []


def test_the_version_that_errors_recommend_is_the_one_tested():
    assert version("readabs") == offline.TESTED_VERSION
