"""Uploads a model, waits for its job, and downloads the result.

The client is generated from the contract:

    pip install openapi-python-client
    openapi-python-client generate --path openapi/openapi.json --output-path client
    pip install ./client
    ALPHASIM_URL=http://localhost:8080 ALPHASIM_KEY=... python examples/simplify.py IN OUT [PARAMS]
"""

import argparse
import json
import os
import sys
import time
import uuid
from pathlib import Path
from typing import TypeVar

from alphasim_client import AuthenticatedClient
from alphasim_client.api.jobs import create_job, get_job, get_result
from alphasim_client.models import Job, JobForm, Metrics, Params, Problem, Status
from alphasim_client.types import File

T = TypeVar("T")


def answer(reply: T | Problem | None) -> T:
    """The reply, unless the server has refused."""
    if isinstance(reply, Problem):
        sys.exit(f"{reply.code}: {reply.detail}")
    if reply is None:
        sys.exit("the server's reply is not in the contract")
    return reply


def run_job(client: AuthenticatedClient, model: Path, params: Params) -> Job:
    with model.open("rb") as content:
        form = JobForm(file=File(content, file_name=model.name), params=params)
        key = str(uuid.uuid4())
        job: Job = answer(
            create_job.sync(client=client, body=form, idempotency_key=key, prefer="wait=60")
        )
    while job.status in (Status.QUEUED, Status.RUNNING):
        time.sleep(1)
        job = answer(get_job.sync(job.id, client=client))
    return job


def main() -> None:
    parser = argparse.ArgumentParser(description="Simplify a model on an alphasim server.")
    parser.add_argument("input", type=Path)
    parser.add_argument("output", type=Path)
    parser.add_argument("params", type=json.loads, nargs="?", default={})
    arguments = parser.parse_args()
    url = os.environ.get("ALPHASIM_URL", "http://localhost:8080")
    # A server with no keys takes any.
    key = os.environ.get("ALPHASIM_KEY", "none")

    with AuthenticatedClient(url, token=key) as client:
        job = run_job(client, arguments.input, Params.from_dict(arguments.params))
        if not isinstance(job.metrics, Metrics):
            sys.exit(job.error.detail if job.error else f"the job was {job.status}")
        result: File = answer(get_result.sync(job.id, client=client))
    arguments.output.write_bytes(result.payload.read())
    print(f"{job.metrics.faces_before} faces to {job.metrics.faces_after}")


if __name__ == "__main__":
    main()
