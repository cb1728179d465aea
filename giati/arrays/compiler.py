"""Numba's compiler, without the work that functions which never allocate have no use for.

Numba counts references to every variable, which for a named tuple of arrays is hundreds of instructions that LLVM must
then remove. And it optimises each function and makes machine code of it, though only kernels are run by themselves.
"""

from typing import Any

import numba
from numba.core import codegen, compiler, compiler_machinery, ir, lowering, typed_passes


class _Lower(lowering.Lower):
    """An argument that is never assigned to is used as it came, and no variable is ever cleared."""

    def pre_lower(self) -> None:
        super().pre_lower()
        definitions = self.func_ir._definitions
        self._unchanged = {name for name in self.func_ir.arg_names if len(definitions[name]) == 1}
        self._arguments: dict[str, Any] = {}

    def storevar(self, value: Any, name: str, argidx: int | None = None) -> None:
        if argidx is not None and name in self._unchanged:
            self._arguments[name] = value
        else:
            # An argument's slot holds no older value to release.
            super().storevar(value, name, argidx or 0)

    def loadvar(self, name: str) -> Any:
        return self._arguments[name] if name in self._arguments else super().loadvar(name)

    def lower_inst(self, inst: Any) -> None:
        if not isinstance(inst, ir.Del):
            super().lower_inst(inst)


@compiler_machinery.register_pass(mutates_CFG=True, analysis_only=False)
class _Lowering(typed_passes.BaseNativeLowering):
    _name = "giati_lowering"
    lowering_class = _Lower


class KernelCompiler(compiler.CompilerBase):
    def define_pipelines(self) -> list[Any]:
        passes = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        passes.passes = [
            (_Lowering if kind is typed_passes.NativeLowering else kind, name) for kind, name in passes.passes
        ]
        passes.finalize()
        return [passes]


class _Part(codegen.JITCodeLibrary):
    """Code that is only ever linked into other code."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def entry_point(self, *_: Any) -> Any:
        """Numba tells functions apart by a built-in one, which here is never called."""
        self._ensure_finalized()
        return self.__sizeof__


class PartCompiler(KernelCompiler):
    """For a function that only kernels call. It is optimised as a part of each."""

    def define_pipelines(self) -> list[Any]:
        state = self.state
        state.library = _Part(state.targetctx.codegen(), state.func_id.func_qualname)
        state.targetctx = state.targetctx.subtarget(get_executable=state.library.entry_point)
        return super().define_pipelines()


def check(options: dict[str, Any]) -> None:
    """Raise an exception if these compilers do not work with the Numba that is installed."""

    @numba.njit(**options, no_cpython_wrapper=True, pipeline_class=PartCompiler)
    def less(first: int, second: int) -> int:
        first -= second
        return first

    if numba.njit(**options, pipeline_class=KernelCompiler)(lambda n: less(n, 2))(5) != 3:
        raise ArithmeticError
