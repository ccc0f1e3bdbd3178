"""The one door to OR-Tools. It opens at the first solve, since a page shouldn't wait for it to load."""

from functools import cache
from types import SimpleNamespace


@cache
def mathopt() -> SimpleNamespace:
    """MathOpt's core binding and its protos. Raises ImportError, with what to install, if they can't be loaded."""
    try:
        from ortools.math_opt import (
            callback_pb2,
            model_parameters_pb2,
            model_pb2,
            model_update_pb2,
            parameters_pb2,
            result_pb2,
            solution_pb2,
        )
        from ortools.math_opt.core.python import solver
    except (ImportError, OSError) as error:  # on Windows OR-Tools loads its DLLs through ctypes, which raises OSError
        raise ImportError(
            "the solver, OR-Tools, can't be loaded. On Windows it needs the latest Microsoft Visual C++ "
            "Redistributable: install that from aka.ms/vs/17/release/vc_redist.x64.exe and start Fibreplan again. "
            f"Otherwise, install Fibreplan afresh. The system said: {error}",
            name="ortools",
        ) from None
    return SimpleNamespace(
        core=solver,
        callback=callback_pb2,
        model=model_pb2,
        model_parameters=model_parameters_pb2,
        model_update=model_update_pb2,
        parameters=parameters_pb2,
        result=result_pb2,
        solution=solution_pb2,
    )
