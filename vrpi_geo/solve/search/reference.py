"""Passing a named tuple of arrays between kernels by its address.

numba passes a tuple field by field, and an array as eight words or more. For the search's two tuples that made a call
dearer than most functions' work, and took most of the time to compile.
"""

from typing import Any

from numba.core import cgutils, types
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import intrinsic, lower_getattr_generic, models, register_model


class Reference(types.Type):
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"Reference({target})")


@register_model(Reference)
class _Pointer(models.PrimitiveModel):
    def __init__(self, manager: Any, reference: Reference) -> None:
        super().__init__(manager, reference, manager.lookup(reference.target).get_value_type().as_pointer())


@infer_getattr
class _FieldTypes(AttributeTemplate):
    key = Reference

    def generic_resolve(self, reference: Reference, field: str) -> Any:  # type: ignore[override]
        return reference.target[reference.target.fields.index(field)]


def _load_field(context: Any, builder: Any, reference: Reference, address: Any, field: str) -> Any:
    return builder.load(cgutils.gep_inbounds(builder, address, 0, reference.target.fields.index(field)))


def _address(_: Any, target: Any) -> Any:
    def store(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return cgutils.alloca_once_value(builder, arguments[0])

    return Reference(target)(target), store


lower_getattr_generic(Reference)(_load_field)
by_reference: Any = intrinsic(_address)
"""In a kernel: a stand-in for a named tuple argument, to hand to inner functions, which read the same fields."""
