"""Priority queues of times, which kernels use without allocating."""
