import gc
import os

from hypothesis import HealthCheck, settings

os.environ["MPLBACKEND"] = "agg"

# The compiler makes millions of objects, which the collector would otherwise keep going over.
gc.set_threshold(100_000, 20, 100)

# The first example of a test may have to wait for a kernel to compile.
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")
