"""What the package reads from the C headers, against a C compiler's reading."""

import ctypes
import os
import re
import subprocess
from pathlib import Path

import tessera
from tessera._native import headers

INCLUDE = Path(tessera.__file__).parent / "include"
TEXT = "".join(header.read_text() for header in INCLUDE.glob("tessera/*.h"))


def test_structs_and_constants_are_the_compilers(tmp_path: Path) -> None:
    facts = [f"{name} == {value}" for name, value in headers.constants.items()]
    for name in re.findall(r"struct (\w+) \{", TEXT):
        struct = headers.types[name]
        facts.append(f"sizeof({name}) == {ctypes.sizeof(struct)}")
        for field, _ in struct._fields_:
            facts.append(f"offsetof({name}, {field}) == {getattr(struct, field).offset}")
            facts.append(f"sizeof((({name} *)0)->{field}) == {getattr(struct, field).size}")
    assert "offsetof(tsr_camera, target) == 32" in facts
    source = tmp_path / "layout.c"
    source.write_text("#include <tessera/tessera.h>\n" + "".join(f'_Static_assert({f}, "{f}");\n' for f in facts))
    subprocess.run([os.environ.get("CC", "cc"), "-fsyntax-only", "-I", INCLUDE, source], check=True)


def test_every_function_has_its_types() -> None:
    assert set(headers.functions) == set(re.findall(r"TSR_API [\w *]*?(tsr_\w+)\(", TEXT))
    assert headers.functions["tsr_frame_wait"] == (ctypes.c_int, [ctypes.c_void_p, ctypes.c_double, ctypes.c_void_p])
    assert headers.functions["tsr_backend_name"] == (ctypes.c_char_p, [ctypes.c_size_t])


def test_the_package_is_typed_and_uses_its_own_library() -> None:
    assert (INCLUDE.parent / "py.typed").exists()
    assert str(INCLUDE.parent / "libtessera.so") in Path("/proc/self/maps").read_text()
