import os
import time

from crossfeed_sym._core.sharing import shared


def who(_task):
    time.sleep(0.01)
    return str(os.getpid()).encode()


def test_every_task_is_done_once_and_the_largest_groups_begin_in_different_processes():
    names = "abbbbccccccd"
    done = list(shared(who, [(name, 0) for name in names], workers=2))
    assert sorted(task for task, _ in done) == list(range(len(names)))
    order = {}
    for task, process in done:
        order.setdefault(process, []).append(task)
    assert {tasks[0] for tasks in order.values()} == {names.index("b"), names.index("c")}
