"""Support for numba: decorators, the kernel cache, linking and SIMD instructions."""
