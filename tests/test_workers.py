import os
import threading
import traceback
from collections import deque
from contextlib import closing
from functools import partial

import pytest

from ccconsole import errors
from ccconsole.workers import Workers


class NeedsTwoArguments(Exception):
    def __init__(self, first, second):
        super().__init__(f"{first} and {second}")


def count_and_fail(path, kind, *arguments):
    with path.open("a") as file:
        file.write("ran\n")
    raise kind(*arguments)


def explain_a_fault():
    return errors.explain(KeyError("in the worker"))


@pytest.fixture(scope="module")
def workers():
    with closing(Workers(1)) as one:
        yield one


@pytest.mark.parametrize("kind", [KeyError, ValueError, OSError, EOFError, errors.UsageError, SystemExit])
def test_a_job_that_raises_runs_once_and_its_traceback_comes_back(workers, tmp_path, kind):
    worker = workers.submit(os.getpid).result()
    with pytest.raises(kind, match="planted") as caught:
        workers.submit(partial(count_and_fail, tmp_path / "runs", kind, "planted")).result()
    assert (tmp_path / "runs").read_text() == "ran\n"
    assert "in count_and_fail" in "".join(traceback.format_exception(caught.value))
    assert workers.submit(os.getpid).result() == worker != os.getpid()


def test_an_error_or_a_result_that_cannot_be_pickled_is_still_reported(workers, tmp_path):
    with pytest.raises(RuntimeError, match="NeedsTwoArguments: 1 and 2"):
        workers.submit(partial(count_and_fail, tmp_path / "runs", NeedsTwoArguments, 1, 2)).result()
    assert (tmp_path / "runs").read_text() == "ran\n"
    with pytest.raises(TypeError, match="pickle"):
        workers.submit(partial(eval, "__import__('threading').Lock()")).result()


def test_an_error_that_a_job_explains_is_in_the_parents_log(workers, tmp_path):
    log = tmp_path / "ccconsole.log"
    errors.log_to(errors.LogFile(log))
    try:
        assert str(log) in workers.submit(explain_a_fault).result()
    finally:
        errors.log_to(None)
    assert "KeyError: 'in the worker'" in log.read_text()


def test_a_queue_that_grows_is_drained(workers):
    jobs = deque([partial(int, 5)])
    results = []
    for result in filter(None, workers.drain(jobs)):
        results.append(result)
        jobs.append(partial(int, result - 1))
    assert results == [5, 4, 3, 2, 1]


def test_shared_jobs_come_back_in_order_with_or_without_workers(workers):
    jobs = [partial(pow, number, 2) for number in range(200)]
    squares = [number * number for number in range(200)]
    assert list(workers.share_in_order(jobs)) == squares
    assert list(Workers(0).share_in_order(jobs)) == squares


def test_workers_take_a_share_from_any_thread(workers):
    processes = {}

    def work():
        for index, process in workers.share([os.getpid] * 10):
            processes[index] = process
            workers.submit(int).result()  # the worker has now done all that it was given

    thread = threading.Thread(target=work)
    thread.start()
    thread.join()
    assert sorted(processes) == list(range(10))
    assert processes[0] == os.getpid() != processes[9]


def test_the_work_of_a_worker_that_dies_is_done_all_the_same(monkeypatch):
    monkeypatch.setattr("ccconsole.workers._SERVE", "raise SystemExit")
    with closing(Workers()) as workers:
        assert workers.submit(os.getpid).result() == os.getpid()
    monkeypatch.undo()
    with closing(Workers()) as workers:
        child = workers.submit(os.getpid).result()
    assert child != os.getpid()
    with pytest.raises(ProcessLookupError):
        os.kill(child, 0)
