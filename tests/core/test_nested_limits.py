import threading
import time

from crossfeed_sym._core.deadline import within


def test_an_outer_limit_may_expire_while_an_inner_one_starts_or_ends():
    def inner_limits():
        while True:
            within(5, lambda: None)

    before = threading.active_count()
    assert [within(0.011, inner_limits) for _ in range(100)] == [None] * 100
    for _ in range(100):
        time.sleep(0.02 * (threading.active_count() > before))
    assert threading.active_count() <= before  # No watcher is left to strike later.
