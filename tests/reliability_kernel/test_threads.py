"""Work on several threads: its order, its errors, and calls within calls."""

import os
import subprocess
import sys
import time

import pytest

from reliability_kernel.threads import in_parallel, meanwhile


@pytest.fixture(params=["1", "2", "5"], autouse=True)
def threads(request, monkeypatch):
    monkeypatch.setenv("CERALIFE_THREADS", request.param)


def test_results_keep_their_order_and_calls_may_nest():
    def row(one):
        time.sleep(0.001 * (one % 3))
        with meanwhile(lambda: -one) as first:
            return [first(), *in_parallel(lambda other: one * other, range(6))]

    expected = [[-one, *(one * other for other in range(6))] for one in range(40)]
    assert list(in_parallel(row, range(40))) == expected


def test_the_first_error_comes_in_its_turn_and_nothing_runs_on():
    begun, ended, results = [], [], []

    def work(task):
        begun.append(task)
        time.sleep(0.02 if task == 3 else 0.001)
        ended.append(task)
        if task in (3, 4):
            raise ValueError(task)
        return task

    with pytest.raises(ValueError, match="3"):
        for result in in_parallel(work, range(500)):
            results.append(result)
    count = len(begun)
    assert results == [0, 1, 2] and len(ended) == count < 40
    time.sleep(0.03)
    assert len(begun) == count


if hasattr(os, "fork"):

    def test_a_forked_process_has_workers_of_its_own():
        script = """if True:
            import os, threading, time
            from reliability_kernel.threads import in_parallel, thread_count
            def used():
                work = lambda _: time.sleep(0.02) or threading.get_ident()
                return len(set(in_parallel(work, range(10))))
            used()
            if not os.fork():
                os._exit(0 if used() >= min(thread_count(), 2) else 1)
            raise SystemExit(os.wait()[1] != 0)
        """
        assert subprocess.run([sys.executable, "-c", script], timeout=60).returncode == 0
