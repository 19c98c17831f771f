"""Reads the public C headers into ctypes declarations, so that the binding cannot differ from the library beside it.

It knows only the C that those headers use. A test compares every struct and constant with a compiler's.
"""

import ctypes
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

_SCALARS: dict[str, Any] = {
    "void": None,
    "ptrdiff_t": ctypes.c_ssize_t,
    **{name: getattr(ctypes, f"c_{name}") for name in ("bool", "char", "int", "size_t", "float", "double")},
    **{f"{u}int{bits}_t": getattr(ctypes, f"c_{u}int{bits}") for u in ("", "u") for bits in (8, 16, 32, 64)},
}

_DECLARATION = re.compile(
    r"(?:typedef )?(?P<kind>struct|enum) (?P<tag>\w+) \{(?P<body>[^}]*)\}"
    r"|(?P<use>typedef|TSR_API) (?P<function>[\w *]+)\((?P<parameters>[^;]*)\);"
)


class Headers:
    """The structs and callback types, the integer constants, and the functions' types, each by its name in C."""

    def __init__(self, folder: Path) -> None:
        self.types: dict[str, Any] = {}
        self.constants: dict[str, int] = {}
        self.functions: dict[str, tuple[Any, list[Any]]] = {}
        self._values = dict(_SCALARS)
        self._pointers: dict[str, Any] = {"char": ctypes.c_char_p}
        self._folder = folder
        self._seen: set[str] = set()
        self._read("tessera/tessera.h")

    def _read(self, name: str) -> None:
        self._seen.add(name)
        text = re.sub(r"/\*.*?\*/", "", (self._folder / name).read_text("utf-8"), flags=re.DOTALL)
        for included in re.findall(r"#include <(tessera/.*)>", text):
            if included not in self._seen:
                self._read(included)
        for constant, value in re.findall(r"(TSR_\w+) (?:= )?(0x[0-9A-F]+|\d+)U?,?\s", text):
            self.constants[constant] = int(value, 0)
        for found in _DECLARATION.finditer(" ".join(re.sub(r"#.*", "", text).split())):
            if found["kind"] == "enum":
                self._values[found["tag"]] = ctypes.c_int
            elif found["kind"] == "struct":
                self._add_struct(found["tag"], found["body"])
            else:
                self._add_function(found["function"], found["parameters"], is_callback=found["use"] == "typedef")

    def _add_struct(self, name: str, body: str) -> None:
        fields = [field for member in body.split(";")[:-1] for field in self._variables(member)]
        # Without slots, a misspelt field would quietly become an attribute.
        struct = type(name, (ctypes.Structure,), {"_fields_": fields, "__slots__": ()})
        self.types[name] = self._values[name] = struct
        if fields[0][0] == "struct_size":
            self._pointers[name] = ctypes.POINTER(struct)

    def _add_function(self, head: str, parameters: str, is_callback: bool) -> None:
        ((name, result),) = self._variables(head)
        declared = [] if parameters == "void" else [re.sub(r"(\w+)\[\w*\]", r"*\1", p) for p in parameters.split(",")]
        arguments = [kind for parameter in declared for _, kind in self._variables(parameter)]
        if is_callback:
            self.types[name] = self._pointers[name] = ctypes.CFUNCTYPE(result, *arguments)
        elif name.startswith("tsr_"):  # any other is a plug-in's
            self.functions[name] = (result, arguments)

    def _variables(self, declaration: str) -> Iterator[tuple[str, Any]]:
        """The names and types in a declaration such as `const char *name, text[8]`."""
        if function_pointer := re.search(r"\(\*(\w+)\)", declaration):
            yield function_pointer[1], ctypes.c_void_p
            return
        base, declarators = re.sub(r"\bconst\b", "", declaration).split(None, 1)
        for stars, name, count in re.findall(r"(\**)(\w+)(?:\[(\d+)\])?", declarators):
            kind = self._pointers.get(base + stars[1:], ctypes.c_void_p) if stars else self._values[base]
            yield name, kind * int(count) if count else kind
