"""Everything that relies on parts of numba that are not its public interface.

Three things are gained here, and docs/benchmarks.md has the measurements. Functions that only kernels call go through
few passes, are optimised once, as part of the kernel, and count no references. Large named tuples are passed by their
address. And the files that hold machine code are checked before they are used. ``tests/search/test_jit.py`` fails if a
version of numba changes any of this.
"""

import contextlib
import hashlib
import inspect
import pickle
from collections.abc import Callable
from pathlib import Path
from typing import Any

from llvmlite import binding, ir
from numba.core import (
    caching,
    cgutils,
    codegen,
    compiler,
    compiler_machinery,
    registry,
    typed_passes,
    types,
    untyped_passes,
)
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_getattr, infer_global
from numba.extending import intrinsic, lower_builtin, lower_getattr_generic, models, register_model


def register_subroutine(function: Callable[..., Any]) -> None:
    """Let compiled code call a Python function, which is then compiled once for each set of argument types."""
    compiled: dict[tuple[Any, ...], Any] = {}
    parameters = inspect.signature(function)

    class Typing(AbstractTemplate):
        key = function

        def generic(self, given: Any, named: Any) -> Any:
            arguments = tuple(map(_widened, parameters.bind(*given, **named).args))
            if arguments not in compiled:
                compiled[arguments] = _compile_subroutine(function, arguments)
            return compiled[arguments].signature.replace(pysig=parameters)

    def call(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        result = compiled[signature.args]
        context.add_linking_libs([result.library])
        return context.call_internal(builder, result.fndesc, result.signature, values)

    infer_global(function, types.Function(Typing))
    lower_builtin(function, types.VarArg(types.Any))(call)


def _widened(argument: Any) -> Any:
    """One type for all integers that fit it, and none for constants, so that fewer versions are compiled."""
    argument = types.unliteral(argument)
    return types.int64 if argument in types.integer_domain - {types.uint64} else argument


def _compile_subroutine(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    flags: Any = compiler.Flags()
    flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
    flags.nrt, flags.error_model = False, "numpy"
    target: Any = registry.cpu_target
    library = _Subroutine(target.target_context.codegen(), function.__qualname__)
    contexts = target.typing_context, target.target_context
    return compiler.compile_extra(*contexts, function, arguments, None, flags, {}, library, Pipeline)


class Pipeline(compiler.CompilerBase):
    """Only the passes that plain loops and arithmetic need. Closures, ``with`` and array expressions do not compile."""

    def define_pipelines(self) -> list[Any]:
        state, manager = self.state, compiler_machinery.PassManager("plain")
        if state.library is None:
            state.library = _Library(state.targetctx.codegen(), state.func_id.func_qualname)
            state.library.enable_object_caching()
        for step in (
            untyped_passes.TranslateByteCode,
            untyped_passes.FixupArgs,
            untyped_passes.IRProcessing,
            untyped_passes.GenericRewrites,
            untyped_passes.ReconstructSSA,
            typed_passes.NopythonTypeInference,
            typed_passes.PreLowerStripPhis,
            *[typed_passes.IRLegalization] * state.flags.nrt,  # It marks where references are released.
            typed_passes.NativeLowering,
            typed_passes.NoPythonBackend,
        ):
            manager.add_pass(step)
        manager.finalize()
        return [manager]


class _Library(codegen.JITCodeLibrary):
    """Code that is tidied as it is added, and optimised once. Newer versions of numba would do that three times."""

    if hasattr(codegen.CPUCodegen, "_pass_builder"):

        def _optimize_functions(self, module: Any) -> None:
            module.data_layout, passes = self._codegen._data_layout, binding.create_new_module_pass_manager()
            passes.add_sroa_pass()
            passes.add_instruction_combine_pass()
            passes.add_simplify_cfg_pass()
            passes.run(module, self._codegen._pass_builder())

        def _optimize_final_module(self) -> None:
            passes, builder = self._codegen._module_pass_manager()
            passes.run(self._final_module, builder)


class _Subroutine(_Library):
    """Code that is left as it is until a kernel links it. numba would optimise it again inside each of its callers."""

    def add_ir_module(self, module: Any) -> None:
        # No store changes a tuple that is passed by its address, so loops need not read its fields again and again.
        for function in module.functions:
            for argument in function.args:
                is_tuple = isinstance(getattr(argument.type, "pointee", None), ir.LiteralStructType)
                if is_tuple and argument.name.startswith("arg."):
                    argument.add_attribute("noalias")
        super().add_ir_module(module)

    def finalize(self) -> None:
        self._finalized = True

    def _get_module_for_linking(self) -> Any:
        # The linker drops a function that nothing calls yet, so each library comes before those that it calls.
        module = self._final_module.clone()
        for library in reversed(self._callees_first({})):
            own = isinstance(library, _Subroutine)
            part = codegen.JITCodeLibrary._get_module_for_linking(library) if own else library._get_module_for_linking()
            module.link_in(part, preserve=True)
        # LLVM inlines a function and draws conclusions about it far more readily if nothing outside can call it.
        # It may then change how the function is called, so it must be private and not just internal. An internal one
        # keeps its name in the machine code, where the loader can take it for the same function of another kernel.
        entries = {function.name for function in self._final_module.functions if not function.is_declaration}
        for function in module.functions:
            if not function.is_declaration:
                function.linkage = "linkonce_odr" if function.name in entries else "private"
        return module

    def _callees_first(self, found: dict[Any, None]) -> dict[Any, None]:
        for library in self._linking_libraries:
            if library not in found:
                if isinstance(library, _Subroutine):
                    library._callees_first(found)
                found[library] = None
        return found


class _Reference(types.Type):
    """The address of a named tuple. numba passes a tuple field by field, and each array as seven words or more."""

    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"Reference({target})")

    @property
    def mangling_args(self) -> Any:
        return f"Reference{hashlib.sha256(self.name.encode()).hexdigest()[:8]}", ()


@register_model(_Reference)
class _Pointer(models.PrimitiveModel):
    def __init__(self, manager: Any, reference: _Reference) -> None:
        super().__init__(manager, reference, manager.lookup(reference.target).get_value_type().as_pointer())


@infer_getattr
class _FieldTypes(AttributeTemplate):
    key = _Reference

    def generic_resolve(self, reference: _Reference, field: str) -> Any:  # type: ignore[override]
        return reference.target[reference.target.fields.index(field)]


def _load_field(context: Any, builder: Any, reference: _Reference, address: Any, field: str) -> Any:
    return builder.load(cgutils.gep_inbounds(builder, address, 0, reference.target.fields.index(field)))


def _address(_: Any, target: Any) -> Any:
    def store(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return cgutils.alloca_once_value(builder, arguments[0])

    return _Reference(target)(target), store


lower_getattr_generic(_Reference)(_load_field)
by_reference: Any = intrinsic(_address)
"""In a kernel: a stand-in for a named tuple argument, to hand to inner functions, which read the same fields."""


def keep_on_disk(dispatcher: Any, fingerprint: Callable[[Any], str], before_loading: Callable[[Any], None]) -> None:
    """Keep a kernel's machine code in numba's cache folder, and use it only while its fingerprint stays the same.

    Both callbacks get the kernel's Python function. Raises ``RuntimeError`` if numba finds no folder to write to.
    """
    dispatcher._cache = _CheckedCache(dispatcher.py_func, fingerprint, before_loading)


def can_be_kept_and_is_not(dispatcher: Any) -> bool:
    """Whether a kernel has a folder for its machine code, and has none that is up to date, there or in memory."""
    cache = dispatcher._cache
    return isinstance(cache, _CheckedCache) and not dispatcher.overloads and not cache.stamped()._load_index()


class _CheckedCache(caching.FunctionCache):
    """A cache that never ends a run. What cannot be read is compiled again, and what cannot be written is not kept."""

    def __init__(self, function: Any, fingerprint: Callable[[Any], str], before_loading: Callable[[Any], None]) -> None:
        super().__init__(function)
        self._fingerprint, self._before_loading = fingerprint, before_loading
        self._cache_file = _CheckedFiles(self._cache_path, self._impl.filename_base, None)

    def stamped(self) -> Any:
        self._cache_file._source_stamp = self._fingerprint(self._py_func)
        return self._cache_file

    def load_overload(self, signature: Any, context: Any) -> Any:
        self._before_loading(self._py_func)
        self.stamped()
        return super().load_overload(signature, context)

    def save_overload(self, signature: Any, result: Any) -> None:
        with contextlib.suppress(OSError):
            super().save_overload(signature, result)


class _CheckedFiles(caching.IndexDataCacheFile):
    """Each file of machine code begins with a checksum and names what it is for, since running wrong code can crash."""

    def save(self, key: Any, data: Any) -> None:
        super().save(key, (self._source_stamp, key, data))

    def load(self, key: Any) -> Any:
        try:
            stamp, saved_for, data = super().load(key)
        except Exception:  # A missing entry is None, and damaged bytes can raise any error when they are unpickled.
            return None
        return data if (stamp, saved_for) == (self._source_stamp, key) else None

    def _load_index(self) -> Any:
        try:
            return super()._load_index()
        except Exception:
            return {}

    def _save_data(self, name: str, data: Any) -> None:
        content = self._dump(data)
        with self._open_for_write(self._data_path(name)) as file:
            file.write(hashlib.sha256(content).digest() + content)

    def _load_data(self, name: str) -> Any:
        saved = Path(self._data_path(name)).read_bytes()
        checksum, content = saved[:32], saved[32:]
        return pickle.loads(content) if hashlib.sha256(content).digest() == checksum else None
