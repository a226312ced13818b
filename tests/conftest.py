import os

from hypothesis import HealthCheck, settings

# BTB_TEST_EFFORT=10 runs ten times as many examples.
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=40 * int(os.environ.get("BTB_TEST_EFFORT", "1")),
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
