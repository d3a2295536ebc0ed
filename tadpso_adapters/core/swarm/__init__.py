"""The ask/tell interface: it checks what users pass, and turns points into positions.

``Swarm`` is one class, whose methods are grouped by job in the files of this folder.
"""

from tadpso_adapters.core.contract.proposal import ForeignTag
from tadpso_adapters.core.swarm.swarm import Swarm

__all__ = ["ForeignTag", "Swarm"]
