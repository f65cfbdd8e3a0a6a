"""A solve beside other threads, signals and processes."""

import multiprocessing
import os
import signal
import threading
from pathlib import Path

import numpy as np
import pytest
from conftest import Points

import fairplate


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_other_threads_run_and_ctrl_c_stops_the_solve(points: Points) -> None:
    # The fit waits on a pipe that only another thread can feed, which sends Ctrl-C first.
    os.mkfifo("points.txt")
    is_heard = threading.Event()

    def hear(*_: object) -> None:
        is_heard.set()
        raise KeyboardInterrupt

    def interrupt_and_feed() -> None:
        with open("points.txt", "w") as pipe:
            signal.raise_signal(signal.SIGINT)
            is_heard.wait()
            np.savetxt(pipe, np.column_stack(points))

    before, feeder = signal.signal(signal.SIGINT, hear), threading.Thread(target=interrupt_and_feed, daemon=True)
    try:
        feeder.start()
        with pytest.raises(KeyboardInterrupt):
            fairplate.fit("points.txt", size=500, output="grid.nc")
    finally:
        signal.signal(signal.SIGINT, before)
    assert not Path("grid.nc").exists()


def middle(points: Points) -> float:
    return float(fairplate.fit(*points, size=200)(50, 40))


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_process_fits_too(points: Points) -> None:
    expected = middle(points)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(middle, [points]).get(timeout=120) == expected
