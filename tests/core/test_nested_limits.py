from crossfeed_sym._core.deadline import within


def test_an_outer_limit_may_expire_while_an_inner_one_starts():
    def inner_limits():
        while True:
            within(1, lambda: None)

    assert [within(0.011, inner_limits) for _ in range(60)] == [None] * 60
