"""What the agents do: one behaviour for each kind of network, and of contagion."""

# Importing a behaviour is what lets the model find it.
from burstwise.agents.behaviours import calling, links, memory, per_contact  # noqa: F401
from burstwise.agents.behaviours.base import ActivityBehaviour, ContagionBehaviour

__all__ = ["ActivityBehaviour", "ContagionBehaviour"]
