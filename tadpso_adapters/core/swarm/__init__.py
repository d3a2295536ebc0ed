"""The ask/tell interface: it checks what users pass, and turns points into positions.

``Swarm`` holds an engine, and hands each job to one of the modules beside it. Those keep no state.
"""

from tadpso_adapters.core.contract.proposal import ForeignTag
from tadpso_adapters.core.swarm.swarm import Swarm

__all__ = ["ForeignTag", "Swarm"]
