"""A network's fully connected layer, computed in 16-bit integers.

Processors multiply those three times as fast as float32. Weights and inputs are scaled and rounded, and keep about 13
bits. Each row of inputs is scaled by itself, so it gives the same result in any batch.

The product is made a *tile* at a time: `_TILE_ROWS` rows of inputs by `_TILE_COLUMNS` outputs, whose sums stay in SIMD
registers. The code of a tile is written as LLVM instructions, because Numba cannot be made to emit them.
"""

from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from .jit import routine, vectorised

_TILE_ROWS = 4
_TILE_COLUMNS = 16
_MAX_INPUTS = 512  # of a layer; the width of the work array

# Limits on the rounded values. An input times the sum of a column's weights stays below 2^31, so no sum overflows.
_LARGEST_INPUT = 4095
_LARGEST_WEIGHT = 32767
_LARGEST_COLUMN_SUM = 500_000

_TINY = 1e-20  # keeps the scale of a row or column of zeros from being zero
_WITHOUT_SIGN_BIT = 0x7FFFFFFF  # turns the bits of a float32 into those of its absolute value


class Dense(NamedTuple):
    """A layer's weights, rounded and laid out by tile.

    weights  int16[outputs / _TILE_COLUMNS, inputs / 2, 2 * _TILE_COLUMNS]
             for each output of a tile, the weights of two neighbouring inputs side by side
    scales   float32[outputs]  what each output's integer weights are multiplied by
    biases   float32[outputs]
    """

    weights: np.ndarray
    scales: np.ndarray
    biases: np.ndarray

    @staticmethod
    def of(weights: np.ndarray, biases: np.ndarray | None = None) -> "Dense":
        """Make a layer from float `weights` [inputs, outputs].

        The number of inputs must be even, and that of outputs a multiple of `_TILE_COLUMNS`.
        """
        input_count, output_count = weights.shape
        if input_count > _MAX_INPUTS:
            raise ValueError(f"A layer has at most {_MAX_INPUTS} inputs.")
        weights = weights.astype(np.float32)
        magnitudes = np.abs(weights) + np.float32(_TINY)
        # Each output gets the finest scale at which both its largest weight and the sum of its weights are in limits.
        scales = np.maximum(magnitudes.max(axis=0) / _LARGEST_WEIGHT, magnitudes.sum(axis=0) / _LARGEST_COLUMN_SUM)
        scales = scales.astype(np.float32)  # NumPy 1 has made them float64, which `_emit_tile` would misread.
        rounded = np.rint(weights / scales).astype(np.int16)

        pair_count = input_count // 2
        by_pair = rounded.reshape(pair_count, 2, -1, _TILE_COLUMNS)  # [pair, input of the pair, tile, column]
        by_tile = by_pair.transpose(2, 0, 3, 1)  # [tile, pair, column, input of the pair]
        tiles = np.ascontiguousarray(by_tile.reshape(-1, pair_count, 2 * _TILE_COLUMNS))
        if biases is None:
            biases = np.zeros(output_count, np.float32)
        return Dense(tiles, scales, biases.astype(np.float32))


class DenseWork(NamedTuple):
    """The work arrays of `apply`: the rows of inputs as integers, and the scale of each row."""

    integers: np.ndarray
    scales: np.ndarray

    @staticmethod
    def of(rows: int) -> "DenseWork":
        """Allocate for up to `rows` rows of inputs, and for the spare rows that the last tile may cover."""
        padded_rows = rows + _TILE_ROWS
        return DenseWork(np.zeros((padded_rows, _MAX_INPUTS), np.int16), np.zeros(padded_rows, np.float32))


def allocate_outputs(rows: int, columns: int) -> np.ndarray:
    """Allocate an array for `apply` to fill. It has spare rows at its end, since whole tiles are written."""
    return np.empty((rows + _TILE_ROWS, columns), np.float32)


# The positions of the arrays among the arguments of `_compute_tile`.
_INPUTS = 0
_ROW_SCALES = 1
_WEIGHTS = 2
_COLUMN_SCALES = 3
_BIASES = 4
_OUT = 5
_ARRAY_COUNT = 6


def _emit_tile(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """Emit the LLVM instructions of `_compute_tile`.

    Each step multiplies two inputs by their weights and adds the neighbouring products. LLVM recognises that shape,
    and turns it into the processor's single instruction for it, which on x86 is `pmaddwd`.
    """
    first_row, tile = arguments[_ARRAY_COUNT:]
    index = first_row.type  # makes a constant of the type that indexes arrays
    arrays = [context.make_array(signature.args[k])(context, builder, arguments[k]) for k in range(_ARRAY_COUNT)]
    int32_vector = ir.VectorType(ir.IntType(32), _TILE_COLUMNS)
    float_vector = ir.VectorType(ir.FloatType(), _TILE_COLUMNS)
    int16_pairs = ir.VectorType(ir.IntType(16), 2 * _TILE_COLUMNS)
    int32_pairs = ir.VectorType(ir.IntType(32), 2 * _TILE_COLUMNS)
    # A vector of None is all zeros. These three are the lanes that a shuffle picks.
    first_lane = int32_vector(None)
    even_lanes = int32_vector(list(range(0, 2 * _TILE_COLUMNS, 2)))
    odd_lanes = int32_vector(list(range(1, 2 * _TILE_COLUMNS, 2)))

    def pointer_to(array: int, value_type: Any, *indices: Any) -> Any:
        """Return the address of an item of an array, as a pointer to `value_type`."""
        pointer = cgutils.get_item_pointer(context, builder, signature.args[array], arrays[array], indices)
        return builder.bitcast(pointer, value_type.as_pointer())

    def broadcast(array: int, vector_type: Any, *indices: Any) -> Any:
        """Load one value into every lane of a vector."""
        value = builder.load(pointer_to(array, vector_type.element, *indices), align=2)
        vector = builder.insert_element(vector_type(None), value, index(0))
        return builder.shuffle_vector(vector, vector, first_lane)

    rows = [builder.add(first_row, index(k)) for k in range(_TILE_ROWS)]
    first_column = builder.mul(tile, index(_TILE_COLUMNS))
    row_sums = [cgutils.alloca_once_value(builder, int32_vector(None)) for _ in rows]

    pair_count = builder.extract_value(arrays[_WEIGHTS].shape, 1)
    with cgutils.for_range(builder, pair_count) as loop:
        narrow_weights = builder.load(pointer_to(_WEIGHTS, int16_pairs, tile, loop.index, index(0)), align=2)
        weights = builder.sext(narrow_weights, int32_pairs)
        for row, row_sum in zip(rows, row_sums, strict=True):
            first_input = builder.add(loop.index, loop.index)
            # Two 16-bit inputs are loaded as one 32-bit value, so that the pair is repeated along the vector.
            inputs = builder.bitcast(broadcast(_INPUTS, int32_vector, row, first_input), int16_pairs)
            products = builder.mul(builder.sext(inputs, int32_pairs), weights)
            even_products = builder.shuffle_vector(products, products, even_lanes)
            odd_products = builder.shuffle_vector(products, products, odd_lanes)
            builder.store(builder.add(builder.load(row_sum), builder.add(even_products, odd_products)), row_sum)

    # out = sum * the row's scale * the column's scale + bias
    column_scales = builder.load(pointer_to(_COLUMN_SCALES, float_vector, first_column), align=4)
    biases = builder.load(pointer_to(_BIASES, float_vector, first_column), align=4)
    for row, row_sum in zip(rows, row_sums, strict=True):
        values = builder.sitofp(builder.load(row_sum), float_vector)
        values = builder.fmul(values, broadcast(_ROW_SCALES, float_vector, row))
        values = builder.fmul(values, column_scales)
        values = builder.fadd(values, biases)
        builder.store(values, pointer_to(_OUT, float_vector, row, first_column), align=4)
    return context.get_dummy_value()


@intrinsic
def _compute_tile(
    _: Any, inputs: Any, row_scales: Any, weights: Any, column_scales: Any, biases: Any, out: Any, row: Any, tile: Any
) -> Any:
    """Fill one tile of `out`: `_TILE_ROWS` rows from `row` on, in the group of columns numbered `tile`.

    As for any Numba intrinsic, this is called with the arguments' types, and returns a signature and an emitter.
    """
    signature = types.void(inputs, row_scales, weights, column_scales, biases, out, types.intp, types.intp)
    return signature, _emit_tile


@vectorised
def _quantize(values: np.ndarray, out: np.ndarray) -> float:
    """Round `values` to integers in `out`, the largest to ±`_LARGEST_INPUT`. Return the scale that restores them."""
    # The bits of positive floats are in the order of their values, and a maximum of integers can use SIMD.
    largest_bits = np.int32(0)
    for k in range(values.size):
        magnitude_bits = np.int32(np.float32(values[k]).view(np.int32) & _WITHOUT_SIGN_BIT)
        largest_bits = max(largest_bits, magnitude_bits)
    largest = max(np.int32(largest_bits).view(np.float32), np.float32(_TINY))
    factor = np.float32(_LARGEST_INPUT) / largest
    for k in range(values.size):
        # The conversion truncates, which rounds to the nearest once the value is made positive and a half is added.
        shifted = values[k] * factor + np.float32(_LARGEST_INPUT + 0.5)
        out[k] = np.int32(shifted) - np.int32(_LARGEST_INPUT)
    return np.float32(1) / factor  # type: ignore[return-value]


@routine
def apply(layer: Dense, inputs: np.ndarray, out: np.ndarray, work: DenseWork) -> None:
    """Fill `out` with `inputs @ weights + biases`.

    `out` must come from `allocate_outputs`. Columns of `inputs` beyond the layer's number of inputs are not read.
    """
    integers, row_scales = work
    weights, column_scales, biases = layer
    input_count = 2 * weights.shape[1]
    for row in range(inputs.shape[0]):
        row_scales[row] = _quantize(inputs[row][:input_count], integers[row])
    for tile in range(weights.shape[0]):
        for row in range(0, inputs.shape[0], _TILE_ROWS):
            _compute_tile(integers, row_scales, weights, column_scales, biases, out, row, tile)  # type: ignore[call-arg]
