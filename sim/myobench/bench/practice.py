"""A trained pipeline and its test sitting, for those who run the sessions themselves."""

from myobench.bench.attempt import Attempt
from myobench.bench.scenario import Scenario
from myobench.bench.studio import Studio


def first_attempt(scenario: Scenario, subject: int = 0) -> Attempt:
    """One subject in the scenario's first case."""
    studio = Studio()
    _, train, test = scenario.pairings[0]
    training = tuple(studio.sitting(scenario, subject, name) for name in train)
    sitting = studio.sitting(scenario, subject, test)
    decoder = studio.untrained(scenario, sitting)
    if not decoder.trained:
        decoder = studio.model(scenario, training, None).decoder
    return Attempt(scenario, studio, sitting, training, decoder, take=None, traced=False)
