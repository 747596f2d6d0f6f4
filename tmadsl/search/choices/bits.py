"""Sets kept as the bits of signed words, alike in kernels and with the compiler switched off."""

import numba
import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros, trailing_zeros

from tmadsl.search.jit import helper

WORD = 64
ONE = np.int64(1)  # shifts of it wrap as they do in a kernel

if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]

    def lowest_bit(bits: int) -> int:
        return (int(bits) & -int(bits)).bit_length() - 1

    def highest_bit(bits: int) -> int:
        return (int(bits) % (1 << WORD)).bit_length() - 1

else:

    @helper
    def lowest_bit(bits: int) -> int:
        return int(trailing_zeros(bits))  # type: ignore[call-arg]

    @helper
    def highest_bit(bits: int) -> int:
        return int(WORD - 1 - leading_zeros(bits))  # type: ignore[call-arg]
