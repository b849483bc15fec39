import subprocess
import sys

import pytest

OWN_LAW = """
import threading
from scipy import stats
from crossfeed_sym import simulate

class Ramp(stats.rv_continuous):
    def _pdf(self, x): return 2 * x
    def _cdf(self, x): return x * x
    def _ppf(self, q): return q ** 0.5

# With a second thread about, as in Jupyter, workers are spawned and not forked.
threading.Thread(target=threading.Event().wait, daemon=True).start()
law = Ramp(a=0, b=1)
print(*(simulate(law, eta=1, samples=300_000, seed=1, workers=n).hits for n in (1, 2)))
"""


def test_a_class_from_the_users_script_reaches_spawned_workers():
    alone, shared = subprocess.check_output([sys.executable, "-c", OWN_LAW]).split()
    assert alone == shared
    assert int(alone) / 300_000 == pytest.approx(1 / 6, abs=0.003)
