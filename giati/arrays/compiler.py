"""Variants of Numba's compiler that shorten the first run, by skipping work that giati's kernels do not need.

A *kernel* is a compiled function that Python calls.
Numba's stock compiler does several things that are wasted on functions which never allocate:

- It counts references to every variable. For a named tuple of arrays that is hundreds of instructions, which LLVM
  must then remove.
- It optimises every function and makes machine code of it, even a *part*: a function that only other compiled
  functions call, and that is optimised again inside each of them.
- It builds each named tuple up from its fields where a function begins, and takes it apart again at every call.
- It optimises the *wrapper*, which unpacks Python's arguments once for each call, and copies the kernel into it.
- It looks for expressions over whole arrays, and for inner functions and comprehensions.

The classes here subclass Numba's private ones, so `jit.py` imports this module only on the versions of Numba that it
was tested with. *Lowering* is Numba's word for turning its own intermediate code into LLVM's.
"""

from typing import Any

import llvmlite.ir as llvm
import numba
from numba.core import codegen, compiler, compiler_machinery, ir, lowering, typed_passes, untyped_passes

_SKIPPED_PASSES = (untyped_passes.InlineClosureLikes, typed_passes.NopythonRewrites)


class _FoldingBuilder(llvm.IRBuilder):
    """Writes LLVM's code, but reads no field out of a tuple when it knows the value that was put there."""

    def extract_value(self, agg: Any, idx: Any, name: str = "") -> Any:
        """Return field `idx` of the tuple `agg`. An `InsertValue` is a copy of a tuple with one field replaced."""
        path = [idx] if isinstance(idx, int) else list(idx)  # A longer path leads into an inner tuple.
        earlier = agg
        while isinstance(earlier, llvm.InsertValue) and len(earlier.indices) == len(path) == 1:
            if earlier.indices[0] == path[0]:
                return earlier.value
            earlier = earlier.aggregate
        return super().extract_value(agg, idx, name)


def _remove_unused_tuples(function: llvm.Function) -> None:
    """Remove the instructions that build a tuple which nothing reads. LLVM would, but only after parsing them."""
    pending = []
    for block in function.blocks:
        for instruction in block.instructions:
            if isinstance(instruction, llvm.PhiInstr):
                pending += [value for value, _ in instruction.incomings]
            elif not isinstance(instruction, llvm.InsertValue):
                pending += instruction.operands
    used = set()
    while pending:
        value = pending.pop()
        if isinstance(value, llvm.InsertValue) and value not in used:
            used.add(value)
            pending += value.operands
    for block in function.blocks:
        block.instructions[:] = [
            instruction
            for instruction in block.instructions
            if instruction in used or not isinstance(instruction, llvm.InsertValue)
        ]


class _UncountedLower(lowering.Lower):
    """Lowers a function without the copying and clearing of variables that reference counting needs."""

    def pre_lower(self) -> None:
        """Find the arguments that are never assigned to. They need no slot on the stack."""
        super().pre_lower()
        definitions = self.func_ir._definitions
        # Being passed in counts as an argument's first definition.
        self._unassigned_names = {name for name in self.func_ir.arg_names if len(definitions[name]) == 1}
        self._argument_values: dict[str, Any] = {}

    def setup_function(self, fndesc: Any) -> None:
        super().setup_function(fndesc)
        self.builder = _FoldingBuilder(self.entry_block)

    def lower_normal_function(self, fndesc: Any) -> None:
        super().lower_normal_function(fndesc)
        _remove_unused_tuples(self.function)

    def storevar(self, value: Any, name: str, argidx: int | None = None) -> None:
        """Store a variable without releasing its old value. `argidx` is its position if it is an argument."""
        if argidx is not None and name in self._unassigned_names:
            self._argument_values[name] = value
        else:
            # Numba releases no old value when it stores an argument, so every variable is passed off as one.
            super().storevar(value, name, argidx or 0)

    def loadvar(self, name: str) -> Any:
        """Return a variable's value. An argument that is never assigned to is used as it came."""
        if name in self._argument_values:
            return self._argument_values[name]
        return super().loadvar(name)

    def lower_inst(self, inst: Any) -> None:
        """Lower an instruction, unless it only clears a variable after its last use."""
        if not isinstance(inst, ir.Del):
            super().lower_inst(inst)


@compiler_machinery.register_pass(mutates_CFG=True, analysis_only=False)
class _UncountedLoweringPass(typed_passes.BaseNativeLowering):
    """The compiler pass that runs `_UncountedLower`."""

    _name = "giati_lowering"
    lowering_class = _UncountedLower


class _KernelLibrary(codegen.JITCodeLibrary):
    """Holds the LLVM code of a kernel and of its wrapper, which it leaves unoptimised."""

    def add_ir_module(self, ir_module: Any) -> None:
        if ir_module.name == "wrapper":
            for function in ir_module.functions:
                if not function.is_declaration:
                    function.attributes.add("noinline")  # LLVM demands this beside "optnone".
                    function.attributes.add("optnone")
        super().add_ir_module(ir_module)


class KernelCompiler(compiler.CompilerBase):
    """Compiles a function that Python calls."""

    def define_pipelines(self) -> list[Any]:
        """Return Numba's usual passes but the skipped ones, with its lowering replaced."""
        self.set_library()
        pipeline = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        pipeline.passes = [
            (_UncountedLoweringPass if compiler_pass is typed_passes.NativeLowering else compiler_pass, description)
            for compiler_pass, description in pipeline.passes
            if compiler_pass not in _SKIPPED_PASSES
        ]
        pipeline.finalize()
        return [pipeline]

    def set_library(self) -> None:
        """Choose where the passes put their code."""
        state = self.state
        state.library = _KernelLibrary(state.targetctx.codegen(), state.func_id.func_qualname)
        state.library.enable_object_caching()


class _LinkOnlyLibrary(codegen.JITCodeLibrary):
    """Holds LLVM code that is only ever linked into other code, so it is neither optimised nor made executable."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def entry_point(self, *_: Any) -> Any:
        """Return a stand-in for the executable function.

        Numba uses it only as a key to tell compiled functions apart. It must be a built-in function of which each
        library has its own, and it is never called, so any bound built-in method will do.
        """
        self._ensure_finalized()
        return self.__sizeof__


class PartCompiler(KernelCompiler):
    """Compiles a function that only kernels call. It is optimised later, as a part of each of them."""

    def set_library(self) -> None:
        state = self.state
        state.library = _LinkOnlyLibrary(state.targetctx.codegen(), state.func_id.func_qualname)
        state.targetctx = state.targetctx.subtarget(get_executable=state.library.entry_point)


def smoke_test(options: dict[str, Any]) -> None:
    """Compile and run a tiny kernel and its part with Numba's `options`, and raise an exception if that fails.

    This catches a private class that a patch release has changed. It cannot show that larger functions are compiled
    correctly: only the test suite does.
    """

    @numba.njit(**options, no_cpython_wrapper=True, pipeline_class=PartCompiler)
    def subtract(first: int, second: int) -> int:
        first -= second  # One argument is assigned to and one is not, so both ways of storing are tried.
        return first

    @numba.njit(**options, pipeline_class=KernelCompiler)
    def subtract_two(number: int) -> int:
        return subtract(number, 2)

    if subtract_two(5) != 3:
        raise ArithmeticError("the compiled function gave a wrong result")
