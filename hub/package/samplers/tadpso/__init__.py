from tadpso_adapters import TADPSOSampler

__all__ = ["TADPSOSampler"]
