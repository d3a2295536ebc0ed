"""When evaluations are many: orthogonal learning on real ones, and CMA-ES."""
