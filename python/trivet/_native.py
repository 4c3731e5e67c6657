"""trivet.h, through ctypes."""

from __future__ import annotations

import ctypes
import os
import threading
import weakref
from ctypes import POINTER, byref, c_char_p, c_double, c_int, c_size_t, c_void_p
from typing import Any, Iterator, Sequence

from .errors import InputError, NoAnswerError

OK, DISAGREE, BAD_INPUT, INCONCLUSIVE, NO_MEMORY = range(5)

# By the start of the file name that the loader reports as missing.
_PACKAGES = {
    "libgsl": "libgsl-dev",
    "liblapacke": "liblapacke",
    "libopenblas": "libopenblas0-pthread",
    "libyaml": "libyaml-0-2",
    "libjansson": "libjansson4",
    "libexpat": "libexpat1",
    "libgomp": "libgomp1",
}


class Message(ctypes.Structure):
    _fields_ = [("text", ctypes.c_char * 1024)]

    def __str__(self) -> str:
        return decode(self.text)


class Value(ctypes.Structure):
    _fields_ = [
        ("point", c_size_t),
        ("settings", c_char_p),
        ("metric", c_char_p),
        ("solver", c_char_p),
        ("quality", c_int),
        ("value", c_double),
        ("low", c_double),
        ("high", c_double),
        ("reason", c_char_p),
    ]


def _open(path: str) -> ctypes.CDLL:
    try:
        return ctypes.CDLL(path)
    except OSError as error:
        lacking = [name for file, name in _PACKAGES.items() if str(error).startswith(file)]
        advice = f"; on Debian, install the package {lacking[0]}" if lacking else ""
        raise ImportError(f"cannot load Trivet's library: {error}{advice}") from None


_library = _open(os.path.join(os.path.dirname(__file__), "libtrivet.so"))


def _declare(name: str, result: Any, *arguments: Any) -> Any:
    function = getattr(_library, name)
    function.restype = result
    function.argtypes = arguments
    return function


_TEXTS = POINTER(c_char_p)
_OUT = (POINTER(c_void_p), POINTER(Message))

_version = _declare("trivet_version", c_char_p)
_load = _declare("trivet_load", c_int, c_char_p, *_OUT)
_parse = _declare("trivet_parse", c_int, c_char_p, *_OUT)
_derive = _declare("trivet_derive", c_int, c_void_p, _TEXTS, *_OUT)
_model_free = _declare("trivet_free", None, c_void_p)
_stop_new = _declare("trivet_stop_new", c_void_p)
_stop_request = _declare("trivet_stop_request", None, c_void_p)
_stop_free = _declare("trivet_stop_free", None, c_void_p)
_result_value = _declare("trivet_result_value", POINTER(Value), c_void_p, c_size_t)
_result_text = _declare("trivet_result_text", c_int, c_void_p, c_char_p, *_OUT)
_result_free = _declare("trivet_result_free", None, c_void_p)
_free = _declare("free", None, c_void_p)


def decode(text: bytes) -> str:
    return text.decode("utf-8", "replace")


def encode(text: str) -> bytes:
    """C would take a null character for the end, and lose the rest."""
    if "\0" in text:
        raise InputError(f"a text holds a null character: {text[:60]!r}")
    try:
        return text.encode("utf-8", "surrogateescape")
    except UnicodeEncodeError as error:
        raise InputError(str(error)) from None


def _texts(texts: Sequence[str]) -> ctypes.Array[c_char_p]:
    return (c_char_p * (len(texts) + 1))(*map(encode, texts))


def version() -> str:
    return decode(_version())


def _failure(status: int, message: Message) -> Exception:
    kinds = {BAD_INPUT: InputError, NO_MEMORY: MemoryError}
    failure: Exception = kinds.get(status, NoAnswerError)(str(message))
    return failure


class Handle:
    """Owns a pointer. A thread may still use it at exit, so it is not freed then."""

    def __init__(self, free: Any, address: int | None = None) -> None:
        self.pointer = c_void_p(address)
        weakref.finalize(self, free, self.pointer).atexit = False

    def fill(self, function: Any, *arguments: Any) -> tuple[int, Message]:
        message = Message()
        status = function(*arguments, byref(self.pointer), byref(message))
        if not self.pointer:
            raise _failure(status, message)
        return status, message


def _model(function: Any, *arguments: Any) -> Handle:
    model = Handle(_model_free)
    model.fill(function, *arguments)
    return model


def load(path: str) -> Handle:
    return _model(_load, encode(path))


def parse(text: str) -> Handle:
    return _model(_parse, encode(text))


def derive(model: Handle, settings: Sequence[str]) -> Handle:
    return _model(_derive, model.pointer, _texts(settings))


class Result(Handle):
    """A trivet_result, with the status and the message that came with it."""

    status = OK
    message = ""

    def text(self, format: str) -> str:
        text = Handle(_free)
        text.fill(_result_text, self.pointer, encode(format))
        return decode(ctypes.string_at(text.pointer))

    def values(self) -> Iterator[Value]:
        index = 0
        while value := _result_value(self.pointer, index):
            yield value.contents
            index += 1


def run(command: str, model: Handle, inputs: Sequence[str | None],
        options: Sequence[str]) -> Result:
    """Runs trivet_COMMAND on a thread of its own.

    Python handles a signal only on its main thread, and not during a call to C. So this thread
    waits, and whatever interrupts it also stops the work.
    """
    function = _declare(f"trivet_{command}", c_int, c_void_p, *[c_char_p] * len(inputs), _TEXTS,
                        c_void_p, *_OUT)
    arguments = [*(text if text is None else encode(text) for text in inputs), _texts(options)]
    stop = Handle(_stop_free, _stop_new())
    if not stop.pointer:
        raise MemoryError
    result = Result(_result_free)
    failures: list[Exception] = []
    done = threading.Event()

    def work() -> None:
        try:
            result.status, message = result.fill(function, model.pointer, *arguments, stop.pointer)
            result.message = str(message)
        except Exception as failure:
            failures.append(failure)
        finally:
            done.set()

    try:
        threading.Thread(target=work, name="trivet", daemon=True).start()
        while not done.wait(0.1):  # a signal that another thread takes does not end the wait
            pass
    except BaseException:
        _stop_request(stop.pointer)
        done.wait(1)  # a step that cannot be stopped, like reading a pipe, ends in the background
        raise
    if failures:
        raise failures[0].with_traceback(None)
    return result
