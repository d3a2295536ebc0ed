from tadpso_adapters.optuna import TADPSOPruner, TADPSOSampler, summarize

__all__ = ["TADPSOPruner", "TADPSOSampler", "summarize"]
