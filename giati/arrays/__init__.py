"""Data structures made of flat NumPy arrays, and the tools that compile loops over them with Numba.

Nothing here is about translation. A *kernel* is a compiled function: see `jit.py`.
"""
