"""The operating system's restrictions on a query's process, which hold even if the guard fails."""

import ctypes
import os
import resource
import struct
import sys
from contextlib import suppress

# By machine: its seccomp name (AUDIT_ARCH_*), and the number of socket(2).
_LINUX = {"x86_64": (0xC000003E, 41), "aarch64": (0xC00000B7, 198)}
_PR_SET_SECCOMP, _PR_SET_NO_NEW_PRIVS, _SECCOMP_MODE_FILTER = 22, 38, 2
_LOAD, _IF_EQUAL, _RETURN = 0x20, 0x15, 0x06  # BPF opcodes
_NUMBER, _ARCHITECTURE = 0, 4  # offsets in struct seccomp_data
_ALLOW, _REFUSE = 0x7FFF0000, 0x00050001  # the latter with EPERM
_SANDBOX_NAMED = 1  # tells macOS's sandbox_init to use a built-in profile


def forbid_sockets() -> bool:
    """Forbid sockets to this thread and those that it starts. Return False on failure."""
    if sys.platform == "linux":
        return _filter_system_calls()
    if sys.platform == "darwin":
        flags, message = ctypes.c_uint64(_SANDBOX_NAMED), ctypes.c_char_p()
        return not ctypes.CDLL(None).sandbox_init(b"no-network", flags, ctypes.byref(message))
    return False


def forbid_descriptors() -> None:
    """Forbid opening anything. This is a fallback, as a large store opens its files on demand."""
    resource.setrlimit(resource.RLIMIT_NOFILE, (0, 0))


def limit_resources(memory: int) -> None:
    """Lower this process's priority, and limit its memory to so many bytes."""
    os.nice(5)  # searches get the processor first
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    # Not RLIMIT_AS, which counts the address space that malloc reserves for every thread.
    with suppress(ValueError):  # a lower limit is in force already, or macOS declines
        resource.setrlimit(resource.RLIMIT_DATA, (memory, memory))


def _filter_system_calls() -> bool:
    """Install a seccomp filter that refuses socket(2). Return whether that succeeded."""
    if (machine := os.uname().machine) not in _LINUX or struct.calcsize("P") != 8:
        return False
    architecture, socket = _LINUX[machine]
    program = [  # operation, steps to skip if true and if false, operand
        (_LOAD, 0, 0, _ARCHITECTURE),
        (_IF_EQUAL, 0, 2, architecture),
        (_LOAD, 0, 0, _NUMBER),
        (_IF_EQUAL, 0, 1, socket),
        (_RETURN, 0, 0, _REFUSE),
        (_RETURN, 0, 0, _ALLOW),
    ]
    code = ctypes.create_string_buffer(b"".join(struct.pack("HBBI", *step) for step in program))
    header = ctypes.create_string_buffer(struct.pack("HP", len(program), ctypes.addressof(code)))
    prctl = ctypes.CDLL(None).prctl
    prctl.argtypes = [ctypes.c_int, *[ctypes.c_ulong] * 4]
    return not (
        prctl(_PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0)
        or prctl(_PR_SET_SECCOMP, _SECCOMP_MODE_FILTER, ctypes.addressof(header), 0, 0)
    )
