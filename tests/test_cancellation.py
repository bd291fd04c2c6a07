import threading
from concurrent.futures import ThreadPoolExecutor

from ccconsole.cancellation import watching
from ccconsole.workspace.opening import open_case
from tests.samples import deliver, message, open_workspace


def test_planning_that_is_paused_holds_up_no_other_thread(tmp_path):
    workspace = deliver(open_workspace(tmp_path), message("red"), message("amber", secondary=91002))
    paused, release = threading.Semaphore(0), threading.Semaphore(0)

    def plan(watch):
        with watching(lambda _: watch()):
            return open_case(workspace, workspace.event("90001-91001")).planner(workspace.now())

    with ThreadPoolExecutor(2) as pool:
        slow = pool.submit(plan, lambda: paused.release() or release.acquire(timeout=60))
        try:
            while paused.acquire(timeout=0.2) or not slow.done():
                assert len(pool.submit(plan, lambda: None).result(timeout=30).encounters.others) == 1
                release.release()
        finally:
            release.release(100)
