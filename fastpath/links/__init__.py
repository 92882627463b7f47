"""Networks as arrays, behind the few questions that kernels ask about a link."""
