"""Long-lived processes for tests: started on loopback, and always stopped."""

import os
import signal
import subprocess
import time
from contextlib import contextmanager, suppress

import requests

from macro_assets.sources.live.settings import LiveSettings
from macro_assets_tests.support import free_port

DEADLINE_SECONDS = 600


def wait_for(condition, what, pause=0.2):
    deadline = time.monotonic() + DEADLINE_SECONDS
    while not (found := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(pause)
    return found


def offline_settings(path, more=""):
    """No watching for releases, and every publisher at a loopback port where nothing listens."""
    nowhere = f"http://127.0.0.1:{free_port()}"
    live = [f'{name} = "{nowhere}"' for name in LiveSettings.model_fields if name.endswith("_url")]
    watch = ["[watch]", "releases = false", "poll_seconds = 5"]
    path.write_text("\n".join(["[live]", *live, *watch, more]))
    return path


def kill_group(process):
    with suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGKILL)
    process.wait()


@contextmanager
def service(command, log, stop=signal.SIGTERM, **options):
    with log.open("wb") as output:
        process = subprocess.Popen(
            list(map(str, command)),
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            start_new_session=True,
            **options,
        )
    try:
        yield process
    except BaseException:
        print(f"--- {log}\n{log.read_text()[-4000:]}")
        raise
    finally:
        process.send_signal(stop)
        with suppress(subprocess.TimeoutExpired):
            process.wait(30)
        kill_group(process)


@contextmanager
def user_interface(macro, config, log, *arguments, **options):
    """Runs `macro ui`, and yields a function that sends it a GraphQL query."""
    port, session = free_port(), requests.Session()
    session.trust_env = False
    options["env"] = options.get("env", os.environ) | {"MACRO_CONFIG": str(config)}

    def ask(query, **variables):
        body = {"query": query, "variables": variables}
        reply = session.post(f"http://127.0.0.1:{port}/graphql", json=body, timeout=120).json()
        assert "errors" not in reply, reply
        return reply["data"]

    def has_loaded():
        assert process.poll() is None, "macro ui stopped"
        with suppress(requests.ConnectionError):
            return ask("{ assetNodes { id } }")["assetNodes"]

    with service([*macro, "ui", "--port", port, *arguments], log, **options) as process, session:
        wait_for(has_loaded, "the UI", pause=1)
        assert "<html" in session.get(f"http://127.0.0.1:{port}", timeout=120).text
        ask.address = f"http://127.0.0.1:{port}"
        yield ask


def cancel(ask, run_id):
    """The reply is no guide: for a run that the UI did not launch it always reports failure."""
    ask("mutation($id: String!) { terminateRun(runId: $id) { __typename } }", id=run_id)


def runs(ask):
    """Oldest first, each with its tags as a dict."""
    query = "{ runsOrError { ... on Runs { results { id status tags { key value } } } } }"
    found = ask(query)["runsOrError"]["results"][::-1]
    return [run | {"tags": {tag["key"]: tag["value"] for tag in run["tags"]}} for run in found]


def backfill(ask, assets, vintages):
    """As the UI's Materialize button does it."""
    query = """mutation($params: LaunchBackfillParams!) {
        launchPartitionBackfill(backfillParams: $params) {
            ... on LaunchBackfillSuccess { backfillId } ... on PythonError { message } } }"""
    params = {"assetSelection": [{"path": [name]} for name in assets], "partitionNames": vintages}
    launched = ask(query, params=params)["launchPartitionBackfill"]
    assert "backfillId" in launched, launched
    return launched["backfillId"]


def launch(ask, assets, vintage):
    """One run, as the launchpad starts it."""
    found = ask(
        "{ repositoriesOrError { ... on RepositoryConnection { nodes { location { name } } } } }"
    )
    selector = {
        "repositoryLocationName": found["repositoriesOrError"]["nodes"][0]["location"]["name"],
        "repositoryName": "__repository__",
        "jobName": "update_vintage",
        "assetSelection": [{"path": [name]} for name in assets],
    }
    tags = [{"key": "dagster/partition", "value": vintage}]
    query = """mutation($params: ExecutionParams!) { launchRun(executionParams: $params) {
        __typename ... on LaunchRunSuccess { run { id } } ... on PythonError { message } } }"""
    launched = ask(query, params={"selector": selector, "executionMetadata": {"tags": tags}})
    assert "run" in launched["launchRun"], launched
    return launched["launchRun"]["run"]["id"]


def final_status(ask, run_id):
    def finished():
        (run,) = [run for run in runs(ask) if run["id"] == run_id]
        return run["status"] in ("SUCCESS", "FAILURE", "CANCELED") and run["status"]

    return wait_for(finished, f"run {run_id} to end", pause=1)
